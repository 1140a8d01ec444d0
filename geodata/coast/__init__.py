"""The coastline as it is drawn, and the longitudes in which a scenario is drawn."""

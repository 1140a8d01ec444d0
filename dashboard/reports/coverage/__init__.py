"""Coverage as people read it: sentences, the map's layer, pictures, polygons, a report's section and a sheet."""

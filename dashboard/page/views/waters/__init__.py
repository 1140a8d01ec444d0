"""Closed waters and channels, edited on the Plan view's map and beside it."""

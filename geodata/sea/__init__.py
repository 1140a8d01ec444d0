"""Shortest ways by water round the world's coastline."""

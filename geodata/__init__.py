"""The world: positions, coastline, sea routes, wind and current, and users' tables."""

"""Derives assets/coastline from GSHHG."""

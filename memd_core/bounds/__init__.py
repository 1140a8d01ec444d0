"""Proved floors on the cost of routes, by column generation."""

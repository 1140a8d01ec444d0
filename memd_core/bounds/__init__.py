"""Proved lower bounds on the cost of routes, by column generation."""

"""Sizing: the cheapest network that would have coped with a list of incidents."""

"""Replay: how a network would have met a list of incidents, one sortie at a time."""

"""Runs studies and measures coverage. It returns findings: numbers and plans, with no words."""

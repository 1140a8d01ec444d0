"""The rescue unit's decision: routes for a set of reserves, by ant colony and tabu search."""

"""The authority's solution: which reserves to open."""

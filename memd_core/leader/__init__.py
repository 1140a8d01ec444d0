"""The authority's decision: which reserves to open."""

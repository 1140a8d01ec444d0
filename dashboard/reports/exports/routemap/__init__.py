"""The printed route map, and the sheets with a small map for each ship."""

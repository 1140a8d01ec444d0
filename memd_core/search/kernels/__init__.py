"""The compiled part of the search. It allocates nothing: `search.records` makes every array."""

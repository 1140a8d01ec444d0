"""The proved optimum of a case of a few deliveries, with no compiled code. A *load* is a set of deliveries, as bits."""

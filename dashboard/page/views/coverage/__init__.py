"""Coverage on the page: beside the Plan view's map, and in the comparison of two plans."""

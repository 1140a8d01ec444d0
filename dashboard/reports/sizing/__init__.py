"""A sizing in words, tables and charts, made once for the page, the command line and the report."""

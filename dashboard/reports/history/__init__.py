"""A replay in words, tables and symbols, made once for the page, the command line and the exported files."""

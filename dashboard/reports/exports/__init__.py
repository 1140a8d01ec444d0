"""Files made from a plan: maps, charts, tables and the report. Nothing here needs a browser or a network."""

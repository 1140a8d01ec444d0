"""The problem and its solution. Takes distance and time matrices; knows nothing of maps or pages."""

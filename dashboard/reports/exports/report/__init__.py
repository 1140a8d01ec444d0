"""The report: its content, described once, and its setting as a Word file."""

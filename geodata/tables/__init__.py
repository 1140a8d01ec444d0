"""Users' tables: file -> sheets of cells -> columns by meaning -> reserves and points, and back."""

"""Importing tables."""

from geodata.tables.importing import Imported, TableFile, import_tables

__all__ = ["Imported", "TableFile", "import_tables"]

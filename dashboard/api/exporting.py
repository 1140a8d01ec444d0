"""Exporting plans and studies."""

from dashboard.reports.exports.formats import export as file_bytes
from dashboard.reports.exports.recheck import rechecked

__all__ = ["file_bytes", "rechecked"]

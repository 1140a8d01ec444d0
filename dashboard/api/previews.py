"""The parts of exported files that the page shows before one is made. They load matplotlib and python-docx."""

from dashboard.reports.exports.charts import chart_bytes
from dashboard.reports.exports.report.content import default_title as report_title
from dashboard.reports.exports.report.content import report_blocks
from dashboard.reports.exports.report.word import picture_png
from dashboard.reports.exports.routemap.files import default_title as map_title
from dashboard.reports.exports.routemap.files import map_bytes, sheet_count

__all__ = ["chart_bytes", "map_bytes", "map_title", "picture_png", "report_blocks", "report_title", "sheet_count"]

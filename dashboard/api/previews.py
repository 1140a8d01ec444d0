"""The parts of exported files that the page shows before one is made. They load matplotlib and python-docx."""

from collections.abc import Sequence

from dashboard.reports.exports.charts import chart_bytes
from dashboard.reports.exports.report import content
from dashboard.reports.exports.report.blocks import Block
from dashboard.reports.exports.report.content import default_title as report_title
from dashboard.reports.exports.report.word import picture_png
from dashboard.reports.exports.routemap.files import default_title as map_title
from dashboard.reports.exports.routemap.files import map_bytes, sheet_count
from dashboard.reports.studies.chart import Study
from dashboard.studies.coverage import for_documents
from dashboard.studies.risks import plan_risks
from memd_core.plan import Plan

__all__ = ["chart_bytes", "map_bytes", "map_title", "picture_png", "report_blocks", "report_title", "sheet_count"]


def report_blocks(plan: Plan, title: str | None = None, studies: Sequence[Study] = (), page: str = "a4") -> list[Block]:
    """The whole report for a checked plan, with what every report says of it worked out first."""
    coverage = for_documents(plan) if plan.open_reserves else None
    return content.report_blocks(plan, plan_risks(plan), coverage, title, studies, page)

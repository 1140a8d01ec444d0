"""The craft to station at each port, and those left idle: beside the stock where they fit, else below the map."""

from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.table import Table
from memd_core.language import tr
from memd_core.plan import Plan

_MOST_LINES = 10


def fits_panel(plan: Plan) -> bool:
    return not summary.uses_classes(plan.scenario) or len(_by_port(plan)[0]) <= _MOST_LINES


def panel_html(plan: Plan) -> str:
    """Each reserve above its classes; or, for many reserves, each class's sum. Empty where there is nothing to say."""
    idle = summary.idle_craft_sentence(plan)
    if not summary.uses_classes(plan.scenario) and not idle:
        return ""
    if fits_panel(plan):
        (lines, sums), remark = _by_port(plan), ""
    else:
        lines, sums = [[row.ship_class, f"{row.used:,}"] for row in summary.craft_rows(plan) if row.used], []
        remark = tr("The craft at each port are listed below the map.")
    return (
        markup.section(tr("Craft to station"))
        + markup.table(Table([], lines, strong=sums))
        + markup.note(summary.paragraph([idle, remark]))
    )


def _by_port(plan: Plan) -> tuple[list[list[str]], list[int]]:
    """The lines, and which of them are a port's total."""
    lines: list[list[str]] = []
    classes, sums = summary.craft_rows(plan), []
    for port, name in zip(plan.open_reserves, summary.reserve_names(plan.scenario, plan.open_reserves), strict=True):
        if summary.uses_classes(plan.scenario):
            sums.append(len(lines))
        lines.append([name, f"{sum(row.stationed[port] for row in classes):,}"])
        if summary.uses_classes(plan.scenario):
            lines += [[row.ship_class, f"{row.stationed[port]:,}"] for row in classes if row.stationed[port]]
    return lines, sums

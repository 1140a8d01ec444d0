"""The stock and the craft at each reserve, beside the map. With many reserves only their sums fit there."""

from itertools import accumulate

from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.summary import Stock
from dashboard.reports.summary.sentences import closed_reserves
from dashboard.reports.table import Cell, Table
from memd_core.language import tr
from memd_core.plan import Plan

_MOST_STOCK_LINES = 12
_MOST_CRAFT_LINES = 10

Line = tuple[Cell, ...]


def stock_fits(plan: Plan) -> bool:
    return len(_reserves_in_use(plan)) * (1 + len(_levels_listed(plan))) <= _MOST_STOCK_LINES


def craft_fit(plan: Plan) -> bool:
    return not summary.uses_classes(plan.scenario) or sum(map(len, _craft_by_port(plan))) <= _MOST_CRAFT_LINES


def stock_html(plan: Plan) -> str:
    in_use = _reserves_in_use(plan)
    rows = [row for row in summary.stock_rows(plan) if row.reserve_id in in_use]
    surge = summary.has_surge(plan.scenario)
    levels = _levels_listed(plan)
    headers = ["", tr("Nominal"), tr("Worst case")] if surge else []

    def line(name: str, stock: Stock) -> Line:
        return (name, *stock) if surge else (name, stock.nominal)

    if stock_fits(plan):
        groups = [
            [line(row.reserve, row.total), *(line(name, row.levels[level - 1]) for level, name in levels.items())]
            for row in rows
        ]
        table = _grouped(headers, groups)
        remark = summary.stock_caveat(plan)
        if not levels and len(plan.scenario.levels) > 1:
            (only,) = summary.stocked_levels(plan).values()
            remark = tr("All of it is {level}.", level=only)
    else:
        total = Stock(sum(row.total.nominal for row in rows), sum(row.total.worst for row in rows))
        table = Table(headers, [line(tr("All {count:,} reserves", count=len(rows)), total)], strong=[0])
        remark = tr("The stock of each reserve is listed below the map.")
    return markup.section(tr("Stock to hold (units)")) + markup.table(table) + markup.note(remark)


def craft_html(plan: Plan) -> str:
    """Empty for a case with one class and no idle craft."""
    remarks = [summary.idle_craft_sentence(plan)]
    if not summary.uses_classes(plan.scenario) and not any(remarks):
        return ""
    if craft_fit(plan):
        table = _grouped([], _craft_by_port(plan))
    else:
        table = Table([], [(row.ship_class, row.used) for row in summary.craft_rows(plan) if row.used])
        remarks.append(tr("The craft at each port are listed below the map."))
    return markup.section(tr("Craft to station")) + markup.table(table) + markup.note(summary.paragraph(remarks))


def _grouped(headers: list[str], groups: list[list[Line]]) -> Table:
    """Each reserve's line is followed by its parts, and is bold if any reserve has parts."""
    lines = [line for group in groups for line in group]
    starts = accumulate(map(len, groups), initial=0)
    return Table(headers, lines, strong=list(starts) if len(lines) > len(groups) else [])


def _craft_by_port(plan: Plan) -> list[list[Line]]:
    classes = summary.craft_rows(plan)
    groups: list[list[Line]] = []
    ports = _reserves_in_use(plan)
    for port, name in zip(ports, summary.reserve_names(plan.scenario, ports), strict=True):
        parts = [(row.ship_class, row.stationed[port]) for row in classes if row.stationed[port]]
        groups.append([(name, sum(count for _, count in parts)), *(parts if len(classes) > 1 else [])])
    return groups


def _reserves_in_use(plan: Plan) -> list[str]:
    """One that is closed in the plan's month would list only zeros, and the answer names it already."""
    closed = closed_reserves(plan)
    return [reserve_id for reserve_id in plan.open_reserves if reserve_id not in closed]


def _levels_listed(plan: Plan) -> dict[int, str]:
    """A single level would only repeat the total."""
    levels = summary.stocked_levels(plan)
    return levels if len(levels) > 1 else {}

"""The stock to hold: beside the map where it fits, and otherwise in full below it."""

from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.summary import Stock, number
from dashboard.reports.table import Table
from memd_core.language import tr
from memd_core.plan import Plan

_MOST_LINES = 12


def fits_panel(plan: Plan) -> bool:
    return len(plan.open_reserves) * (1 + len(_levels_listed(plan))) <= _MOST_LINES


def panel_html(plan: Plan) -> str:
    """Each reserve above its levels; or, for many reserves, their sum."""
    rows, surge = summary.stock_rows(plan), summary.has_surge(plan.scenario)

    def line(name: str, stock: Stock) -> list[str]:
        return [name, *map(number, stock if surge else [stock.nominal])]

    if fits_panel(plan):
        levels, lines = _levels_listed(plan), []
        for row in rows:
            lines.append(line(row.reserve, row.total))
            lines += [line(name, row.levels[level - 1]) for level, name in levels.items()]
        sums, remark = range(0, len(lines) if levels else 0, 1 + len(levels)), summary.stock_caveat(plan)
        if not levels and len(plan.scenario.levels) > 1:
            (only,) = summary.stocked_levels(plan).values()
            remark = tr("All of it is {level}.", level=only)
    else:
        total = Stock(sum(row.total.nominal for row in rows), sum(row.total.worst for row in rows))
        lines, sums = [line(tr("All {count:,} reserves", count=len(rows)), total)], range(1)
        remark = tr("The stock of each reserve is listed below the map.")
    table = markup.table(Table(["", tr("Nominal"), tr("Worst case")] if surge else [], lines, strong=sums))
    return markup.section(tr("Stock to hold (units)")) + table + markup.note(remark)


def _levels_listed(plan: Plan) -> dict[int, str]:
    """A single level would only repeat the total."""
    levels = summary.stocked_levels(plan)
    return levels if len(levels) > 1 else {}

"""The page that may be the only one read: the decision, the map, the costs, the stock and the main risks."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

from dashboard.reports import summary
from dashboard.reports.exports import wording
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.report import stock
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture, Table
from dashboard.reports.exports.report.measuring import share_of_page
from dashboard.reports.exports.report.risks import main_risks
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from memd_core.plan import Plan

# Shares of the page. The stock table gives up rows to leave the map its usual one.
_LEAST_MAP, _USUAL_MAP, _AMPLE_MAP, _MOST_MAP = 0.2, 0.33, 0.42, 0.55
_MOST_STOCK_ROWS, _MOST_SITES_ON_A_SMALL_MAP = 12, 60


class FirstPage(NamedTuple):
    """What it had no room for comes later in the report."""

    blocks: list[Block]
    has_all_stock: bool
    map_suffices: bool


def first_page(plan: Plan, title: str, page: str) -> FirstPage:
    """The map takes the room that the rest leaves."""
    today, (decision, consequences) = date.today(), summary.answer_parts(plan)
    above: list[Block] = [
        Heading(title, 0),
        Paragraph(f"Reserve ports and ship routes · {today.day} {today:%B %Y}", "subtitle"),
        Paragraph(decision, "lead"),
        Paragraph(f"{consequences} {wording.stopped_sentence(plan)}".rstrip()),
    ]
    costs, risks = list(_costs(plan)), main_risks(plan)
    caption = "The ports to build and the routes." if plan.routes else "The ports and the accident points."
    draw = partial(main_map, selection_of(plan, Options()), short=True)
    for rows in range(min(len(plan.open_reserves), _MOST_STOCK_ROWS), -1, -1):
        below = [*costs, *stock.main_stock(plan, rows), *risks]
        room = 1 - share_of_page([*above, Picture(caption, 0, draw), *below], page)
        if room >= _USUAL_MAP:
            break
    picture = Picture(caption, min(max(room, _LEAST_MAP), _MOST_MAP), draw)
    map_suffices = room >= _AMPLE_MAP and len(plan.scenario.sites) <= _MOST_SITES_ON_A_SMALL_MAP
    return FirstPage([*above, picture, *below], len(plan.open_reserves) <= max(1, rows), map_suffices)


def _costs(plan: Plan) -> Iterator[Block]:
    scenario, costs = plan.scenario, plan.costs
    assert costs is not None
    cells = {
        summary.COST_LABELS[part]: summary.money(getattr(costs, part), scenario.currency)
        for part in ("upper", "lower", "total")
    }
    if plan.routes:
        planned, slowest = summary.latest_arrival_h(plan, planned=True), summary.latest_arrival_h(plan)
        cells["Last delivery"] = summary.hours_with_worst(planned, slowest)
    yield Heading("Costs", 2)
    yield Table("", list(cells), [list(cells.values())], "l" * len(cells))
    notes = []
    if worst_case := wording.worst_case_sentence(scenario):
        notes += [worst_case, "The costs are those of that case."]
    if plan.unserved:
        notes.append("What is left out is not costed.")
    if scenario.policy.build_budget is not None:
        spent, budget = (
            summary.money(amount, scenario.currency) for amount in (costs.construction, scenario.policy.build_budget)
        )
        notes.append(f"Building takes {spent} of the budget of {budget}.")
    if round(costs.upper) + round(costs.lower) != round(costs.total):
        notes.append("Amounts are rounded.")
    if notes:
        yield Paragraph(" ".join(notes), "note")

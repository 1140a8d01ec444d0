"""The page that may be the only one read: the decision, the map, the costs, the stock and the main risks."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from dashboard.reports import summary
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.report import stock
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture, today
from dashboard.reports.exports.report.chinese import sums_for_table
from dashboard.reports.exports.report.page_fill import share_of_page
from dashboard.reports.exports.report.risks import main_risks
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from dashboard.reports.table import Table
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.studies.findings import PlanRisks

# Shares of the page. The stock table gives up rows to leave the map its usual one.
_LEAST_MAP, _USUAL_MAP, _AMPLE_MAP, _MOST_MAP = 0.2, 0.33, 0.42, 0.55
_MOST_STOCK_ROWS, _MOST_SITES_ON_A_SMALL_MAP = 12, 60


class FirstPage(NamedTuple):
    """What it had no room for comes later in the report."""

    blocks: list[Block]
    has_all_stock: bool
    map_suffices: bool
    later_terms: list[Block]


def first_page(plan: Plan, found: PlanRisks | None, title: str, page: str) -> FirstPage:
    """The map takes the room that the rest leaves."""
    decision, consequences = summary.answer_parts(plan)
    above: list[Block] = [
        Heading(title, 0),
        Paragraph(tr("Reserve ports and ship routes · {date}", date=today()), "subtitle"),
        Paragraph(decision, "lead"),
        Paragraph(consequences, "answer"),
    ]
    if warning := file_notes.warning(plan):
        above.append(Paragraph(warning, "risk", tr("Caution.")))
    terms: list[Block] = [Paragraph(line, "note") for line in summary.term_sentences(plan)]
    costs = list(_costs(plan))
    risks = main_risks(plan, found)
    caption = tr("The ports to build and the routes.") if plan.routes else tr("The ports and the accident points.")
    if plan.routes and summary.kept_reserves(plan):
        caption = tr("The reserves and the routes.")
    draw = partial(main_map, selection_of(plan, Options()), short=True)

    def room_above(below: list[Block]) -> float:
        return 1 - share_of_page([*above, Picture(caption, 0, draw), *below], page)

    later: list[Block] = []
    while len(terms) > 1 and room_above([*costs, *terms, *stock.main_stock(plan, 0), *risks]) < _LEAST_MAP:
        later.insert(0, terms.pop())
    for rows in range(min(len(plan.open_reserves), _MOST_STOCK_ROWS), -1, -1):
        below = [*costs, *terms, *stock.main_stock(plan, rows), *risks]
        room = room_above(below)
        if room >= _USUAL_MAP:
            break
    picture = Picture(caption, min(max(room, _LEAST_MAP), _MOST_MAP), draw)
    map_suffices = room >= _AMPLE_MAP and len(plan.scenario.sites) <= _MOST_SITES_ON_A_SMALL_MAP
    return FirstPage([*above, picture, *below], len(plan.open_reserves) <= max(1, rows), map_suffices, later)


def _costs(plan: Plan) -> Iterator[Block]:
    scenario, costs = plan.scenario, plan.costs
    assert costs is not None
    parts = ("upper", "lower", "total")
    amounts, unit = sums_for_table([getattr(costs, part) for part in parts], scenario.currency)
    cells = {
        tr(summary.COST_LABELS[part]): f"{amount} {unit}".rstrip() for part, amount in zip(parts, amounts, strict=True)
    }
    if plan.routes:
        planned, slowest = summary.latest_arrival_h(plan, planned=True), summary.latest_arrival_h(plan)
        cells[tr("Last delivery")] = summary.hours_with_worst(planned, slowest)
    yield Heading(tr("Costs"))
    yield Table(list(cells), [list(cells.values())])
    notes = []
    if worst_case := file_notes.worst_case_sentence(scenario):
        notes += [worst_case, tr("The costs are those of that case.")]
    if plan.unserved:
        notes.append(tr("What is left out is not costed."))
    if scenario.policy.build_budget is not None:
        spent, budget = (
            summary.money(amount, scenario.currency) for amount in (costs.construction, scenario.policy.build_budget)
        )
        notes.append(tr("Building takes {spent} of the budget of {budget}.", spent=spent, budget=budget))
    upper, lower, total = (Decimal(amount.replace(",", "")) for amount in amounts)
    if upper + lower != total:
        notes.append(tr("Amounts are rounded."))
    if notes:
        yield Paragraph(summary.paragraph(notes), "note")

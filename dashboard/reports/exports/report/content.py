"""What the report says, in order: its first page, the detail behind that, any studies, and the annexes."""

import math
from collections.abc import Iterator, Sequence

from dashboard.reports import summary
from dashboard.reports.exports import wording
from dashboard.reports.exports.approaches import approaches_sailed
from dashboard.reports.exports.report import risks, stock
from dashboard.reports.exports.report.annexes import annexes
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Table, short_name
from dashboard.reports.exports.report.first_page import first_page
from dashboard.reports.exports.report.study_sections import study_blocks
from dashboard.reports.studies import outage, tipping
from dashboard.reports.studies.chart import Study
from geodata.sea.approaches import Approach
from memd_core.plan import Plan

_COVERS = {
    "construction": "The cost of building at each chosen port",
    "satisfaction_loss": "Supplies that do not arrive at the expected hour",
    "distribution": "The unit cost of the supplies delivered",
    "dispatch": "A fixed cost for each ship",
    "sailing": "Every mile, with the way home",
    "time_penalty": "Each hour before or after the expected one",
}
_SIGNATURES = Table(
    "", ("", "Name", "Signature", "Date"), [("Prepared by", "", "", ""), ("Approved by", "", "", "")], "llll", form=True
)


def default_title(plan: Plan) -> str:
    name = plan.scenario.name.strip()
    return f"{name}: emergency supply plan" if name else "Emergency supply plan"


def report_blocks(plan: Plan, title: str | None = None, studies: Sequence[Study] = (), page: str = "a4") -> list[Block]:
    """The whole report for a checked plan. `studies` must be of that plan's scenario, and all their charts are set."""
    run = {study.key: study for study in studies}
    first = first_page(plan, default_title(plan) if title is None else title, page)
    blocks = [*first.blocks, Heading("The plan in detail", new_page=True)]
    if plan.open_reserves:
        blocks.append(_reserves_table(plan))
    if plan.routes and not first.has_all_stock:
        blocks += stock.whole_stock(plan)
    blocks += _costs(plan)
    if plan.routes:
        blocks += risks.delay_section(plan, run.pop(tipping.KEY, None))
        blocks += risks.outage_section(plan, run.pop(outage.KEY, None))
    if run:
        blocks.append(Heading("Studies"))
    for study in run.values():
        blocks += [Heading(study.title, 2), *study_blocks(study)]
    return [*blocks, Heading("Approval"), _SIGNATURES, *annexes(plan, with_map=not first.map_suffices)]


def _costs(plan: Plan) -> Iterator[Block]:
    scenario, costs = plan.scenario, plan.costs
    assert costs is not None
    rows = [(summary.COST_LABELS[part], _COVERS.get(part, ""), summary.money(amount)) for part, amount in costs]
    strong = [row for row, (part, _) in enumerate(costs) if part not in _COVERS]
    headers = ("Cost", "What it covers", f"Amount ({scenario.currency})" if scenario.currency else "Amount")
    caption = (
        "What the plan costs in the worst case." if wording.worst_case_sentence(scenario) else "What the plan costs."
    )
    payers = "The authority builds the reserves and answers for the service; the rescue unit runs the ships."
    yield Table(f"{caption} {payers} Amounts are rounded.", headers, rows, "llr", strong)
    if not plan.routes:
        return
    proofs = summary.proof_sentences(plan)
    if plan.lower_bound is not None:
        floor = summary.money(math.floor(plan.lower_bound), scenario.currency)
        proofs.append(f"No routes that make these deliveries from these ports cost the rescue unit less than {floor}.")
    yield Heading("Could it be cheaper?", 2)
    yield Paragraph(" ".join(proofs))


def _reserves_table(plan: Plan) -> Table:
    scenario, rows = plan.scenario, []
    names, weights = summary.display_names(scenario.reserves), {point.id: point.weight for point in scenario.points}
    weighted, approaches = bool(wording.weight_sentence(plan)), approaches_sailed(plan)
    for reserve in (reserve for reserve in scenario.reserves if reserve.id in plan.open_reserves):
        routes = [route for route in plan.routes if route.reserve == reserve.id]
        points = {stop.point for route in routes for stop in route.stops}
        figures = (len(routes), len(points), *[sum(weights[point] for point in points)] * weighted)
        miles = summary.number(sum(route.distance_nm for route in routes), 0)
        row = [short_name(names[reserve.id]), summary.money(reserve.build_cost), *map(summary.number, figures), miles]
        rows.append([*row, _approach(approaches.get(reserve.id))] if approaches else row)
    building = f"Building ({scenario.currency})" if scenario.currency else "Building"
    headers = ["Reserve", building, "Ships", "Points", *["Weight"] * weighted, "Sailed (nm)"]
    headers += ["Approach (nm)"] * bool(approaches)
    return Table("What each reserve does.", headers, rows, "l" + "r" * (len(headers) - 1))


def _approach(approach: Approach | None) -> str:
    if approach is None:
        return "–"
    return f"{approach.nm:,.1f}" if approach.given else f"{approach.nm:,.1f} (estimate)"

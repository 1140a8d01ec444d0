"""What the report says, in order: its first page, the detail behind that, any studies, and the annexes."""

import math
from collections.abc import Iterator, Sequence

from dashboard.reports import summary
from dashboard.reports.coverage.section import coverage_section
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.report import risks, stock
from dashboard.reports.exports.report.annexes import annexes
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, short_name, signatures
from dashboard.reports.exports.report.chinese import in_official_form, sums_column
from dashboard.reports.exports.report.first_page import first_page
from dashboard.reports.exports.report.study_sections import study_blocks
from dashboard.reports.exports.waters_used import approaches_sailed
from dashboard.reports.studies.chart import Study
from dashboard.reports.table import Column, Table, table_of
from geodata.coverage.measured import Coverage
from geodata.sea.approaches import Approach
from memd_core.language import language, marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Reserve
from memd_core.studies.findings import PlanRisks

_COVERS = {
    "construction": marked("The cost of building at each chosen port"),
    "satisfaction_loss": marked("Supplies that do not arrive at the expected hour"),
    "distribution": marked("The unit cost of the supplies delivered"),
    "dispatch": marked("A fixed cost for each ship"),
    "sailing": marked("Every mile, with the way home"),
    "time_penalty": marked("Each hour before or after the expected one"),
}


def default_title(plan: Plan) -> str:
    name = summary.case_name(plan.scenario).strip()
    return tr("{case}: emergency supply plan", case=name) if name else tr("Emergency supply plan")


def report_blocks(
    plan: Plan,
    found: PlanRisks | None,
    coverage: Coverage | None,
    title: str | None,
    studies: Sequence[Study],
    page: str,
) -> list[Block]:
    """The whole report for a checked plan. `studies` must be of that plan's scenario, and all their charts are set."""
    run = {study.key: study for study in studies}
    first = first_page(plan, found, default_title(plan) if title is None else title, page)
    blocks = [*first.blocks, Heading(tr("The plan in detail"), new_page=True)]
    if plan.open_reserves:
        blocks.append(_reserves_table(plan))
    if plan.routes and not first.has_all_stock:
        blocks += stock.whole_stock(plan)
    blocks += [*first.later_terms, *_costs(plan)]
    if coverage is not None:
        blocks += coverage_section(coverage)
    if found is not None:
        blocks += risks.delay_section(plan, found, run.pop("tipping", None))
        blocks += risks.outage_section(plan, found, run.pop("outage", None))
    if run:
        blocks.append(Heading(tr("Studies")))
    for study in run.values():
        blocks += [Heading(study.title, 2), *study_blocks(study)]
    back = list(annexes(plan, with_map=not first.map_suffices))
    blocks += [*_approval(back), *back]
    return list(in_official_form(blocks)) if language() == "zh" else blocks


def _approval(back: Sequence[Block]) -> Iterator[Block]:
    """Says what is signed, since it may come to stand on a page of its own."""
    yield Heading(tr("Approval"))
    yield Paragraph(tr("The signatures below cover this report and its annexes:"), "intro")
    yield from (Paragraph(block.text, "bullet") for block in back if isinstance(block, Heading) and block.annex)
    yield signatures()


def _costs(plan: Plan) -> Iterator[Block]:
    scenario, costs = plan.scenario, plan.costs
    assert costs is not None
    parts = list(dict(costs))
    columns: list[Column[str]] = [
        Column(tr("Cost"), lambda part: tr(summary.COST_LABELS[part])),
        Column(tr("What it covers"), lambda part: tr(_COVERS.get(part, ""))),
        sums_column(tr("Amount"), parts, lambda part: getattr(costs, part), scenario.currency),
    ]
    worst = file_notes.worst_case_sentence(scenario)
    caption = tr("What the plan costs in the worst case.") if worst else tr("What the plan costs.")
    yield table_of(parts, columns, caption, strong=[row for row, part in enumerate(parts) if part not in _COVERS])
    payers = tr("The authority builds the reserves and answers for the service; the rescue unit runs the ships.")
    yield Paragraph(summary.paragraph([payers, tr("Amounts are rounded.")]), "note")
    if not plan.routes:
        return
    proofs = summary.proof_sentences(plan)
    if plan.lower_bound is not None:
        bound = summary.money(math.floor(plan.lower_bound), scenario.currency)
        proofs.append(
            tr("No routes that make these deliveries from these ports cost the rescue unit less than {sum}.", sum=bound)
        )
    if file_notes.outdated_sentence(plan):
        proofs.append(tr("That holds only for the earlier sea routes."))
    yield Heading(tr("Could it be cheaper?"), 2)
    yield Paragraph(summary.paragraph(proofs))


def _reserves_table(plan: Plan) -> Table:
    scenario = plan.scenario
    names = summary.display_names(scenario.reserves)
    weights = {point.id: point.weight for point in scenario.points}
    weighted = bool(file_notes.weight_sentence(plan))
    approaches = approaches_sailed(plan)
    opened = [reserve for reserve in scenario.reserves if reserve.id in plan.open_reserves]
    routes = {key: [route for route in plan.routes if route.reserve == key] for key in plan.open_reserves}
    points = {key: {stop.point for route in own for stop in route.stops} for key, own in routes.items()}
    columns: list[Column[Reserve]] = [
        Column(tr("Reserve"), lambda each: short_name(names[each.id])),
        sums_column(tr("Building"), opened, lambda each: each.build_cost, scenario.currency),
        Column(tr("Craft") if summary.has_flights(plan) else tr("Ships"), lambda each: len(routes[each.id])),
        Column(tr("Points"), lambda each: len(points[each.id])),
        Column(tr("Weight"), lambda each: sum(weights[point] for point in points[each.id]), shown=weighted),
        Column(tr("Distance (nm)"), lambda each: sum(route.distance_nm for route in routes[each.id]), "whole"),
        Column(tr("Approach (nm)"), lambda each: _approach(approaches.get(each.id)), "figure", bool(approaches)),
    ]
    return table_of(opened, columns, tr("What each reserve does."))


def _approach(approach: Approach | None) -> str:
    if approach is None:
        return "–"
    return f"{approach.nm:,.1f}" if approach.given else tr("{miles:,.1f} (estimate)", miles=approach.nm)

"""What the report says, from the recommendation to the studies. Its annexes are in `annexes`."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from dashboard import summary
from dashboard.exports import wording
from dashboard.exports.charts import STOPPED, bare_chart
from dashboard.exports.options import Options
from dashboard.exports.report import annexes
from dashboard.exports.report.blocks import Block, Heading, Paragraph, Picture, Table
from dashboard.exports.routemap.main_map import main_map
from dashboard.exports.routemap.selection import selection_of
from dashboard.exports.standing import synthetic_warning
from dashboard.studies import outage, tipping
from dashboard.studies.chart import Cell, Chart, Study
from memd_core.plan import Plan

_COVERS = {
    "construction": "The cost of building at each chosen port",
    "satisfaction_loss": "Supplies that do not arrive at the expected hour",
    "distribution": "The unit cost of the supplies delivered",
    "dispatch": "A fixed cost for each ship",
    "sailing": "Every mile, with the way home",
    "time_penalty": "Each hour before or after the expected one",
}
_MOST_STUDY_ROWS, _MOST_STUDY_COLUMNS = 24, 8
# A wide table is turned on its side if it is short. Otherwise it keeps its first columns, which are the main ones.
_MOST_ROWS_TURNED, _MAIN_COLUMNS = 4, 6


def default_title(plan: Plan) -> str:
    name = plan.scenario.name.strip()
    return f"{name}: emergency supply plan" if name else "Emergency supply plan"


def report_blocks(plan: Plan, title: str | None = None, studies: Sequence[Study] = ()) -> list[Block]:
    """The whole report for a checked plan. `studies` must be of that plan's scenario."""
    today, run = date.today(), {study.key: study for study in studies}
    blocks: list[Block] = [
        Heading(default_title(plan) if title is None else title, 0),
        Paragraph(f"Reserve ports and ship routes · {today.day} {today:%B %Y}", "subtitle"),
        *_recommendation(plan),
        *_map_and_costs(plan),
    ]
    if plan.routes:
        blocks += _delay(plan, run.pop(tipping.KEY, None))
        blocks += _outage(plan, run.pop(outage.KEY, None))
    if run:
        blocks.append(Heading("Studies"))
    for study in run.values():
        blocks += [Heading(study.title, 2), *_study(study)]
    return [*blocks, *annexes.orders(plan), *annexes.assumptions(plan), *annexes.reproduction(plan)]


def _recommendation(plan: Plan) -> Iterator[Block]:
    scenario, costs = plan.scenario, plan.costs
    assert costs is not None
    yield Heading("Recommendation")
    yield Paragraph(wording.verdict(plan), "lead")
    if not plan.routes:
        return
    upper, lower, total = (summary.money(cost, scenario.currency) for cost in (costs.upper, costs.lower, costs.total))
    supplies = wording.units(sum(route.load for route in plan.routes))
    points = [
        f"The authority pays {upper} and the rescue unit {lower}: {total} in all.",
        f"The last of the {supplies} arrives {summary.hours(summary.latest_arrival_h(plan))} after the ships leave.",
        _protection(plan),
        *(["There is only one reserve: if it is lost, no point is supplied."] if len(plan.open_reserves) == 1 else []),
        "" if plan.gap is None else summary.proof_sentences(plan)[-1],
        synthetic_warning(scenario),
    ]
    yield from (Paragraph(point, "bullet") for point in points if point)


def _protection(plan: Plan) -> str:
    uncertainty, allowed = plan.scenario.uncertainty, []
    if uncertainty.time_ratio:
        allowed.append(f"every leg takes {summary.percent(uncertainty.time_ratio)} longer than planned")
    if uncertainty.demand_ratio and uncertainty.gamma:
        deliveries = f"{summary.number(uncertainty.gamma)} of the deliveries"
        allowed.append(f"up to {deliveries} on each ship need {summary.percent(uncertainty.demand_ratio)} more")
    if not allowed:
        return "It takes sailing times and demands as given, with no allowance for delay or for a surge in demand."
    return f"It still holds if {' and '.join(allowed)}, and its costs are those of that worst case."


def _map_and_costs(plan: Plan) -> Iterator[Block]:
    scenario, costs = plan.scenario, plan.costs
    assert costs is not None
    yield Heading("Route map")
    caption = f"Ports and routes. {summary.settings_caption(scenario)}."
    yield Picture(caption, 0.59, partial(main_map, selection_of(plan, Options())))
    yield Heading("Costs")
    yield Paragraph(
        "The authority builds the reserves and answers for the service; the rescue unit runs the ships.", "intro"
    )
    rows = [(summary.COST_LABELS[part], _COVERS.get(part, ""), summary.money(amount)) for part, amount in costs]
    strong = [row for row, (part, _) in enumerate(costs) if part not in _COVERS]
    headers = ("Cost", "What it covers", f"Amount ({scenario.currency})" if scenario.currency else "Amount")
    yield Table("What the plan costs, and who pays. Amounts are rounded.", headers, rows, "llr", strong)
    if not plan.routes:
        return
    proofs = summary.proof_sentences(plan)
    if plan.lower_bound is not None:
        floor = summary.money(math.floor(plan.lower_bound), scenario.currency)
        proofs.append(f"No routes from these ports can cost the rescue unit less than {floor}.")
    yield _ports_table(plan)
    yield Heading("Could it be cheaper?", 2)
    yield Paragraph(" ".join(proofs))


def _ports_table(plan: Plan) -> Table:
    rows = []
    for reserve in (reserve for reserve in plan.scenario.reserves if reserve.id in plan.open_reserves):
        routes = [route for route in plan.routes if route.reserve == reserve.id]
        points = {stop.point for route in routes for stop in route.stops}
        figures = (len(routes), len(points), sum(route.load for route in routes))
        miles = summary.number(sum(route.distance_nm for route in routes), 0)
        rows.append((reserve.name, summary.money(reserve.build_cost), *map(summary.number, figures), miles))
    building = f"Building ({plan.scenario.currency})" if plan.scenario.currency else "Building"
    headers = ("Reserve", building, "Ships", "Points", "Supplies (units)", "Sailed (nm)")
    return Table("What each reserve does.", headers, rows, "lrrrrr")


def _delay(plan: Plan, study: Study | None) -> Iterator[Block]:
    yield Heading("How much delay it bears")
    meaning = "A delay of 10% means that every leg takes a tenth longer than planned."
    yield Paragraph(f"{tipping.routes_sentence(plan)} {tipping.ports_sentence(plan)} {meaning}")
    if study is not None:
        yield from _study(study)


def _outage(plan: Plan, study: Study | None) -> Iterator[Block]:
    yield Heading("What losing a port would do")
    sentences = outage.outage_sentences(plan)
    yield from (Paragraph(sentence, "bullet" if len(sentences) > 1 else "body") for sentence in sentences)
    # Its first chart only draws the sentences above; the rest price a remedy.
    for chart in (study or outage.outage_study(plan)).charts[1:]:
        yield Paragraph(chart.reading)
        yield from _chart_table(chart)


def _study(study: Study) -> Iterator[Block]:
    if not study.complete:
        yield Paragraph(STOPPED)
    for chart in study.charts:
        yield Paragraph(chart.reading, "intro")
        yield Picture(f"{chart.title}.", 0.28, partial(bare_chart, chart))
        yield from _chart_table(chart)


def _chart_table(chart: Chart) -> Iterator[Block]:
    headers, rows = chart.table.headers, chart.table.rows
    if not rows:
        return
    if len(rows) > _MOST_STUDY_ROWS:
        yield Paragraph("The table behind this chart is too long to print here; it is in the workbook.", "note")
        return
    columns, caption = list(zip(*rows, strict=True)), f"{chart.title}."
    if len(headers) > _MOST_STUDY_COLUMNS and len(rows) <= _MOST_ROWS_TURNED:
        first, *lines = [(header, *_column_texts(column)) for header, column in zip(headers, columns, strict=True)]
        yield Table(caption, first, lines, "l" + "r" * len(rows))
        return
    if len(headers) > _MOST_STUDY_COLUMNS:
        columns, caption = columns[:_MAIN_COLUMNS], f"{caption} The workbook has more columns."
    sides = "".join("l" if any(isinstance(cell, str) for cell in column) else "r" for column in columns)
    yield Table(caption, headers[: len(columns)], list(zip(*map(_column_texts, columns), strict=True)), sides)


def _column_texts(column: Sequence[Cell]) -> list[str]:
    """Figures in one column share their decimals, so that their digits line up."""
    figures = [cell for cell in column if isinstance(cell, int | float)]
    fewest = max((len(summary.number(cell).partition(".")[2]) for cell in figures), default=0)
    decimals = 0 if max(map(abs, figures), default=0) >= 1000 else fewest
    return ["–" if cell is None else cell if isinstance(cell, str) else f"{cell:,.{decimals}f}" for cell in column]

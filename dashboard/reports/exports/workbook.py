"""The plan and its inputs as a workbook: figures unrounded, units in the headers, and names as text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.coverage.sheets import coverage_sheet
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.file_notes import with_currency, with_unit
from dashboard.reports.exports.inputs import settings_of, unit_name, yes_or_no
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.exports.provenance import PAPER, provenance_of
from dashboard.reports.exports.reproduction import reproduction_of
from dashboard.reports.exports.waters_used import (
    channel_labels,
    estimate_sentence,
    waters_headers,
    waters_rows,
    waters_sentence,
)
from dashboard.reports.exports.worksheet import book_of
from dashboard.reports.plan_tables import ship_columns
from dashboard.reports.studies.chart import Study
from dashboard.reports.summary import DeliveryRow, UnservedRow
from dashboard.reports.table import Cell, Column, Table, table_of
from geodata.coverage.measured import Coverage
from geodata.sea.approaches import approaches_of
from geodata.tables.exporting import Listing, input_tables
from memd_core.language import language, marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.waters import Polygons

_LONGEST_SHEET_NAME = 31
_TOTALS = ("upper", "lower", "total")
_STATUSES = {"feasible": marked("feasible"), "optimal": marked("optimal")}
# Beyond this, the cells of a distance table would take minutes and gigabytes to write.
_MOST_SITES_IN_MATRIX = 500
_MOST_VERTICES = 60


def workbook_bytes(plan: Plan, coverage: Coverage | None, title: str | None, studies: Sequence[Study]) -> bytes:
    title = summary.case_name(plan.scenario) if title is None else title
    results = [_summary(plan, title), _costs(plan), _ships(plan), _deliveries(plan), _stock(plan)]
    if summary.uses_classes(plan.scenario) or plan.scenario.fleet.count is not None:
        results.append(_craft(plan))
    if plan.unserved:
        results.append(_left_out(plan))
    if coverage is not None:
        results.append(coverage_sheet(coverage))
    return book_of([*results, *_input_sheets(plan), *_studies(studies)], title)


def _summary(plan: Plan, title: str) -> Table:
    scenario = plan.scenario
    search = plan.search
    tightest = summary.tightest(plan)
    again, worst_case = reproduction_of(plan), file_notes.worst_case_sentence(scenario)
    which = tr("The costs, the latest arrival and the time to spare below are those of the worst case.")
    wholly, in_part = summary.unserved_points(plan)
    stock = sum(row.total.worst for row in summary.stock_rows(plan))
    planned_h = summary.latest_arrival_h(plan, planned=True)
    rows = [
        (tr("Title"), title),
        (tr("Recommendation"), file_notes.verdict(plan)),
        (tr("Open reserves"), summary.listed(summary.reserve_names(scenario, plan.open_reserves))),
        (tr("Points left out"), len(wholly) if plan.unserved else None),
        (tr("Points served in part"), len(in_part) if plan.unserved else None),
        (tr("Left out (units)"), summary.unmet_units(plan) if plan.unserved else None),
        (tr("Weights"), file_notes.weight_sentence(plan)),
        (tr("Worst case"), worst_case and summary.paragraph([worst_case, which])),
        *((with_currency(tr(summary.COST_LABELS[part]), scenario), getattr(plan.costs, part)) for part in _TOTALS),
        (with_currency(tr("Budget for building"), scenario), scenario.policy.build_budget),
        (_craft_header(plan), len(plan.routes)),
        (tr("Idle craft"), summary.idle_craft_sentence(plan)),
        (tr("Deliveries"), sum(len(route.stops) for route in plan.routes)),
        (tr("Supplies (units)"), sum(route.load for route in plan.routes)),
        (tr("Stock to hold in the worst case (units)"), stock if summary.has_surge(scenario) else None),
        (tr("Distance (nm)"), sum(route.distance_nm for route in plan.routes)),
        (tr("Latest arrival (h)"), summary.latest_arrival_h(plan)),
        (tr("Latest arrival as planned (h)"), planned_h if summary.has_delay(scenario) else None),
        (tr("Least time to spare (h)"), tightest and tightest.spare_h),
        (tr("Status"), tr(_STATUSES[plan.status])),
        (tr("What is proved"), summary.paragraph(summary.proof_sentences(plan))),
        (with_currency(tr("Proved lower bound on the rescue unit's cost"), scenario), plan.lower_bound),
        (tr("Proved gap (%)"), None if plan.gap is None else 100 * plan.gap),
        (tr("Settings"), summary.settings_caption(scenario)),
        (tr("Assumptions"), assumption_sentence(scenario)),
        (tr("Estimates"), estimate_sentence(plan)),
        (tr("Waters"), waters_sentence(scenario, plan.routes)),
        *((tr("Notice"), notice) for notice in file_notes.notices(plan)),
        (tr("Algorithm"), search.algorithm),
        (tr("Seed"), search.seed if search.seed < 10**15 else str(search.seed)),  # Excel keeps 15 digits.
        (tr("Solved with memd"), search.version),
        (tr("Reproducing it"), again.explanation),
        (tr("Command"), again.command),
        (tr("Purpose"), tr(file_notes.NOT_FOR_NAVIGATION)),
    ]
    return Table((tr("Item"), tr("Value")), [row for row in rows if row[1] not in (None, "")], tr("Summary"))


def _costs(plan: Plan) -> Table:
    assert plan.costs is not None
    totals = [row for row, (part, _) in enumerate(plan.costs) if part in _TOTALS]
    rows = [(tr(summary.COST_LABELS[part]), amount) for part, amount in plan.costs]
    return Table((tr("Cost"), with_currency(tr("Amount"), plan.scenario)), rows, tr("Costs"), strong=totals)


def _ships(plan: Plan) -> Table:
    columns = ship_columns(plan)
    columns["channels"] = columns["channels"].changed(
        read=lambda row: summary.listed(channel_labels(plan.scenario, [plan.routes[row.ship - 1]])) or None
    )
    # The Chinese for "Ships" means their number, so the sheet takes the word for "Ship".
    name = tr("Ship") if language() == "zh" else "Ships"
    return table_of(summary.ship_rows(plan), columns.values(), name, filters=True)


def _stock(plan: Plan) -> Table:
    """A row for each reserve, so that a column adds up to what must be ordered."""
    names = [*(tr("Level {number}", number=each) for each in range(1, len(plan.scenario.levels) + 1)), tr("In all")]
    amounts = [
        header
        for name in names
        for header in (tr("{level}, nominal (units)", level=name), tr("{level}, worst case (units)", level=name))
    ]
    classes = summary.craft_rows(plan) if summary.uses_classes(plan.scenario) else []
    rows: list[Sequence[Any]] = [
        (
            *(row.reserve_id, row.reserve, row.ships),
            *(each.stationed[row.reserve_id] for each in classes),
            *(units for each in (*row.levels, row.total) for units in each),
            row.limit,
        )
        for row in summary.stock_rows(plan)
    ]
    headers = (tr("Reserve id"), tr("Reserve"), _craft_header(plan), *(each.ship_class for each in classes), *amounts)
    return Table((*headers, tr("Most it can hold (units)")), rows, tr("Stock"), filters=True)


def _craft(plan: Plan) -> Table:
    rows = [
        (row.ship_class, row.owned, row.used, None if row.owned is None else row.idle, *row.stationed.values())
        for row in summary.craft_rows(plan)
    ]
    ports = [tr("At {port}", port=name) for name in summary.reserve_names(plan.scenario, plan.open_reserves)]
    return Table((tr("Class"), tr("Number owned"), tr("Sent"), tr("Left idle"), *ports), rows, tr("Craft"))


def _left_out(plan: Plan) -> Table:
    weights = {point.id: point.weight for point in plan.scenario.points}
    columns: list[Column[UnservedRow]] = [
        Column(tr("Point id"), "point_id"),
        Column(tr("Point"), "point"),
        Column(tr("Level"), "level"),
        Column(tr("Left out (units)"), "units"),
        Column(tr("Cause"), lambda row: tr(summary.CAUSE_LABELS[row.cause])),
        Column(tr("Reason"), "reason"),
        Column(tr("Point served in part"), lambda row: yes_or_no(row.in_part)),
        Column(tr("Weight"), lambda row: weights[row.point_id]),
        *_position(plan),
    ]
    return table_of(summary.unserved_rows(plan), columns, tr("Left out"), filters=True)


def _deliveries(plan: Plan) -> Table:
    names = summary.class_names(plan.scenario)
    classes = [names[route.ship_class] for route in plan.routes]
    columns: list[Column[DeliveryRow]] = [
        Column(tr("Ship"), "ship"),
        Column(tr("Class"), lambda row: classes[row.ship - 1], shown=summary.uses_classes(plan.scenario)),
        Column(tr("Call"), "order"),
        Column(tr("Reserve"), "reserve"),
        Column(tr("Point id"), "point_id"),
        Column(tr("Point"), "point"),
        Column(tr("Level"), "level"),
        Column(tr("Load (units)"), "units"),
        Column(tr("Planned arrival (h)"), "arrival_h"),
        Column(tr("Arrival at full delay (h)"), "slowest_h"),
        Column(tr("Expected (h)"), "expected_h"),
        Column(tr("Deadline (h)"), "deadline_h"),
        Column(tr("Time to spare (h)"), "spare_h"),
        *_position(plan),
    ]
    return table_of(summary.delivery_rows(plan), columns, tr("Deliveries"), filters=True)


def _studies(studies: Sequence[Study]) -> Iterator[Table]:
    charts = [(study, chart) for study in studies for chart in study.charts if chart.table.rows]
    for number, (study, chart) in enumerate(charts, start=1):
        title = study.title if study.complete else tr("(part) {study}", study=study.title)
        name = re.sub(r"[][:*?/\\']", " ", printable(f"{number} {title}"))
        yield replace(chart.table, title=name[:_LONGEST_SHEET_NAME].strip(), filters=True)


def _craft_header(plan: Plan) -> str:
    return tr("Craft") if summary.has_flights(plan) else tr("Ships")


def _position(plan: Plan) -> list[Column[Any]]:
    points = {point.id: point for point in plan.scenario.points}
    return [
        Column(tr("Latitude (°)"), lambda row: points[row.point_id].lat),
        Column(tr("Longitude (°)"), lambda row: points[row.point_id].lon),
    ]


def _input_sheets(plan: Plan) -> Iterator[Table]:
    """Those of reserves, points and classes import again."""
    scenario = plan.scenario
    settings = [(with_unit(row.name, row.unit), row.value, row.key) for row in settings_of(scenario)]
    yield Table((tr("Setting"), tr("Value"), tr("Key for --set")), settings, tr("Inputs"), exact=True)
    levels = summary.with_display_names(scenario).levels
    headers = (tr("Level"), tr("Name"), with_unit(tr("Unit cost"), unit_name("money per unit", scenario)))
    yield Table(headers, [(at, each.name, each.unit_cost) for at, each in enumerate(levels, start=1)], tr("Levels"))
    (title, reserves), *others = input_tables(scenario, labelled=True).items()
    for name, table in [(title, _with_results(reserves, plan)), *others]:
        yield Table(table.headers, table.rows, name, filters=True, exact=True)
    if waters := waters_rows(plan):
        rows = [(*row[:-1], _vertices_text(row.polygons)) for row in waters]
        yield Table((*waters_headers(), tr("Vertices (longitude and latitude)")), rows, tr("Waters"), exact=True)
    if scenario.distance.nm is not None:
        yield _distances(scenario)
    standings = provenance_of(scenario)
    source = [(tr("The paper"), tr("Source"), PAPER)] if any(row.from_paper for row in standings) else []
    yield Table((tr("Data"), tr("Provenance"), tr("Basis")), [*(row[:3] for row in standings), *source], tr("Sources"))


def _with_results(reserves: Listing, plan: Plan) -> Listing:
    """Under headers that no import takes for a field."""
    estimates = {key: each.nm for key, each in approaches_of(plan.scenario).items() if not each.given}
    headers = [*reserves.headers, tr("Chosen")]
    if estimates:
        headers.append(tr("Estimated approach, in nm"))
    rows = [
        [*row, yes_or_no(each.id in plan.open_reserves), estimates.get(each.id)][: len(headers)]
        for row, each in zip(reserves.rows, plan.scenario.reserves, strict=True)
    ]
    return Listing(headers, rows)


def _vertices_text(polygons: Polygons) -> str | None:
    lines = [line for rings in polygons for line in rings]
    vertices = [vertex for line in lines for vertex in line]
    if len(lines) > 1 or len(vertices) > _MOST_VERTICES:
        return tr("{count:,} vertices: see the plan file.", count=len(vertices))
    return ", ".join(f"{lon:.10g} {lat:.10g}" for lon, lat in vertices) or None


def _distances(scenario: Scenario) -> Table:
    assert scenario.distance.nm is not None
    if len(scenario.sites) > _MOST_SITES_IN_MATRIX:
        note = tr("The table has more than {count} rows, so it is left to the plan file.", count=_MOST_SITES_IN_MATRIX)
        return Table((tr("Note"),), [(note,)], tr("Distances"))
    names = [site.name for site in summary.with_display_names(scenario).sites]
    rows: list[list[Cell]] = [[name, *miles] for name, miles in zip(names, scenario.distance.nm, strict=True)]
    return Table((tr("From, to (nm)"), *names), rows, tr("Distances"), exact=True)

"""The plan and its inputs as a workbook: figures unrounded, units in the headers, and names as text."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.coverage.measuring import for_documents
from dashboard.reports.coverage.sheets import coverage_sheet
from dashboard.reports.exports import wording
from dashboard.reports.exports.approaches import estimate_sentence
from dashboard.reports.exports.input_sheets import input_sheets
from dashboard.reports.exports.inputs import yes_or_no
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.exports.reproduction import reproduction_of
from dashboard.reports.exports.waters import channel_labels, waters_sentence
from dashboard.reports.exports.worksheet import Sheet, write_sheet
from dashboard.reports.studies.chart import Study
from geodata.tables.writing import book_bytes
from memd_core.language import language, marked, tr
from memd_core.plan import Plan
from memd_core.version import VERSION

_LONGEST_SHEET_NAME = 31
_TOTALS = ("upper", "lower", "total")
_STATUSES = {"feasible": marked("feasible"), "optimal": marked("optimal")}


def workbook_bytes(plan: Plan, title: str | None = None, studies: Sequence[Study] = ()) -> bytes:
    title = summary.case_name(plan.scenario) if title is None else title
    book = Workbook()
    book.remove(book.active)
    book.properties.title, book.properties.creator = printable(title)[:255], f"memd {VERSION}"
    results = [_summary(plan, title), _costs(plan), _ships(plan), _deliveries(plan), _stock(plan)]
    if summary.uses_classes(plan.scenario) or plan.scenario.fleet.count is not None:
        results.append(_craft(plan))
    if plan.unserved:
        results.append(_left_out(plan))
    if plan.open_reserves:
        results.append(coverage_sheet(for_documents(plan)))
    for sheet in [*results, *input_sheets(plan), *_studies(studies)]:
        write_sheet(book.create_sheet(sheet.name), sheet)
    return book_bytes(book)


def _summary(plan: Plan, title: str) -> Sheet:
    scenario, search, tightest = plan.scenario, plan.search, summary.tightest(plan)
    again, worst_case = reproduction_of(plan), wording.worst_case_sentence(scenario)
    which = tr("The costs, the latest arrival and the time to spare below are those of the worst case.")
    wholly, in_part = summary.unserved_points(plan)
    shortfall = [
        (tr("Points left out"), len(wholly)),
        (tr("Points served in part"), len(in_part)),
        (tr("Left out (units)"), summary.unmet_units(plan)),
    ]
    surged = [(tr("Stock to hold in the worst case (units)"), sum(row.total.worst for row in summary.stock_rows(plan)))]
    delayed = [(tr("Latest arrival as planned (h)"), summary.latest_arrival_h(plan, planned=True))]
    rows = [
        (tr("Title"), title),
        (tr("Recommendation"), wording.verdict(plan)),
        (tr("Open reserves"), summary.listed(summary.reserve_names(scenario, plan.open_reserves))),
        *shortfall * bool(plan.unserved),
        (tr("Weights"), wording.weight_sentence(plan)),
        (tr("Worst case"), worst_case and summary.paragraph([worst_case, which])),
        *((_in_money(tr(summary.COST_LABELS[part]), plan), getattr(plan.costs, part)) for part in _TOTALS),
        (_in_money(tr("Budget for building"), plan), scenario.policy.build_budget),
        (_craft_header(plan), len(plan.routes)),
        (tr("Idle craft"), summary.idle_craft_sentence(plan)),
        (tr("Deliveries"), sum(len(route.stops) for route in plan.routes)),
        (tr("Supplies (units)"), sum(route.load for route in plan.routes)),
        *surged * summary.has_surge(scenario),
        (tr("Distance (nm)"), sum(route.distance_nm for route in plan.routes)),
        (tr("Latest arrival (h)"), summary.latest_arrival_h(plan)),
        *delayed * summary.has_delay(scenario),
        (tr("Least time to spare (h)"), tightest and tightest.spare_h),
        (tr("Status"), tr(_STATUSES[plan.status])),
        (tr("What is proved"), summary.paragraph(summary.proof_sentences(plan))),
        (_in_money(tr("Proved floor on the rescue unit's cost"), plan), plan.lower_bound),
        (tr("Proved gap (%)"), None if plan.gap is None else 100 * plan.gap),
        (tr("Settings"), summary.settings_caption(scenario)),
        (tr("Assumptions"), assumption_sentence(scenario)),
        (tr("Estimates"), estimate_sentence(plan)),
        (tr("Waters"), waters_sentence(scenario, plan.routes)),
        *((tr("Notice"), notice) for notice in wording.notices(plan)),
        (tr("Algorithm"), search.algorithm),
        (tr("Seed"), search.seed if search.seed < 10**15 else str(search.seed)),  # Excel keeps 15 digits.
        (tr("Solved with memd"), search.version),
        (tr("Reproducing it"), again.explanation),
        (tr("Command"), again.command),
        (tr("Purpose"), tr(wording.NOT_FOR_NAVIGATION)),
    ]
    return Sheet(tr("Summary"), (tr("Item"), tr("Value")), [row for row in rows if row[1] not in (None, "")])


def _costs(plan: Plan) -> Sheet:
    assert plan.costs is not None
    totals = [tr(summary.COST_LABELS[part]) for part in _TOTALS]
    rows = [(tr(summary.COST_LABELS[part]), amount) for part, amount in plan.costs]
    return Sheet(tr("Costs"), (tr("Cost"), _in_money(tr("Amount"), plan)), rows, totals=totals)


def _ships(plan: Plan) -> Sheet:
    columns = {
        "ship": tr("Ship"),
        **({"ship_class": tr("Class")} if summary.uses_classes(plan.scenario) else {}),
        "reserve_id": tr("Reserve id"),
        "reserve": tr("Reserve"),
        **({"leaves_h": tr("Leaves (h)")} if summary.uses_ready_time(plan.scenario) else {}),
        "calls": tr("Calls (levels)"),
        "deliveries": tr("Deliveries"),
        "load": tr("Load (units)"),
        "distance_nm": tr("Distance (nm)"),
        "last_arrival_h": tr("Last arrival (h)"),
        "spare_h": tr("Least time to spare (h)"),
        "worst_load": tr("Load in the worst case (units)"),
        "slowest_h": tr("Last arrival at full delay (h)"),
    }
    ships = summary.ship_rows(plan)
    cells = {header: [getattr(row, field) for row in ships] for field, header in columns.items()}
    if summary.has_flights(plan):
        cells[tr("Flies")] = [yes_or_no(row.flies) for row in ships]
    if any(route.channels for route in plan.routes):
        cells[tr("Channels")] = [
            summary.listed(channel_labels(plan.scenario, [route])) or None for route in plan.routes
        ]
    # In Chinese, "Ships" heads a count of them.
    name = tr("Ship") if language() == "zh" else "Ships"
    return Sheet(name, list(cells), list(zip(*cells.values(), strict=True)), filters=True)


def _stock(plan: Plan) -> Sheet:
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
    return Sheet(tr("Stock"), (*headers, tr("Most it can hold (units)")), rows, filters=True)


def _craft(plan: Plan) -> Sheet:
    rows = [
        (row.ship_class, row.owned, row.used, None if row.owned is None else row.idle, *row.stationed.values())
        for row in summary.craft_rows(plan)
    ]
    ports = [tr("At {port}", port=name) for name in summary.reserve_names(plan.scenario, plan.open_reserves)]
    return Sheet(tr("Craft"), (tr("Class"), tr("Number owned"), tr("Sent"), tr("Left idle"), *ports), rows)


def _left_out(plan: Plan) -> Sheet:
    points = {point.id: (point.weight, point.lat, point.lon) for point in plan.scenario.points}
    rows = [
        (
            *(row.point_id, row.point, row.level, row.units, tr(summary.CAUSE_LABELS[row.cause]), row.reason),
            *(yes_or_no(row.in_part), *points[row.point_id]),
        )
        for row in summary.unserved_rows(plan)
    ]
    headers = (tr("Point id"), tr("Point"), tr("Level"), tr("Left out (units)"), tr("Cause"), tr("Reason"))
    return Sheet(tr("Left out"), (*headers, tr("Point served in part"), tr("Weight"), *_position()), rows, filters=True)


def _deliveries(plan: Plan) -> Sheet:
    columns = {
        "reserve": tr("Reserve"),
        "point_id": tr("Point id"),
        "point": tr("Point"),
        "level": tr("Level"),
        "units": tr("Load (units)"),
        "arrival_h": tr("Planned arrival (h)"),
        "slowest_h": tr("Arrival at full delay (h)"),
        "expected_h": tr("Expected (h)"),
        "deadline_h": tr("Deadline (h)"),
        "spare_h": tr("Time to spare (h)"),
    }
    mixed, classes = summary.uses_classes(plan.scenario), summary.class_names(plan.scenario)
    stops = ((order, classes[route.ship_class]) for route in plan.routes for order in range(1, len(route.stops) + 1))
    positions = {point.id: (point.lat, point.lon) for point in plan.scenario.points}
    rows = [
        (row.ship, *[craft] * mixed, order, *(getattr(row, field) for field in columns), *positions[row.point_id])
        for (order, craft), row in zip(stops, summary.delivery_rows(plan), strict=True)
    ]
    headers = (tr("Ship"), *[tr("Class")] * mixed, tr("Call"), *columns.values(), *_position())
    return Sheet(tr("Deliveries"), headers, rows, filters=True)


def _studies(studies: Sequence[Study]) -> Iterator[Sheet]:
    charts = [(study, chart) for study in studies for chart in study.charts if chart.table.rows]
    for number, (study, chart) in enumerate(charts, start=1):
        title = study.title if study.complete else tr("(part) {study}", study=study.title)
        name = re.sub(r"[][:*?/\\']", " ", printable(f"{number} {title}"))
        yield Sheet(name[:_LONGEST_SHEET_NAME].strip(), chart.table.headers, chart.table.rows, filters=True)


def _in_money(label: str, plan: Plan) -> str:
    return wording.with_unit(label, summary.currency_name(plan.scenario.currency))


def _craft_header(plan: Plan) -> str:
    return tr("Craft") if summary.has_flights(plan) else tr("Ships")


def _position() -> tuple[str, str]:
    return tr("Latitude (°)"), tr("Longitude (°)")

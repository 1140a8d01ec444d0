"""The plan and its inputs as a workbook: figures unrounded, units in the headers, and names as text."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports import wording
from dashboard.reports.exports.approaches import estimate_sentence
from dashboard.reports.exports.inputs import settings_of
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.exports.provenance import PAPER, provenance_of
from dashboard.reports.exports.reproduction import reproduction_of
from dashboard.reports.exports.worksheet import Sheet, write_sheet
from dashboard.reports.studies.chart import Study
from geodata.sea.approaches import approaches_of
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.version import VERSION

_LONGEST_SHEET_NAME = 31
_POSITION = ("Latitude (°)", "Longitude (°)")
# Beyond this, the cells of a distance table would take minutes and gigabytes to write.
_MOST_SITES_IN_MATRIX = 500


def workbook_bytes(plan: Plan, title: str | None = None, studies: Sequence[Study] = ()) -> bytes:
    title = plan.scenario.name if title is None else title
    book = Workbook()
    book.remove(book.active)
    book.properties.title, book.properties.creator = printable(title)[:255], f"memd {VERSION}"
    results = [_summary(plan, title), _costs(plan), _ships(plan), _deliveries(plan), _stock(plan)]
    if plan.unserved:
        results.append(_left_out(plan))
    for sheet in [*results, *_inputs(plan), *_studies(studies)]:
        write_sheet(book.create_sheet(sheet.name), sheet)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _summary(plan: Plan, title: str) -> Sheet:
    scenario, search, tightest = plan.scenario, plan.search, summary.tightest(plan)
    money, again = _in(scenario.currency), reproduction_of(plan)
    worst_case = wording.worst_case_sentence(scenario)
    which = "The costs, the latest arrival and the time to spare below are those of the worst case."
    wholly, in_part = summary.unserved_points(plan)
    shortfall = [
        ("Points left out", len(wholly)),
        ("Points served in part", len(in_part)),
        ("Left out (units)", summary.unmet_units(plan)),
    ]
    surged = [("Stock to hold in the worst case (units)", sum(row.total.worst for row in summary.stock_rows(plan)))]
    delayed = [("Latest arrival as planned (h)", summary.latest_arrival_h(plan, planned=True))]
    rows = [
        ("Title", title),
        ("Recommendation", wording.verdict(plan)),
        ("Open reserves", ", ".join(summary.reserve_names(scenario, plan.open_reserves))),
        *shortfall * bool(plan.unserved),
        ("Weights", wording.weight_sentence(plan)),
        ("Worst case", worst_case and f"{worst_case} {which}"),
        *((summary.COST_LABELS[part] + money, getattr(plan.costs, part)) for part in ("upper", "lower", "total")),
        (f"Budget for building{money}", scenario.policy.build_budget),
        ("Ships", len(plan.routes)),
        ("Deliveries", sum(len(route.stops) for route in plan.routes)),
        ("Supplies (units)", sum(route.load for route in plan.routes)),
        *surged * summary.has_surge(scenario),
        ("Distance sailed (nm)", sum(route.distance_nm for route in plan.routes)),
        ("Latest arrival (h)", summary.latest_arrival_h(plan)),
        *delayed * summary.has_delay(scenario),
        ("Least time to spare (h)", tightest and tightest.spare_h),
        ("Status", plan.status),
        ("What is proved", " ".join(summary.proof_sentences(plan))),
        (f"Proved floor on the rescue unit's cost{money}", plan.lower_bound),
        ("Proved gap (%)", None if plan.gap is None else 100 * plan.gap),
        ("Settings", summary.settings_caption(scenario)),
        ("Assumptions", assumption_sentence(scenario)),
        ("Estimates", estimate_sentence(plan)),
        *(("Notice", notice) for notice in plan.notices),
        ("Algorithm", search.algorithm),
        ("Seed", search.seed if search.seed < 10**15 else str(search.seed)),  # Excel keeps 15 digits.
        ("Solved with memd", search.version),
        ("Reproducing it", again.explanation),
        ("Command", again.command),
        ("Use", wording.NOT_FOR_NAVIGATION),
    ]
    return Sheet("Summary", ("Item", "Value"), [row for row in rows if row[1] not in (None, "")])


def _costs(plan: Plan) -> Sheet:
    assert plan.costs is not None
    totals = [summary.COST_LABELS[part] for part in ("upper", "lower", "total")]
    rows = [(summary.COST_LABELS[part], amount) for part, amount in plan.costs]
    return Sheet("Costs", ("Cost", f"Amount{_in(plan.scenario.currency)}"), rows, totals=totals)


def _ships(plan: Plan) -> Sheet:
    columns = {
        "ship": "Ship",
        "reserve_id": "Reserve id",
        "reserve": "Reserve",
        "calls": "Calls (levels)",
        "deliveries": "Deliveries",
        "load": "Load (units)",
        "distance_nm": "Distance (nm)",
        "last_arrival_h": "Last arrival (h)",
        "spare_h": "Least time to spare (h)",
        "worst_load": "Load in the worst case (units)",
        "slowest_h": "Last arrival at full delay (h)",
    }
    rows = [[getattr(row, field) for field in columns] for row in summary.ship_rows(plan)]
    return Sheet("Ships", list(columns.values()), rows, filters=True)


def _stock(plan: Plan) -> Sheet:
    """A row for each reserve, so that a column adds up to what must be ordered."""
    names = [*(f"Level {number}" for number in range(1, len(plan.scenario.levels) + 1)), "In all"]
    amounts = [header for name in names for header in (f"{name}, nominal (units)", f"{name}, worst case (units)")]
    rows: list[Sequence[Any]] = [
        (
            row.reserve_id,
            row.reserve,
            row.ships,
            *(units for each in (*row.levels, row.total) for units in each),
            row.limit,
        )
        for row in summary.stock_rows(plan)
    ]
    return Sheet("Stock", ("Reserve id", "Reserve", "Ships", *amounts, "Most it can hold (units)"), rows, filters=True)


def _left_out(plan: Plan) -> Sheet:
    points = {point.id: point for point in plan.scenario.points}
    rows = [
        (
            *(row.point_id, row.point, row.level, row.units, summary.CAUSE_LABELS[row.cause], row.reason),
            *(
                "Yes" if row.in_part else "No",
                points[row.point_id].weight,
                points[row.point_id].lat,
                points[row.point_id].lon,
            ),
        )
        for row in summary.unserved_rows(plan)
    ]
    headers = ("Point id", "Point", "Level", "Left out (units)", "Cause", "Reason", "Point served in part", "Weight")
    return Sheet("Left out", (*headers, *_POSITION), rows, filters=True)


def _deliveries(plan: Plan) -> Sheet:
    columns = {
        "ship": "Ship",
        "reserve": "Reserve",
        "point_id": "Point id",
        "point": "Point",
        "level": "Level",
        "units": "Load (units)",
        "arrival_h": "Planned arrival (h)",
        "slowest_h": "Arrival at full delay (h)",
        "expected_h": "Expected (h)",
        "deadline_h": "Deadline (h)",
        "spare_h": "Time to spare (h)",
    }
    stops = (stop for route in plan.routes for stop in enumerate(route.stops, start=1))
    values = ([getattr(row, field) for field in columns] for row in summary.delivery_rows(plan))
    positions = {point.id: (point.lat, point.lon) for point in plan.scenario.points}
    rows = [
        (ship, order, *rest, *positions[stop.point]) for (order, stop), (ship, *rest) in zip(stops, values, strict=True)
    ]
    return Sheet("Deliveries", ("Ship", "Stop", *list(columns.values())[1:], *_POSITION), rows, filters=True)


def _inputs(plan: Plan) -> Iterator[Sheet]:
    scenario, money = plan.scenario, _in(plan.scenario.currency)
    per_unit, numbers = _in(f"{scenario.currency} per unit".strip()), range(1, len(scenario.levels) + 1)
    settings = [(f"{row.name}{_in(row.unit)}", row.value, row.key) for row in settings_of(scenario)]
    yield Sheet("Inputs", ("Setting", "Value", "Key"), settings)
    levels = [(number, level.name, level.unit_cost) for number, level in zip(numbers, scenario.levels, strict=True)]
    yield Sheet("Levels", ("Level", "Name", f"Unit cost{per_unit}"), levels)

    place = ("Id", "Name", *_POSITION)
    own_costs = [f"Level {number} cost{per_unit}" for number in numbers if any(r.unit_costs for r in scenario.reserves)]
    approaches = {
        key: (each.nm, "Given" if each.given else "Estimate") for key, each in approaches_of(scenario).items()
    }
    reserves = [
        (
            *(each.id, each.name, each.lat, each.lon, "Yes" if each.id in plan.open_reserves else "No"),
            *(each.build_cost, each.status, each.stock, each.max_ships, *(each.unit_costs or [None] * len(own_costs))),
            *approaches.get(each.id, ()),
        )
        for each in scenario.reserves
    ]
    headers = (*place, "Chosen", f"Build cost{money}", "Status", "Stock (units)", "Most ships", *own_costs)
    yield Sheet("Reserves", (*headers, *["Approach (nm)", "Approach is"] * bool(approaches)), reserves, filters=True)
    weighted = any(point.weight != 1 for point in scenario.points)
    headers = (*place, "Severity", "Level", "Demand (units)", "Expected (h)", "Latest (h)", *["Weight"] * weighted)
    yield Sheet("Points", headers, [row[: len(headers)] for row in _demands(scenario)], filters=True)
    if scenario.distance.nm is not None and len(scenario.sites) > _MOST_SITES_IN_MATRIX:
        note = f"The table has more than {_MOST_SITES_IN_MATRIX} rows, so it is left to the plan file."
        yield Sheet("Distances", ("Note",), [(note,)])
    elif scenario.distance.nm is not None:
        names = [site.name for site in summary.with_display_names(scenario).sites]
        rows = [(name, *miles) for name, miles in zip(names, scenario.distance.nm, strict=True)]
        yield Sheet("Distances", ("From, to (nm)", *names), rows)
    standings = provenance_of(scenario)
    source = [("The paper", "Source", PAPER)] if any(row.from_paper for row in standings) else []
    yield Sheet("Sources", ("Data", "Provenance", "Basis"), [*(row[:3] for row in standings), *source])


def _demands(scenario: Scenario) -> list[Sequence[Any]]:
    rows: list[Sequence[Any]] = []
    for point in scenario.points:
        place = (point.id, point.name, point.lat, point.lon, point.severity or None)
        demands: list[Sequence[Any]] = [
            (each.level, each.units, each.expected_h, each.latest_h) for each in point.demands
        ]
        rows += [(*place, *demand, point.weight) for demand in demands or [[None] * 4]]
    return rows


def _studies(studies: Sequence[Study]) -> Iterator[Sheet]:
    charts = [(study, chart) for study in studies for chart in study.charts if chart.table.rows]
    for number, (study, chart) in enumerate(charts, start=1):
        name = re.sub(r"[][:*?/\\']", " ", printable(f"{number} {'(part) ' * (not study.complete)}{study.title}"))
        yield Sheet(name[:_LONGEST_SHEET_NAME].strip(), chart.table.headers, chart.table.rows, filters=True)


def _in(unit: str) -> str:
    return f" ({unit})" if unit else ""

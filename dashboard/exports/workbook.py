"""The plan and its inputs as a workbook: figures unrounded, units in the headers, and names as text."""

import io
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from dashboard import palette, summary
from dashboard.exports import wording
from dashboard.exports.inputs import settings_of
from dashboard.exports.plain_text import printable
from dashboard.exports.reproduction import reproduction_of
from dashboard.exports.standing import PAPER, standings_of
from dashboard.studies.chart import Study
from geodata.tables.writing import write_row
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.version import VERSION

_BOLD, _HEADER = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor=palette.ACCENT.lstrip("#"))
_FIGURES, _WORDS = Alignment("right", "top", wrap_text=True), Alignment("left", "top", wrap_text=True, indent=1)
_WIDEST, _WIDEST_HEADER, _LINE_PT = 80, 15, 15.5
_LONGEST_SHEET_NAME = 31
# Beyond this, the cells of a distance table would take minutes and gigabytes to write.
_MOST_SITES_IN_MATRIX = 500


class Sheet(NamedTuple):
    """`totals` are the first cells of the rows to set in bold. A sheet of like records gets `filters`."""

    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    filters: bool = False
    totals: Sequence[str] = ()


def workbook_bytes(plan: Plan, title: str | None = None, studies: Sequence[Study] = ()) -> bytes:
    title = plan.scenario.name if title is None else title
    book = Workbook()
    book.remove(book.active)
    book.properties.title, book.properties.creator = printable(title)[:255], f"memd {VERSION}"
    sheets = [_summary(plan, title), _costs(plan), _ships(plan), _deliveries(plan), *_inputs(plan), *_studies(studies)]
    for sheet in sheets:
        _write(book.create_sheet(sheet.name), sheet)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _summary(plan: Plan, title: str) -> Sheet:
    scenario, search, tightest = plan.scenario, plan.search, summary.tightest(plan)
    money, again = _in(scenario.currency), reproduction_of(plan)
    rows = [
        ("Title", title),
        ("Recommendation", wording.verdict(plan)),
        ("Open reserves", ", ".join(summary.reserve_names(scenario, plan.open_reserves))),
        *((summary.COST_LABELS[part] + money, getattr(plan.costs, part)) for part in ("upper", "lower", "total")),
        ("Ships", len(plan.routes)),
        ("Deliveries", sum(len(route.stops) for route in plan.routes)),
        ("Supplies (units)", sum(route.load for route in plan.routes)),
        ("Distance sailed (nm)", sum(route.distance_nm for route in plan.routes)),
        ("Latest arrival (h)", summary.latest_arrival_h(plan)),
        ("Least time to spare (h)", tightest and tightest.spare_h),
        ("Status", plan.status),
        ("What is proved", " ".join(summary.proof_sentences(plan))),
        (f"Proved floor on the rescue unit's cost{money}", plan.lower_bound),
        ("Proved gap (%)", None if plan.gap is None else 100 * plan.gap),
        ("Settings", summary.settings_caption(scenario)),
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
    headers = ("Ship", "Reserve id", "Reserve", "Calls (levels)", "Deliveries", "Load (units)", "Distance (nm)")
    fields = (
        "ship",
        "reserve_id",
        "reserve",
        "calls",
        "deliveries",
        "load",
        "distance_nm",
        "last_arrival_h",
        "spare_h",
    )
    rows = [[getattr(row, field) for field in fields] for row in summary.ship_rows(plan)]
    return Sheet("Ships", (*headers, "Last arrival (h)", "Least time to spare (h)"), rows, filters=True)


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
    stops = (stop for route in plan.routes for stop in range(1, len(route.stops) + 1))
    values = ([getattr(row, field) for field in columns] for row in summary.delivery_rows(plan))
    rows = [(ship, stop, *rest) for stop, (ship, *rest) in zip(stops, values, strict=True)]
    return Sheet("Deliveries", ("Ship", "Stop", *list(columns.values())[1:]), rows, filters=True)


def _inputs(plan: Plan) -> Iterator[Sheet]:
    scenario, money = plan.scenario, _in(plan.scenario.currency)
    per_unit, numbers = _in(f"{scenario.currency} per unit".strip()), range(1, len(scenario.levels) + 1)
    settings = [(f"{row.name}{_in(row.unit)}", row.value, row.key) for row in settings_of(scenario)]
    yield Sheet("Inputs", ("Setting", "Value", "Key"), settings)
    levels = [(number, level.name, level.unit_cost) for number, level in zip(numbers, scenario.levels, strict=True)]
    yield Sheet("Levels", ("Level", "Name", f"Unit cost{per_unit}"), levels)

    place = ("Id", "Name", "Latitude (°)", "Longitude (°)")
    own_costs = [f"Level {number} cost{per_unit}" for number in numbers if any(r.unit_costs for r in scenario.reserves)]
    reserves = [
        (
            *(each.id, each.name, each.lat, each.lon, "Yes" if each.id in plan.open_reserves else "No"),
            *(each.build_cost, each.status, each.stock, each.max_ships, *(each.unit_costs or ())),
        )
        for each in scenario.reserves
    ]
    headers = (*place, "Chosen", f"Build cost{money}", "Status", "Stock (units)", "Most ships", *own_costs)
    yield Sheet("Reserves", headers, reserves, filters=True)
    yield Sheet(
        "Points",
        (*place, "Severity", "Level", "Demand (units)", "Expected (h)", "Latest (h)"),
        _demands(scenario),
        True,
    )
    if scenario.distance.nm is not None and len(scenario.sites) > _MOST_SITES_IN_MATRIX:
        note = f"The table has more than {_MOST_SITES_IN_MATRIX} rows, so it is left to the plan file."
        yield Sheet("Distances", ("Note",), [(note,)])
    elif scenario.distance.nm is not None:
        names = [site.name for site in scenario.sites]
        rows = [(name, *miles) for name, miles in zip(names, scenario.distance.nm, strict=True)]
        yield Sheet("Distances", ("From, to (nm)", *names), rows)
    standings = standings_of(scenario)
    source = [("The paper", "Source", PAPER)] if len(standings) > 1 else []
    yield Sheet("Sources", ("Data", "Standing", "Basis"), [*standings, *source])


def _demands(scenario: Scenario) -> list[Sequence[Any]]:
    rows: list[Sequence[Any]] = []
    for point in scenario.points:
        place = (point.id, point.name, point.lat, point.lon, point.severity or None)
        rows += [(*place, each.level, each.units, each.expected_h, each.latest_h) for each in point.demands] or [place]
    return rows


def _studies(studies: Sequence[Study]) -> Iterator[Sheet]:
    charts = [(study, chart) for study in studies for chart in study.charts if chart.table.rows]
    for number, (study, chart) in enumerate(charts, start=1):
        name = re.sub(r"[][:*?/\\']", " ", printable(f"{number} {'(part) ' * (not study.complete)}{study.title}"))
        yield Sheet(name[:_LONGEST_SHEET_NAME].strip(), chart.table.headers, chart.table.rows, filters=True)


def _in(unit: str) -> str:
    return f" ({unit})" if unit else ""


def _write(page: Worksheet, sheet: Sheet) -> None:
    columns = [[row[index] for row in sheet.rows if index < len(row)] for index in range(len(sheet.headers))]
    # A column of figures shares one format; one that mixes them with words reads down its left edge.
    numeric = [not any(isinstance(value, str) for value in column) for column in columns]
    formats = [_number_format(header, column) for header, column in zip(sheet.headers, columns, strict=True)]
    sides = [_FIGURES if figures else _WORDS for figures in numeric]
    widths = [
        min(_WIDEST, 4 + max(min(_shown_width(header), _WIDEST_HEADER), *map(_shown_width, ["", *column])))
        for header, column in zip(sheet.headers, columns, strict=True)
    ]
    for index, cell in enumerate(write_row(page, 1, sheet.headers)):
        cell.font, cell.fill, cell.alignment = _HEADER, _HEADER_FILL, sides[index]
        page.column_dimensions[cell.column_letter].width = widths[index]
    # The filters' buttons get a line of their own under the headers.
    page.row_dimensions[1].height = _LINE_PT * (_lines(sheet.headers, widths) + sheet.filters)
    for number, row in enumerate(sheet.rows, start=2):
        for index, cell in enumerate(write_row(page, number, row)):
            cell.alignment = sides[index]
            if isinstance(row[index], float) and sheet.name not in ("Inputs", "Distances"):
                cell.number_format = formats[index] if numeric[index] else _number_format("", [row[index]])
            if row[0] in sheet.totals:
                cell.font = _BOLD
        if (lines := _lines(row, widths)) > 1:
            page.row_dimensions[number].height = _LINE_PT * lines
    page.freeze_panes = "A2"
    if sheet.filters and sheet.rows:
        page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.headers))}{len(sheet.rows) + 1}"
    page.print_title_rows, page.page_setup.orientation = "1:1", "landscape"
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0


def _lines(row: Sequence[Any], widths: Sequence[int]) -> int:
    """How many lines the row's texts wrap to. Not every spreadsheet program works this out for itself."""
    texts = [(text, width - 4) for text, width in zip(row, widths, strict=False) if isinstance(text, str)]
    return max([1, *(math.ceil(1.1 * _shown_width(text) / room) for text, room in texts if _shown_width(text) > room)])


def _number_format(header: str, column: Sequence[Any]) -> str:
    if "(°)" in header:
        return "0.00000"
    return "#,##0" if all(value.is_integer() for value in column if isinstance(value, float)) else "#,##0.00"


def _shown_width(value: Any) -> int:
    text = f"{value:,.2f}" if isinstance(value, float) else str(value)[: 10 * _WIDEST]
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)

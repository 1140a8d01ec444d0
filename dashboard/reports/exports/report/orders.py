"""The ships' orders in one table, as detailed as their number allows."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from dashboard.reports import summary
from dashboard.reports.exports.report.blocks import Block, Paragraph, Table, short_name
from dashboard.reports.summary import DeliveryRow, ShipRow
from geodata.coordinates import format_position
from memd_core.plan import Plan
from memd_core.scenario import Point

# About four pages.
_MOST_ROWS = 180
_IN_WORKBOOK = "The workbook's Ships and Deliveries sheets give every call, with its position, load and times."


def orders(plan: Plan) -> Iterator[Block]:
    ships = summary.ship_rows(plan)
    calls = {ship: _calls(list(rows)) for ship, rows in groupby(summary.delivery_rows(plan), key=lambda row: row.ship)}
    if len(ships) > _MOST_ROWS:
        yield Paragraph(f"The orders of {len(ships):,} ships are too long to print. {_IN_WORKBOOK}")
        return
    each_call = sum(map(len, calls.values())) <= _MOST_ROWS
    notes = ["Every ship leaves its reserve at hour 0, makes its calls in order without waiting, and returns."]
    if summary.has_surge(plan.scenario):
        notes.append(
            "A load is that of the worst case, with the nominal one in brackets. Units left at a call are nominal."
        )
    if summary.has_delay(plan.scenario):
        notes.append("Times are those of the worst case, with planned ones in brackets.")
    yield Paragraph(" ".join([*notes, *[_IN_WORKBOOK] * (not each_call)]), "intro")
    levels = sorted({stop.level for route in plan.routes for stop in route.stops})
    points = {point.id: point for point in plan.scenario.points}
    rows: list[Sequence[str]] = []
    for reserve_id, name in zip(
        plan.open_reserves, summary.reserve_names(plan.scenario, plan.open_reserves), strict=True
    ):
        own = [ship for ship in ships if ship.reserve_id == reserve_id]
        rows += [(f"From {name}",)] * bool(own)
        for ship in own:
            if each_call:
                rows += _call_rows(ship, calls[ship.ship], points, levels)
            else:
                rows.append(_ship_row(ship, len(calls[ship.ship])))
    if each_call:
        units = "Units" if len(levels) == 1 else f"Units of level {' / '.join(map(str, levels))}"
        headers = ("Ship", "Load", "Calls at", "Position", units, "Arrival (h)", "To spare (h)")
        yield Table("The ships' orders.", headers, rows, "llllrrr")
    else:
        headers = ("Ship", "Load (units)", "Calls", "Round trip (nm)", "Last arrival (h)", "Least to spare (h)")
        yield Table("The ships.", headers, rows, "lrrrrr")


def _calls(stops: Sequence[DeliveryRow]) -> list[list[DeliveryRow]]:
    """Stops at one point make one call while their levels rise, so that a row never hides their order."""
    calls: list[list[DeliveryRow]] = []
    for stop in stops:
        if calls and calls[-1][-1].point_id == stop.point_id and calls[-1][-1].level < stop.level:
            calls[-1].append(stop)
        else:
            calls.append([stop])
    return calls


def _call_rows(
    ship: ShipRow, calls: Sequence[Sequence[DeliveryRow]], points: dict[str, Point], levels: Sequence[int]
) -> Iterator[Sequence[str]]:
    for order, call in enumerate(calls):
        first, units = call[0], {stop.level: summary.number(stop.units) for stop in call}
        yield (
            *(("", "") if order else (str(ship.ship), _load(ship))),
            short_name(first.point),
            _position(points[first.point_id]),
            " / ".join(units.get(level, "–") for level in levels),
            _with_planned(f"{first.slowest_h:,.1f}", f"{first.arrival_h:,.1f}"),
            _spare(min(stop.spare_h for stop in call)),
        )


def _ship_row(ship: ShipRow, calls: int) -> Sequence[str]:
    last = _with_planned(f"{ship.slowest_h:,.1f}", f"{ship.last_arrival_h:,.1f}")
    return str(ship.ship), _load(ship), f"{calls:,}", summary.number(ship.distance_nm, 0), last, _spare(ship.spare_h)


def _spare(hours: float) -> str:
    return f"{hours:,.1f}" if hours >= 0.1 else "under 0.1"


def _load(ship: ShipRow) -> str:
    return _with_planned(summary.number(ship.worst_load), summary.number(ship.load))


def _with_planned(worst: str, planned: str) -> str:
    return worst if worst == planned else f"{worst} ({planned})"


def _position(point: Point) -> str:
    """To a tenth of a minute, as on a chart."""
    position = format_position(round(point.lon * 600) / 600, round(point.lat * 600) / 600)
    return re.sub(r"(°\d\d)′", r"\1.0′", position)

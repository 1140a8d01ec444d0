"""The ships' orders in one table, as detailed as their number allows."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from dashboard.reports import summary
from dashboard.reports.exports.report.blocks import Block, Paragraph, Table, short_name
from dashboard.reports.exports.waters import channel_labels
from dashboard.reports.summary import DeliveryRow, ShipRow
from geodata.coordinates import format_position
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Point, Scenario

# About four pages.
_MOST_ROWS = 180
_IN_WORKBOOK = marked("The workbook's Ships and Deliveries sheets give every call, with its position, load and times.")


def orders(plan: Plan) -> Iterator[Block]:
    scenario, ships = plan.scenario, summary.ship_rows(plan)
    calls = {ship: _calls(list(rows)) for ship, rows in groupby(summary.delivery_rows(plan), key=lambda row: row.ship)}
    if len(ships) > _MOST_ROWS:
        too_long = tr("The orders of {ships} are too long to print.", ships=summary.craft_count(plan))
        yield Paragraph(summary.paragraph([too_long, tr(_IN_WORKBOOK)]))
        return
    each_call = sum(map(len, calls.values())) <= _MOST_ROWS
    yield Paragraph(summary.paragraph([*_how_to_read(plan), tr(_IN_WORKBOOK) * (not each_call)]), "intro")
    levels, points = list(summary.stocked_levels(plan)), {point.id: point for point in scenario.points}
    leading = [*_leading_cells(ships[0], scenario)]
    rows: list[Sequence[str]] = []
    for reserve_id, name in zip(plan.open_reserves, summary.reserve_names(scenario, plan.open_reserves), strict=True):
        own = [ship for ship in ships if ship.reserve_id == reserve_id]
        rows += [(tr("From {port}", port=name),)] * bool(own)
        for ship in own:
            lines = (
                [_call_cells(call, points, levels) for call in calls[ship.ship]]
                if each_call
                else [_ship_cells(ship, len(calls[ship.ship]))]
            )
            rows.append((*_leading_cells(ship, scenario).values(), *lines[0]))
            rows += [(*[""] * len(leading), *line) for line in lines[1:]]
            if used := channel_labels(scenario, [plan.routes[ship.ship - 1]]):
                rows.append((*[""] * len(leading), tr("By way of {channels}", channels=summary.listed(used))))
    if each_call:
        units = tr("Units of level {levels}", levels=" / ".join(map(str, levels))) if levels[1:] else tr("Units")
        headers = [tr("Calls at"), tr("Position"), units, tr("Arrival (h)"), tr("To spare (h)")]
    else:
        headers = [tr("Calls"), tr("Round trip (nm)"), tr("Last arrival (h)"), tr("Least to spare (h)")]
    sides = "l" * len(leading) + ("llrrr" if each_call else "rrrr")
    yield Table(tr("The ships' orders."), [*leading, *headers], rows, sides)


def _how_to_read(plan: Plan) -> Iterator[str]:
    if summary.uses_ready_time(plan.scenario):
        yield tr("Hours count from the alarm. Each leaves at the hour given, makes its calls in order, and returns.")
    else:
        yield tr("Every ship leaves its reserve at hour 0, makes its calls in order without waiting, and returns.")
    if summary.has_flights(plan):
        yield tr("A flight goes direct, over land and closed waters alike.")
    if summary.has_surge(plan.scenario):
        yield tr(
            "A load is that of the worst case, with the nominal one in brackets. Units left at a call are nominal."
        )
    if summary.has_delay(plan.scenario):
        yield tr("Times are those of the worst case, with planned ones in brackets.")


def _leading_cells(ship: ShipRow, scenario: Scenario) -> dict[str, str]:
    """By header, what is said once of each ship."""
    cells = {tr("Ship"): ship.title if ship.flies else str(ship.ship)}
    if summary.uses_classes(scenario):
        cells[tr("Class")] = short_name(ship.ship_class)
    if summary.uses_ready_time(scenario):
        cells[tr("Leaves (h)")] = summary.number(ship.leaves_h)
    return cells | {tr("Load"): _with_planned(summary.number(ship.worst_load), summary.number(ship.load))}


def _calls(stops: Sequence[DeliveryRow]) -> list[list[DeliveryRow]]:
    """Stops at one point make one call while their levels rise, so that a row never hides their order."""
    calls: list[list[DeliveryRow]] = []
    for stop in stops:
        if calls and calls[-1][-1].point_id == stop.point_id and calls[-1][-1].level < stop.level:
            calls[-1].append(stop)
        else:
            calls.append([stop])
    return calls


def _call_cells(call: Sequence[DeliveryRow], points: dict[str, Point], levels: Sequence[int]) -> Sequence[str]:
    first, units = call[0], {stop.level: summary.number(stop.units) for stop in call}
    return (
        short_name(first.point),
        _position(points[first.point_id]),
        "\u00a0/\u00a0".join(units.get(level, "–") for level in levels),
        _with_planned(f"{first.slowest_h:,.1f}", f"{first.arrival_h:,.1f}"),
        _spare(min(stop.spare_h for stop in call)),
    )


def _ship_cells(ship: ShipRow, calls: int) -> Sequence[str]:
    last = _with_planned(f"{ship.slowest_h:,.1f}", f"{ship.last_arrival_h:,.1f}")
    return f"{calls:,}", summary.number(ship.distance_nm, 0), last, _spare(ship.spare_h)


def _spare(hours: float) -> str:
    return f"{hours:,.1f}" if hours >= 0.1 else tr("under 0.1")


def _with_planned(worst: str, planned: str) -> str:
    return worst if worst == planned else f"{worst}\u00a0({planned})"


def _position(point: Point) -> str:
    """To a tenth of a minute, as on a chart."""
    position = format_position(round(point.lon * 600) / 600, round(point.lat * 600) / 600)
    return re.sub(r"(°\d\d)′", r"\1.0′", position)

"""The ships' orders in one table, as detailed as their number allows."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from dashboard.reports import summary
from dashboard.reports.exports.report.blocks import Block, Paragraph, short_name
from dashboard.reports.exports.waters_used import channel_labels
from dashboard.reports.plan_tables import ship_columns
from dashboard.reports.summary import DeliveryRow, ShipRow
from dashboard.reports.table import Column, Kind, Table, table_of
from geodata.coordinates import format_position
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Point

# This many rows fill about four pages.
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
    yield Paragraph(summary.paragraph([*_how_to_read(plan), "" if each_call else tr(_IN_WORKBOOK)]), "intro")
    leading = table_of(ships, _leading_columns(plan))
    columns: Sequence[Column[Any]] = _call_columns(plan) if each_call else _totals_columns(calls)
    indent = [""] * len(leading.headers)
    rows: list[Sequence[str]] = []
    for reserve_id, name in zip(plan.open_reserves, summary.reserve_names(scenario, plan.open_reserves), strict=True):
        own = [ship for ship in ships if ship.reserve_id == reserve_id]
        if own:
            rows.append((tr("From {port}", port=name),))
        for ship in own:
            first, *others = table_of(calls[ship.ship] if each_call else [ship], columns).texts
            if used := channel_labels(scenario, [plan.routes[ship.ship - 1]]):
                others.append([tr("By way of {channels}", channels=summary.listed(used))])
            rows += [(*leading.texts[ship.ship - 1], *first), *((*indent, *line) for line in others)]
    headers = [*leading.headers, *(column.heading for column in columns)]
    kinds: list[Kind] = ["text" for _ in indent]
    yield Table(headers, rows, tr("The ships' orders."), kinds + [column.kind for column in columns])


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


def _leading_columns(plan: Plan) -> list[Column[ShipRow]]:
    """What is said once of each ship."""
    every = ship_columns(plan)
    return [
        every["ship"].changed(read=lambda ship: ship.title if ship.flies else ship.ship),
        every["ship_class"].changed(read=lambda ship: short_name(ship.ship_class)),
        every["leaves_h"],
        Column(tr("Load"), lambda ship: _with_planned(ship.worst_load, ship.load, summary.number)),
    ]


def _calls(stops: Sequence[DeliveryRow]) -> list[list[DeliveryRow]]:
    """Stops at one point make one call while their levels rise, so that a row never hides their order."""
    calls: list[list[DeliveryRow]] = []
    for stop in stops:
        if calls and calls[-1][-1].point_id == stop.point_id and calls[-1][-1].level < stop.level:
            calls[-1].append(stop)
        else:
            calls.append([stop])
    return calls


def _call_columns(plan: Plan) -> list[Column[list[DeliveryRow]]]:
    levels = list(summary.stocked_levels(plan))
    points = {point.id: point for point in plan.scenario.points}

    def units(call: Sequence[DeliveryRow]) -> str:
        by_level = {stop.level: summary.number(stop.units) for stop in call}
        return "\u00a0/\u00a0".join(by_level.get(level, "–") for level in levels)

    of_levels = tr("Units of level {levels}", levels=" / ".join(map(str, levels)))
    return [
        Column(tr("Calls at"), lambda call: short_name(call[0].point)),
        Column(tr("Position"), lambda call: _position(points[call[0].point_id])),
        Column(of_levels if len(levels) > 1 else tr("Units"), units, "figure"),
        Column(tr("Arrival (h)"), lambda call: _with_planned(call[0].slowest_h, call[0].arrival_h), "figure"),
        Column(tr("To spare (h)"), lambda call: _spare(min(stop.spare_h for stop in call)), "figure"),
    ]


def _totals_columns(calls: dict[int, list[list[DeliveryRow]]]) -> list[Column[ShipRow]]:
    return [
        Column(tr("Calls"), lambda ship: len(calls[ship.ship]), "figure"),
        Column(tr("Round trip (nm)"), "distance_nm", "whole"),
        Column(tr("Last arrival (h)"), lambda ship: _with_planned(ship.slowest_h, ship.last_arrival_h), "figure"),
        Column(tr("Least to spare (h)"), lambda ship: _spare(ship.spare_h), "figure"),
    ]


def _spare(hours: float) -> str:
    return f"{hours:,.1f}" if hours >= 0.1 else tr("under 0.1")


def _with_planned(worst: float, planned: float, write: Callable[[float], str] = "{:,.1f}".format) -> str:
    return write(worst) if write(worst) == write(planned) else f"{write(worst)}\u00a0({write(planned)})"


def _position(point: Point) -> str:
    """To a tenth of a minute, as on a chart."""
    position = format_position(round(point.lon * 600) / 600, round(point.lat * 600) / 600)
    return re.sub(r"(°\d\d)′", r"\1.0′", position)

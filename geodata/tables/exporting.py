"""A scenario's lists as tables that read back without loss, and templates of the same form."""

from typing import Any, NamedTuple

from geodata.tables.choices import Kind
from geodata.tables.writing import csv_bytes, workbook_bytes
from memd_core.scenario import Demand, Point, Reserve, Scenario

KINDS: tuple[Kind, ...] = ("reserves", "points")

_SITE_FIELDS = ("id", "name", "lat", "lon")
_RESERVE_FIELDS = (*_SITE_FIELDS, "build_cost", "status", "stock", "max_ships")
_POINT_FIELDS = (*_SITE_FIELDS, "severity")
_DEMAND_FIELDS = ("units", "expected_h", "latest_h")


class Listing(NamedTuple):
    """Headers are the keys of the fields; a blank cell is None."""

    headers: list[str]
    rows: list[list[Any]]


def headers_of(scenario: Scenario, kind: Kind) -> list[str]:
    """The fields of a list, with those of each of the scenario's levels."""
    per_level, levels = ("unit_cost",) if kind == "reserves" else _DEMAND_FIELDS, range(1, len(scenario.levels) + 1)
    return [*_own_fields(scenario, kind), *(f"{key}_{level}" for level in levels for key in per_level)]


def _own_fields(scenario: Scenario, kind: Kind) -> list[str]:
    """Approaches and weights have a column only in a case that uses them."""
    if kind == "reserves":
        return [*_RESERVE_FIELDS, *["approach_nm"] * any(each.approach_nm is not None for each in scenario.reserves)]
    return [*_POINT_FIELDS, *["weight"] * any(point.weight != 1 for point in scenario.points)]


def listing(scenario: Scenario, kind: Kind) -> Listing:
    """One row for each reserve or point."""
    levels, fields = range(1, len(scenario.levels) + 1), _own_fields(scenario, kind)
    if kind == "reserves":
        return Listing(
            headers_of(scenario, kind),
            [
                [*(getattr(reserve, key) for key in fields), *(reserve.unit_costs or [None] * len(levels))]
                for reserve in scenario.reserves
            ],
        )
    rows = []
    for point in scenario.points:
        demands = {demand.level: demand for demand in point.demands}
        by_level = (getattr(demands.get(level), key, None) for level in levels for key in _DEMAND_FIELDS)
        rows.append([*(getattr(point, key) for key in fields), *by_level])
    return Listing(headers_of(scenario, kind), rows)


def table_csv(scenario: Scenario, kind: Kind) -> bytes:
    """One list as a CSV file."""
    return csv_bytes(*listing(scenario, kind))


def tables_workbook(scenario: Scenario) -> bytes:
    """Both lists, a sheet each."""
    return workbook_bytes({kind.capitalize(): listing(scenario, kind) for kind in KINDS})


def template(scenario: Scenario) -> Scenario:
    """The scenario's levels with two example rows of each kind, to export and fill in."""
    demands = tuple(
        Demand(level=level, units=5, expected_h=2 * level, latest_h=4 + 4 * level)
        for level in range(1, len(scenario.levels) + 1)
    )
    return scenario.changed(
        distance={},
        reserves=[
            Reserve(id="R1", name="Example port", lat=39.907, lon=119.607, build_cost=200_000),
            Reserve(
                id="R2", name="Example with limits", lat=38.929, lon=121.655, build_cost=180_000, stock=300, max_ships=8
            ),
        ],
        points=[
            Point(id="P1", name="Example point", lat=38.872, lon=119.228, severity="General", demands=demands),
            Point(id="P2", name="Example of one level", lat=38.75, lon=120.5, severity="Small", demands=demands[:1]),
        ],
    )

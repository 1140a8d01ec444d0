"""A scenario's lists as tables that read back without loss, and templates of the same form."""

from collections.abc import Collection
from typing import Any, NamedTuple

from geodata.preset_names import with_translated_names
from geodata.tables.amounts import MONEY
from geodata.tables.choices import Kind
from geodata.tables.headers import split_key
from geodata.tables.labels import header_of
from geodata.tables.ships import ships_text
from geodata.tables.writing import csv_bytes, workbook_bytes
from memd_core.fleet import ShipClass
from memd_core.language import language, tr
from memd_core.scenario import Demand, Point, Reserve, Scenario

KINDS: tuple[Kind, ...] = ("reserves", "points")
ALL_KINDS: tuple[Kind, ...] = (*KINDS, "classes")
# With the value that means that they are not used. They have a column only in a case that uses them.
OPTIONAL: dict[Kind, dict[str, object]] = {
    "reserves": {"approach_nm": None, "ready_h": 0, "ships": None},
    "points": {"weight": 1},
    "classes": {},
}

_SITE_FIELDS = ("id", "name", "lat", "lon")
_FIELDS = {
    "reserves": (*_SITE_FIELDS, "build_cost", "status", "stock", "max_ships"),
    "points": (*_SITE_FIELDS, "severity"),
    "classes": tuple(ShipClass.model_fields),
}
_PER_LEVEL = {"reserves": ("unit_cost",), "points": ("units", "expected_h", "latest_h"), "classes": ()}
# Like the headers, these are part of the file format.
_CHINESE_TITLES = {"reserves": "储备库", "points": "事故点", "classes": "船型"}
_CHINESE_CELLS = {"candidate": "候选", "open": "必选", "closed": "排除", "yes": "是", "no": "否"}


class Listing(NamedTuple):
    """A blank cell is None."""

    headers: list[str]
    rows: list[list[Any]]


def keys_of(scenario: Scenario, kind: Kind, also: Collection[str] = ()) -> list[str]:
    """The fields of a list, with those of each level. Optional ones named in `also` are there even if unused."""
    optional = [
        key
        for key, unused in OPTIONAL[kind].items()
        if key in also or any(getattr(site, key) != unused for site in getattr(scenario, kind))
    ]
    levels = range(1, len(scenario.levels) + 1)
    return [*_FIELDS[kind], *optional, *(f"{key}_{level}" for level in levels for key in _PER_LEVEL[kind])]


def listing(scenario: Scenario, kind: Kind, also: Collection[str] = ()) -> Listing:
    """One row for each reserve, point or class, under the keys of the fields."""
    keys = keys_of(scenario, kind, also)
    return Listing(keys, [[_value(each, key) for key in keys] for each in getattr(scenario, kind)])


def _value(listed: Any, key: str) -> Any:
    field, level = split_key(key)
    if level and field == "unit_cost":
        return listed.unit_costs and listed.unit_costs[level - 1]
    if level:
        return next((getattr(demand, field) for demand in listed.demands if demand.level == level), None)
    if key == "flies":
        return "yes" if listed.flies else "no"
    return ships_text(listed.ships) if key == "ships" else getattr(listed, key)


def written(scenario: Scenario, kind: Kind, labelled: bool = False) -> Listing:
    """The listing as a file has it, in the present language. `labelled` headers are for people."""
    keys, rows = listing(with_translated_names(scenario), kind)
    headers = [header_of(key, labelled) for key in keys]
    for column, key in enumerate(keys):
        if labelled and scenario.currency and split_key(key)[0] in MONEY:
            headers[column] += f"（{scenario.currency}）" if language() == "zh" else f" ({scenario.currency})"
        for row in rows if key in ("status", "flies") and language() == "zh" else ():
            row[column] = _CHINESE_CELLS[row[column]]
    return Listing(headers, rows)


def input_tables(scenario: Scenario, labelled: bool = False) -> dict[str, Listing]:
    """Each list by its sheet's title. A case with one class has no sheet of classes."""
    kinds = ALL_KINDS if scenario.ship_classes else KINDS
    titles = _CHINESE_TITLES if language() == "zh" else {kind: kind.capitalize() for kind in kinds}
    return {titles[kind]: written(scenario, kind, labelled) for kind in kinds}


def table_csv(scenario: Scenario, kind: Kind) -> bytes:
    """One list as a CSV file."""
    return csv_bytes(*written(scenario, kind))


def tables_workbook(scenario: Scenario) -> bytes:
    """The lists, a sheet each."""
    return workbook_bytes(input_tables(scenario))


def template(scenario: Scenario) -> Scenario:
    """The scenario's levels with two example rows of each kind, to export and fill in."""
    demands = tuple(
        Demand(level=level, units=5, expected_h=2 * level, latest_h=4 + 4 * level)
        for level in range(1, len(scenario.levels) + 1)
    )
    return scenario.changed(
        distance={},
        reserves=[
            Reserve(id="R1", name=tr("Example port"), lat=39.907, lon=119.607, build_cost=200_000),
            Reserve(
                id="R2",
                name=tr("Example with limits"),
                lat=38.929,
                lon=121.655,
                build_cost=180_000,
                stock=300,
                max_ships=8,
            ),
        ],
        points=[
            Point(id="P1", name=tr("Example point"), lat=38.872, lon=119.228, demands=demands),
            Point(id="P2", name=tr("Example of one level"), lat=38.75, lon=120.5, demands=demands[:1]),
        ],
    )

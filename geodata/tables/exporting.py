"""A scenario's lists as tables that read back without loss, and templates of the same form."""

from collections.abc import Collection
from typing import Any, NamedTuple

from geodata.preset_names import with_translated_names
from geodata.tables.choices import Kind
from geodata.tables.declarations import LISTS
from geodata.tables.labels import field_of, header_of
from geodata.tables.ships import ships_text
from geodata.tables.writing import csv_bytes, workbook_bytes
from memd_core.language import language, tr
from memd_core.scenario import Demand, Point, Reserve, Scenario


class Listing(NamedTuple):
    """A blank cell is None."""

    headers: list[str]
    rows: list[list[Any]]


def keys_of(scenario: Scenario, kind: Kind, also: Collection[str] = ()) -> list[str]:
    """The fields of a list, with those of each level. Optional ones named in `also` are there even if unused."""
    declared = LISTS[kind]
    shown = [
        field for field in declared.fields if field.key in also or declared.is_shown(field, getattr(scenario, kind))
    ]
    levels = range(1, len(scenario.levels) + 1)
    by_level = [f"{field.key}_{level}" for level in levels for field in shown if field.level_label]
    return [*(field.key for field in shown if not field.level_label), *by_level]


def listing(scenario: Scenario, kind: Kind, also: Collection[str] = ()) -> Listing:
    """One row for each reserve, point or class, under the keys of the fields. Choices are in the present language."""
    keys = keys_of(scenario, kind, also)
    return Listing(keys, [[cell_of(each, key) for key in keys] for each in getattr(scenario, kind)])


def cell_of(row: Any, key: str) -> Any:
    """What a reserve, point or class has in one column: a number, a text, or None for a blank."""
    field, level = field_of(key)
    value = getattr(row, field.attribute)
    if field.kept_in == "demands":
        return next((getattr(demand, field.key) for demand in value if demand.level == level), None)
    if level:
        return value and value[level - 1]
    if field.options:
        return field.option_of(value).word
    if field.type == "months":
        return "; ".join(map(str, value)) or None
    return ships_text(value) if field.type == "craft" else value


def written(scenario: Scenario, kind: Kind, labelled: bool = False) -> Listing:
    """The listing as a file has it, in the present language. `labelled` headers are for people."""
    keys, rows = listing(with_translated_names(scenario), kind)
    headers = [header_of(key, labelled) for key in keys]
    for column, key in enumerate(keys):
        if labelled and scenario.currency and field_of(key)[0].type == "money":
            headers[column] += f"（{scenario.currency}）" if language() == "zh" else f" ({scenario.currency})"
    return Listing(headers, rows)


def input_tables(scenario: Scenario, labelled: bool = False) -> dict[str, Listing]:
    """Each list by its sheet's title. A case with one class has no sheet of classes."""
    return {
        declared.chinese if language() == "zh" else kind.capitalize(): written(scenario, kind, labelled)
        for kind, declared in LISTS.items()
        if kind != "classes" or scenario.ship_classes
    }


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

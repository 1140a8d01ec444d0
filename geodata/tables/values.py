"""The values that a row gives for the declared fields of its list."""

from collections.abc import Mapping
from typing import Any

from geodata.coordinates import quoted
from geodata.tables.amounts import AmountColumn
from geodata.tables.dates import months_in
from geodata.tables.fields import FieldList
from geodata.tables.headers import folded, is_blank, split_key
from geodata.tables.sheet import Row
from geodata.tables.ships import parse_ships
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.scenario import Scenario


def values_in(
    row: Row,
    declared: FieldList,
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    base: Scenario,
    causes: list[str],
) -> dict[str, Any]:
    """By attribute, all but the id, name, position and demands. Blank cells are left out. Bad ones add to `causes`."""
    values: dict[str, Any] = {}
    for field in declared.all_own_fields:
        cell = row.cell(columns.get(field.key))
        if field.type == "text" and cell:
            values[field.key] = str(cell)
        elif is_blank(cell):
            continue
        elif field.is_number:
            values[field.key] = amounts[field.key].read(row, causes)
        elif field.type in ("craft", "months"):
            try:
                values[field.key] = parse_ships(cell, base.classes) if field.type == "craft" else months_in(cell)
            except InputError as error:
                causes += error.problems
        elif option := field.option_named(folded(cell)):
            values[field.key] = option.value
        else:
            causes.append(tr(field.refusal, cell=quoted(cell)))
    for field in declared.level_lists:
        read = {split_key(key)[1]: each.read(row, causes) for key, each in amounts.items() if each.field == field.key}
        if given := {level: value for level, value in read.items() if value is not None}:
            levels = range(1, max([len(base.levels), *filter(None, given)]) + 1)
            # A column that names no level serves every level.
            values[field.attribute] = [given.get(level, given.get(None)) for level in levels]
    return values

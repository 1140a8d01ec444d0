"""Needs: the small table that turns accidents into demands. For each level, the last row that holds applies."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from geodata.coordinates import quoted
from geodata.tables.amounts import amount_columns
from geodata.tables.choices import Defaults, Findings
from geodata.tables.conditions import ColumnValues, parse_condition
from geodata.tables.headers import folded, is_blank, level_in
from geodata.tables.layout import table_in
from geodata.tables.phrases import listed
from geodata.tables.sheet import Number, Sheet
from memd_core.errors import InputError
from memd_core.incidents import Incidents, Need
from memd_core.language import tr
from memd_core.scenario import Demand, Scenario
from memd_core.validation import errors_at, located

# What an incident keeps, and so what a condition can name once the file is gone.
KEPT = ("kind", "size", "time", "wind_kn", "id", "name", "lat", "lon")

_WHEN = ("when", "condition", "if", "where", "条件", "适用条件")
_MOST_NEEDS = 200


class Applied(NamedTuple):
    """The demands of each incident, and the number of incidents to which each need applies."""

    demands: list[tuple[Demand, ...]]
    caught: list[int]


def read_needs(sheet: Sheet, base: Scenario) -> tuple[Need, ...]:
    """The sheet's rows, or an InputError that names each bad one."""
    names = tuple(level.name for level in base.levels)
    if sheet.headers is None and sheet.rows:
        # A first need with a blank condition would pass for a second row of the header.
        top = next((at for at, row in enumerate(sheet.rows) if set(map(folded, row.cells)) & set(_WHEN)), 0)
        sheet = replace(sheet, headers=sheet.rows[top].cells, rows=sheet.rows[top + 1 :])
    table = table_in(sheet, "points", names)
    columns = {meaning.key: column for column, meaning in enumerate(table.meanings) if meaning}
    columns = {key: column for key, column in columns.items() if key in Demand.model_fields}
    when = next((column for column, header in enumerate(table.headers) if folded(header) in _WHEN), None)
    if when is None or not {"units", "latest_h"} <= columns.keys():
        raise InputError(
            tr(
                "needs have the columns when, level, units, expected_h and latest_h, but these are: {headers}.",
                headers=listed(table.headers),
            )
        )
    if not 0 < len(table.rows) <= _MOST_NEEDS:
        raise InputError(tr("needs take from 1 to {most} rows.", most=_MOST_NEEDS))
    findings = Findings(sheet.line_word)
    amounts = amount_columns(table, columns, sheet.usual_decimal_mark, base.currency, findings)
    needs, problems = [], []
    for row in table.rows:
        causes = [row.problem] if row.problem else []
        values = {key: value for key, each in amounts.items() if (value := each.read(row, causes)) is not None}
        values.setdefault("expected_h", min(Defaults().expected_h, values.get("latest_h", 0.0)))
        cell = row.cell(columns.get("level"))
        if not (level := 1 if is_blank(cell) else level_in(cell, names)):
            causes.append(
                tr("level {cell} is neither a number from 1 nor the name of one of the levels.", cell=quoted(cell))
            )
        try:
            if row.cell(when):
                parse_condition(row.cell(when))
            if not causes:
                needs.append(Need.from_data({**values, "level": level, "when": str(row.cell(when))}))
        except InputError as error:
            causes += error.problems
        problems += [located(findings.place(row.line), cause) for cause in causes]
    if problems:
        raise InputError(*problems)
    return tuple(needs)


def apply_needs(
    needs: Sequence[Need], count: int, headers: Sequence[str], values_of: Callable[[str], ColumnValues], order: str = ""
) -> Applied:
    """`values_of` gives a column of the `count` incidents by its header. `order` is that of day and month."""
    levels = sorted({need.level for need in needs})
    applying = np.full((count, len(levels)), -1)
    for number, need in enumerate(needs):
        holds = np.ones(count, dtype=bool)
        if need.when:
            with errors_at(tr("the need for {when}", when=quoted(need.when))):
                condition = parse_condition(need.when, headers)
                values = values_of(condition.header)
                meeting = values.meeting(condition, order or values.orders[0])
            holds = np.fromiter(map(meeting.__contains__, values.cells), dtype=bool, count=count)
        applying[holds, levels.index(need.level)] = number

    @cache
    def demands_of(*numbers: int) -> tuple[Demand, ...]:
        chosen = (needs[number] for number in numbers if number >= 0)
        return tuple(Demand(**need.model_dump(exclude={"when"})) for need in chosen if need.units)

    caught = np.bincount(applying[applying >= 0], minlength=len(needs))
    return Applied([demands_of(*numbers) for numbers in applying.tolist()], caught.tolist())


def kept_values(key: str, incidents: Iterable[Mapping[str, Any]]) -> ColumnValues:
    """One field of the incidents, as a column of a table."""
    if key not in KEPT:
        raise InputError(
            tr("there is no column {name}. The columns are: {headers}.", name=quoted(key), headers=", ".join(KEPT))
        )
    values = (each.get(key) for each in incidents)
    cells = [Number(value) if isinstance(value, float) else str(value or "") for value in values]
    return ColumnValues(key, cells, ".", ".", None)


@lru_cache(maxsize=2)
def applied_to_dated(needs: tuple[Need, ...], incidents: Incidents) -> Applied:
    """A design incident keeps its own demands, so it is not among these."""
    dated = [vars(each) for each in incidents if each.time]
    return apply_needs(needs, len(dated), KEPT, cache(lambda header: kept_values(header.lower(), dated)))


def with_needs(scenario: Scenario, needs: tuple[Need, ...]) -> Scenario:
    """The dated incidents get their demands from these needs. A figure that was not changed stays assumed."""
    if (level := max(need.level for need in needs)) > len(scenario.levels):
        raise InputError(tr("there is no level {level}. Add it to the levels first.", level=level))
    demands = iter(applied_to_dated(needs, scenario.incidents).demands)
    incidents = [
        each.model_copy(update={"demands": next(demands)}) if each.time else each for each in scenario.incidents
    ]
    return scenario.changed(incidents=Incidents(incidents), incident_list=scenario.incident_list.changed(needs=needs))

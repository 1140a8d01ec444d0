"""Accident points from rows, whether a row holds a whole point or one delivery."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from geodata.coordinates import quoted
from geodata.tables.amounts import AmountColumn
from geodata.tables.choices import Findings
from geodata.tables.declarations import FIELDS, POINTS
from geodata.tables.entries import Entry
from geodata.tables.headers import is_blank, level_in, split_key
from geodata.tables.phrases import listed
from geodata.tables.values import values_in
from memd_core.language import Language, language, marked, tr
from memd_core.limits import MAX_LEVELS
from memd_core.scenario import Demand, Point, Scenario

_SAME_PLACE_DEG = 1e-6
_WINDOW = ("expected_h", "latest_h")
# Most rows of a long list have the same few demands.
_shared_demand = lru_cache(Demand)


def points_of(
    entries: Sequence[Entry],
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    base: Scenario,
    findings: Findings,
) -> list[Point]:
    """The points of the good rows. A bad row gets its causes."""
    level_names = tuple(level.name for level in base.levels)
    of_demands = {key: reader for key, reader in amounts.items() if FIELDS[reader.field].kept_in == "demands"}
    if not any(split_key(key)[0] == "units" for key in amounts):
        by_level = marked("There is no demand column, so each row needs the default: {units:g} units.")
        plain = marked("There is no demand column, so each row needs the default: {units:g} units of level 1.")
        message = by_level if "level" in columns else plain
        findings.notify(message, units=findings.choices.defaults.units)
    elif "units" in amounts and "level" not in columns and len(level_names) > 1:
        findings.notify("{header} names no level, so it was read as level 1.", header=quoted(amounts["units"].header))
    firsts: dict[str, Entry] = {}
    values: dict[str, dict[str, Any]] = {}
    demands: dict[str, dict[int, tuple[Demand, int]]] = {}
    for entry in entries:
        if entry.row.problem:
            continue
        given = values_in(entry.row, POINTS, columns, amounts, base, entry.causes)
        own = demands_in(entry, columns.get("level"), of_demands, level_names, findings)
        if entry.id in firsts and entry.position:
            check_repeat(entry, firsts[entry.id], "level" in columns, findings)
            for demand in own if not entry.causes else ():
                if earlier := demands[entry.id].get(demand.level):
                    message = marked("level {level} of {id} is also on {place}.")
                    entry.causes.append(
                        tr(message, level=demand.level, id=quoted(entry.id), place=findings.place(earlier[1]))
                    )
        if not entry.causes:
            firsts.setdefault(entry.id, entry)
            values.setdefault(entry.id, given)
            demands.setdefault(entry.id, {}).update({demand.level: (demand, entry.row.line) for demand in own})
    points = []
    for entry in firsts.values():
        ordered = [demand for _, (demand, _) in sorted(demands[entry.id].items())]
        if not any(demand.units for demand in ordered):
            findings.notify_row(entry.row.line, "no demand, so drawn but not visited.")
        points.append(Point.from_data({**entry.site_fields(), **values[entry.id], "demands": ordered}))
    return points


def check_repeat(entry: Entry, first: Entry, by_delivery: bool, findings: Findings) -> None:
    """An id may come again only for another delivery to the same place."""
    apart = (abs(here - there) for here, there in zip(entry.position or (), first.position or (), strict=True))
    if max(apart) > _SAME_PLACE_DEG:
        message = marked("duplicate id: {id} is already used on {place}, at a different place.")
        entry.causes.append(tr(message, id=quoted(entry.id), place=findings.place(first.row.line)))
    elif not by_delivery:
        entry.causes.append(findings.duplicate(entry.id, first.row.line))


def demands_in(
    entry: Entry,
    level_column: int | None,
    amounts: Mapping[str, AmountColumn],
    level_names: tuple[str, ...],
    findings: Findings,
) -> list[Demand]:
    causes_before = len(entry.causes)
    values = {key: reader.read(entry.row, entry.causes) for key, reader in amounts.items()}
    demands = []
    for key, units in _units(entry, values, findings).items():
        if units is None or len(entry.causes) > causes_before:
            continue
        level = split_key(key)[1]
        if level is None and units:
            level = _level(entry, level_column, level_names, findings)
        # A window column that names no level serves every level.
        expected, latest = (
            values.get(end) if (own := values.get(f"{end}_{level}")) is None else own for end in _WINDOW
        )
        # Only in our own export does a zero keep its window, so that nothing is lost on the way back.
        kept = units or (key in amounts and amounts[key].ours and latest)
        if level is not None and kept and (demand := _demand(entry, level, units, expected, latest, findings)):
            demands.append(demand)
    return demands


def _units(entry: Entry, values: Mapping[str, float | None], findings: Findings) -> dict[str, float | None]:
    """The row's units by key. The default stands in if no column gives units, or if the row gives only windows."""
    default = findings.choices.defaults.units
    units = {key: value for key, value in values.items() if split_key(key)[0] == "units"}
    if any(value is not None for value in units.values()):
        return units
    with_window = [key for key in units if any(values.get(key.replace("units", end)) for end in _WINDOW)]
    if with_window:
        findings.notify_row(
            entry.row.line, "a window but no demand is given, so the default is used: {units:g} units.", units=default
        )
    if with_window or not units:
        findings.use_default("units", entry.id, default)
    return dict.fromkeys(with_window if units else ["units"], default)


def _level(entry: Entry, column: int | None, level_names: tuple[str, ...], findings: Findings) -> int | None:
    cell = entry.row.cell(column)
    if is_blank(cell):
        if column is not None:
            findings.notify_row(entry.row.line, "no level is given, so level 1 is used.")
        return 1
    level = level_in(cell, level_names)
    if not level:
        entry.causes.append(
            tr("level {cell} is neither a number from 1 nor the name of one of the levels.", cell=quoted(cell))
        )
    return level or None


def _demand(
    entry: Entry, level: int, units: float, expected: float | None, latest: float | None, findings: Findings
) -> Demand | None:
    defaults = findings.choices.defaults
    if level > MAX_LEVELS:
        entry.causes.append(tr("level {level} is past the limit of {limit} levels.", level=level, limit=MAX_LEVELS))
        return None
    default_expected = default_latest = None
    if expected is None:
        expected = default_expected = defaults.expected_h if latest is None else min(defaults.expected_h, latest)
        findings.use_default("expected_h", entry.id, expected)
    if latest is None:
        latest = default_latest = max(defaults.latest_h, expected)
        findings.use_default("latest_h", entry.id, latest)
    if stated := _stated(default_expected, default_latest, language()):
        message = marked("the time window is not given in full, so the default is used: {stated}.")
        findings.notify_row(entry.row.line, message, stated=stated)
    if latest < expected:
        message = marked("level {level}: the latest time ({latest:g} h) is before the expected time ({expected:g} h).")
        entry.causes.append(tr(message, level=level, latest=latest, expected=expected))
        return None
    return _shared_demand(level=level, units=units, expected_h=expected, latest_h=latest)


@lru_cache
def _stated(expected: float | None, latest: float | None, _: Language) -> str:
    ends = ((marked("expected at {hours:g} h"), expected), (marked("latest at {hours:g} h"), latest))
    return listed([tr(message, hours=hours) for message, hours in ends if hours is not None])

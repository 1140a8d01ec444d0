"""Accident points from rows, whether a row holds a whole point or one delivery."""

from collections.abc import Mapping, Sequence

from geodata.coordinates import quoted
from geodata.tables.amounts import AmountColumn
from geodata.tables.choices import Defaults, Findings
from geodata.tables.entries import Entry
from geodata.tables.headers import is_blank, level_in, split_key
from geodata.tables.wording import listed
from memd_core.language import marked, tr
from memd_core.limits import MAX_LEVELS
from memd_core.scenario import Demand, Point

_SAME_PLACE_DEG = 1e-6


def points_of(
    entries: Sequence[Entry],
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    level_names: tuple[str, ...],
    defaults: Defaults,
    findings: Findings,
) -> list[Point]:
    """The points of the good rows. A bad row gets its causes."""
    if not any(split_key(key)[0] == "units" for key in amounts):
        by_level = marked("There is no demand column, so each row needs the default: {units:g} units.")
        plain = marked("There is no demand column, so each row needs the default: {units:g} units of level 1.")
        message = by_level if "level" in columns else plain
        findings.notices.append(tr(message, units=defaults.units))
    elif "units" in amounts and "level" not in columns and len(level_names) > 1:
        findings.notices.append(
            tr("{header} names no level, so it was read as level 1.", header=quoted(amounts["units"].header))
        )
    firsts: dict[str, Entry] = {}
    demands: dict[str, dict[int, tuple[Demand, int]]] = {}
    for entry in entries:
        own = _demands(entry, columns, amounts, level_names, defaults, findings)
        if entry.id in firsts and entry.position:
            entry.causes += _clashes(entry, firsts[entry.id], own, demands[entry.id], "level" in columns, findings)
        if not entry.causes:
            firsts.setdefault(entry.id, entry)
            demands.setdefault(entry.id, {}).update({demand.level: (demand, entry.row.line) for demand in own})
    points = []
    for entry in firsts.values():
        ordered = [demand for _, (demand, _) in sorted(demands[entry.id].items())]
        if not any(demand.units for demand in ordered):
            findings.note(entry.row.line, tr("no demand, so drawn but not visited."))
        fields = {**entry.site_fields(), "severity": str(entry.row.cell(columns.get("severity"))), "demands": ordered}
        if "weight" in amounts and (weight := amounts["weight"].read(entry.row, entry.causes)) is not None:
            fields["weight"] = weight
        points.append(Point.from_data(fields))
    return points


def _clashes(
    entry: Entry,
    first: Entry,
    own: Sequence[Demand],
    earlier: Mapping[int, tuple[Demand, int]],
    by_delivery: bool,
    findings: Findings,
) -> list[str]:
    apart = (abs(here - there) for here, there in zip(entry.position or (), first.position or (), strict=True))
    if max(apart) > _SAME_PLACE_DEG:
        return [
            tr(
                "duplicate id: {id} is already used on {place}, at a different place.",
                id=quoted(entry.id),
                place=findings.place(first.row.line),
            )
        ]
    if not by_delivery:
        return [findings.duplicate(entry.id, first.row.line)]
    return [
        tr(
            "level {level} of {id} is also on {place}.",
            level=demand.level,
            id=quoted(entry.id),
            place=findings.place(earlier[demand.level][1]),
        )
        for demand in own
        if demand.level in earlier
    ]


def _demands(
    entry: Entry,
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    level_names: tuple[str, ...],
    defaults: Defaults,
    findings: Findings,
) -> list[Demand]:
    if entry.row.problem:
        return []
    causes_before = len(entry.causes)
    values = {key: reader.read(entry.row, entry.causes) for key, reader in amounts.items()}
    if not any(split_key(key)[0] == "units" for key in amounts):
        values["units"] = defaults.units
        findings.use_default("units", entry.id, defaults.units)
    elif all(values[key] is None for key in values if split_key(key)[0] == "units"):
        _default_units_for_windows(entry, values, defaults, findings)
    demands = []
    for key, units in values.items():
        field, level = split_key(key)
        if field != "units" or units is None or len(entry.causes) > causes_before:
            continue
        if level is None and units:
            level = _level(entry, columns.get("level"), level_names, findings)
        # A window column that names no level serves every level.
        own_window = (values.get(f"{end}_{level}") for end in ("expected_h", "latest_h"))
        expected, latest = (
            values.get(end) if hours is None else hours
            for end, hours in zip(("expected_h", "latest_h"), own_window, strict=True)
        )
        # Only in our own export does a zero keep its window, so that nothing is lost on the way back.
        kept = units or (key in amounts and amounts[key].ours and latest)
        if (
            level is not None
            and kept
            and (demand := _demand(entry, level, units, expected, latest, defaults, findings))
        ):
            demands.append(demand)
    return demands


def _default_units_for_windows(
    entry: Entry, values: dict[str, float | None], defaults: Defaults, findings: Findings
) -> None:
    for key in [key for key in values if split_key(key)[0] == "units"]:
        if any(values.get(key.replace("units", end)) for end in ("expected_h", "latest_h")):
            values[key] = defaults.units
            findings.use_default("units", entry.id, defaults.units)
            findings.note(
                entry.row.line,
                tr("a window but no demand is given, so the default is used: {units:g} units.", units=defaults.units),
            )


def _level(entry: Entry, column: int | None, level_names: tuple[str, ...], findings: Findings) -> int | None:
    cell = entry.row.cell(column)
    if is_blank(cell):
        if column is not None:
            findings.note(entry.row.line, tr("no level is given, so level 1 is used."))
        return 1
    level = level_in(cell, level_names)
    if not level:
        entry.causes.append(
            tr("level {cell} is neither a number from 1 nor the name of one of the levels.", cell=quoted(cell))
        )
    return level or None


def _demand(
    entry: Entry,
    level: int,
    units: float,
    expected: float | None,
    latest: float | None,
    defaults: Defaults,
    findings: Findings,
) -> Demand | None:
    if level > MAX_LEVELS:
        entry.causes.append(tr("level {level} is past the limit of {limit} levels.", level=level, limit=MAX_LEVELS))
        return None
    stated = []
    if expected is None:
        expected = defaults.expected_h if latest is None else min(defaults.expected_h, latest)
        findings.use_default("expected_h", entry.id, expected)
        stated.append(tr("expected at {hours:g} h", hours=expected))
    if latest is None:
        latest = max(defaults.latest_h, expected)
        findings.use_default("latest_h", entry.id, latest)
        stated.append(tr("latest at {hours:g} h", hours=latest))
    if stated:
        findings.note(
            entry.row.line,
            tr("the time window is not given in full, so the default is used: {stated}.", stated=listed(stated)),
        )
    if latest < expected:
        entry.causes.append(
            tr(
                "level {level}: the latest time ({latest:g} h) is before the expected time ({expected:g} h).",
                level=level,
                latest=latest,
                expected=expected,
            )
        )
        return None
    return Demand(level=level, units=units, expected_h=expected, latest_h=latest)

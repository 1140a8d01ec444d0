"""Classes of craft from rows, and putting them into a scenario. The row whose id is "standard" is its `fleet`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from geodata.coordinates import quoted
from geodata.tables import vocabulary
from geodata.tables.amounts import AmountColumn
from geodata.tables.choices import BadRow, Findings
from geodata.tables.declarations import CLASSES, FIELDS
from geodata.tables.entries import RULE
from geodata.tables.headers import folded, names_aircraft, words_of
from geodata.tables.layout import InputTable
from geodata.tables.phrases import listed, sentences
from geodata.tables.sheet import Row
from geodata.tables.values import values_in
from memd_core.fleet import STANDARD, Fleet, ShipClass
from memd_core.language import marked, tr
from memd_core.limits import TOLERANCE
from memd_core.scenario import Scenario

_REQUIRED = {
    "capacity": marked("the capacity must be given, and be more than 0."),
    "speed_kn": marked("the speed must be given, and be more than 0."),
}
_COSTS = {
    "dispatch_cost": marked("no cost to send it is given, so that of the standard class is used: {cost:,.12g}."),
    "cost_per_nm": marked("no cost a mile is given, so that of the standard class is used: {cost:,.12g}."),
}


def setting_key(class_id: str, field: str) -> str:
    """The dotted key of one of a class's figures."""
    return f"fleet.{field}" if class_id == STANDARD else f"ship_classes.{class_id}.{field}"


def class_rows(table: InputTable, columns: Mapping[str, int], findings: Findings) -> list[Row]:
    """The table's rows without repeated headers, rules, totals and footnotes."""
    headers = {row.cells for row in table.header_rows}
    kept = []
    for row in table.rows:
        if row.cells in headers or all(map(RULE.fullmatch, row.cells)):
            continue
        first, *others = filter(None, row.cells)
        if folded(first) in vocabulary.TOTALS:
            findings.notify_row(row.line, "left out as a row of totals.")
        elif table.header_rows and not others and (len(first.split()) > 3 or set(first) & set(":：。")):
            findings.notify_row(row.line, "left out as a note: {cell}.", cell=quoted(first))
        else:
            kept.append(row)
    return kept


def classes_of(
    rows: Sequence[Row],
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    base: Scenario,
    findings: Findings,
) -> dict[int, ShipClass]:
    """The class of each good row, by line. The others go to `findings.bad_rows`."""
    standard = base.fleet.as_class()
    lines: dict[str, int] = {}
    classes = {}
    by_type = any(names_aircraft(row.cell(columns.get("flies"))) for row in rows)
    # The standard class lends its costs to the others, so it is read first.
    for row in sorted(rows, key=lambda row: _id_of(row, columns) != STANDARD):
        class_id = _id_of(row, columns)
        causes = [row.problem] if row.problem else []
        fields = {} if causes else _fields(row, columns, amounts, base, causes, by_type)
        if not class_id and not row.problem:
            causes.append(tr("the class has neither an id nor a name."))
        elif class_id in lines:
            causes.append(findings.duplicate(class_id, lines[class_id]))
        if causes:
            findings.bad_rows = sorted([*findings.bad_rows, BadRow(row.line, sentences(causes))])
            continue
        lines[class_id] = row.line
        findings.ids[row.line] = quoted(class_id)
        for field, message in _COSTS.items():
            if field not in fields:
                fields[field] = getattr(standard, field)
                findings.use_default(field, class_id, fields[field])
                findings.notify_row(row.line, message, cost=fields[field])
        unlisted = {field: value for field, value in standard if field not in columns and class_id == STANDARD}
        classes[row.line] = ShipClass.from_data({**unlisted, **fields, "id": class_id})
        standard = classes[row.line] if class_id == STANDARD else standard
    return dict(sorted(classes.items()))


def _id_of(row: Row, columns: Mapping[str, int]) -> str:
    class_id = str(row.cell(columns.get("id")) or row.cell(columns.get("name")))
    return STANDARD if class_id.casefold() == STANDARD else class_id


def _fields(
    row: Row,
    columns: Mapping[str, int],
    amounts: Mapping[str, AmountColumn],
    base: Scenario,
    causes: list[str],
    by_type: bool,
) -> dict[str, Any]:
    """Those that the row gives. `by_type` says that the column for `flies` names types of craft."""
    cell = row.cell(columns.get("flies"))
    names_type = by_type and not FIELDS["flies"].option_named(folded(cell))
    read = {key: column for key, column in columns.items() if not (names_type and key == "flies")}
    fields = values_in(row, CLASSES, read, amounts, base, causes)
    fields.setdefault("flies", names_aircraft(cell))
    if "name" in columns:
        fields["name"] = str(row.cell(columns["name"]))
    for key, message in _REQUIRED.items():
        if (value := fields.get(key, 0)) is not None and value < TOLERANCE:
            causes.append(tr(message))
    if fields.get("range_nm") and fields.get("speed_kn"):
        hours = filter(None, map(vocabulary.HOURS_IN.get, words_of(amounts["range_nm"].header)))
        if unit := next(hours, None):  # An endurance in hours.
            fields["range_nm"] *= unit * fields["speed_kn"]
    speed = fields.get("speed_kn")
    drift = math.hypot(*base.sea_state.drift)
    if fields["flies"] and _id_of(row, columns) == STANDARD:
        causes.append(tr("the standard class cannot fly. Give aircraft a class of their own."))
    elif not fields["flies"] and speed and drift >= speed - TOLERANCE and drift > 0:
        causes.append(
            tr(
                "at {speed:g} kn it cannot make way against the {drift:.4g} kn of wind and current.",
                speed=speed,
                drift=drift,
            )
        )
    return fields


def with_classes(base: Scenario, classes: Sequence[ShipClass]) -> tuple[Scenario, list[str]]:
    """The base with these classes, and notices. It keeps its standard class unless that is among them.

    Reserves and assumptions follow a class whose id has changed, and lose one that has gone.
    """
    others = [each for each in classes if each.id != STANDARD]
    fleet = base.fleet
    for standard in (each for each in classes if each.id == STANDARD):
        fields = {field: value for field, value in standard if field in Fleet.model_fields}
        fleet = fleet.changed(**fields | {"name": "" if standard.name == STANDARD else standard.name})
    new_ids = {STANDARD: STANDARD, **_successors(base.ship_classes, others)}
    reserves = [
        reserve.changed(ships={new_ids[each]: most for each, most in reserve.ships.items() if each in new_ids})
        if reserve.ships
        else reserve
        for reserve in base.reserves
    ]
    assumed = []
    for assumption in base.assumed:
        class_id, _, field = assumption.key.removeprefix("ship_classes.").rpartition(".")
        if not assumption.key.startswith("ship_classes."):
            assumed.append(assumption)
        elif class_id in new_ids:
            assumed.append(assumption.changed(key=setting_key(new_ids[class_id], field)))
    notices = [
        tr(
            "The class {name} is gone, so it was taken out of the craft of: {reserves}.",
            name=quoted(gone.name),
            reserves=listed(names),
        )
        for gone in base.ship_classes
        if gone.id not in new_ids and (names := [each.name for each in base.reserves if gone.id in (each.ships or ())])
    ]
    if emptied := [now.name for now, then in zip(reserves, base.reserves, strict=True) if then.ships and not now.ships]:
        notices.append(tr("These reserves now have no craft to send: {reserves}.", reserves=listed(emptied)))
    return base.changed(fleet=fleet, ship_classes=others, reserves=reserves, assumed=assumed), notices


def _successors(before: Sequence[ShipClass], after: Sequence[ShipClass]) -> dict[str, str]:
    """The new id of each class that is still there: it has kept its id, or else its name, or else its figures."""
    successors: dict[str, str] = {}
    for fields in ({"id"}, {"name"}, ShipClass.model_fields.keys() - {"id", "name"}):
        for old in before:
            for new in after:
                is_free = old.id not in successors and new.id not in successors.values()
                if is_free and old.model_dump(include=fields) == new.model_dump(include=fields):
                    successors[old.id] = new.id
    return successors

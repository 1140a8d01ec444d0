"""The inputs that differ between two plans, in plain words."""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.reports import summary
from dashboard.reports.exports.inputs import SETTINGS
from dashboard.reports.studies import phrases
from dashboard.reports.studies.quantities import quantities
from dashboard.reports.table import Cell, Table
from geodata.tables.declarations import FIELDS
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.studies.comparison import InputChange, input_changes

# Plans are chosen and saved by these names in any language. Any other is that of a pin.
PRESENT = "Present plan"
SAVED = "Saved: "
_PIN = "Pin "

_LABELS = {
    # A figure of the fleet is named after its class, as those of other classes are.
    **{key: each.change_label or each.label for key, each in SETTINGS.items() if not key.startswith("fleet.")},
    "name": marked("Name of the scenario"),
    "currency": marked("Currency"),
    "distance.nm": marked("Table of distances"),
    "coverage.hours": marked("Coverage standard (h)"),
    "coverage.area": marked("Area of responsibility"),
    "coverage.holes": marked("Holes in the area of responsibility"),
    "coverage.pieces": marked("Other pieces of the area of responsibility"),
}
_DECLARED = {field.attribute: field for field in FIELDS.values()} | FIELDS
_OF_WATERS = {
    "active": marked("closed to ships"),
    "polygon": marked("shape"),
    "holes": marked("holes"),
    "pieces": marked("other pieces"),
    "months": marked("closed months"),
    "line": marked("shape"),
    "speed_kn": marked("speed limit (kn)"),
}
_SHAPES = ("area", "polygon", "holes", "pieces", "line", "nm")
_CHOICES = {
    "distance.mode": summary.DISTANCE_LABELS,
    "policy.priority": summary.PRIORITY_LABELS,
    "policy.objective": {
        "bilevel": marked("Authority, then rescue unit"),
        "joint": marked("One body, for least total cost"),
    },
    "policy.satisfaction": {"step": marked("All lost unless on time"), "linear": marked("Fades with the hours")},
    "policy.shortfall": {"refuse": marked("Give no plan"), "serve_most": marked("Serve what can be served")},
    "status": {"candidate": marked("Candidate"), "open": marked("Must be open"), "closed": marked("Must stay closed")},
}


def plan_label(name: str) -> str:
    """A plan's name as it is shown."""
    if name.startswith(SAVED):
        return tr("Saved: {name}", name=name.removeprefix(SAVED))
    if name.startswith(_PIN):
        return tr("Pin {number}", number=name.removeprefix(_PIN))
    return tr("Present plan") if name == PRESENT else name


def inputs_table(names: tuple[str, str], plans: Sequence[Plan]) -> Table:
    changes = input_changes(plans[0].scenario, plans[1].scenario)
    return Table((tr("Input"), *map(plan_label, names)), tuple(input_rows(plans, changes)))


def input_rows(plans: Sequence[Plan], changes: Sequence[InputChange]) -> list[tuple[Cell, ...]]:
    """For each change, what it is and its two values."""
    known = quantities(plans[0].scenario, unset=True) | quantities(plans[1].scenario, unset=True)
    owners: dict[tuple[str, ...], str] = {}
    classes: dict[str, str] = {}
    for scenario in (plan.scenario for plan in plans):
        classes |= summary.class_names(scenario)
        owners |= {("reserves", key): name for key, name in summary.display_names(scenario.reserves).items()}
        owners |= {("points", key): label for key, label in summary.point_labels(scenario).items()}
    owners |= {("ship_classes", key): name for key, name in classes.items()}
    rows: list[tuple[Cell, ...]] = []
    for change in changes:
        values = change.before, change.after
        if quantity := known.get(change.key):
            rows.append((quantity.label, *map(quantity.text, values)))
        elif change.path[-1] in _SHAPES and not change.whole_row and None not in values:
            rows.append((_label(change, owners), tr("as it was"), tr("changed")))
        else:
            rows.append((_label(change, owners), *(_value(each, change, classes) for each in values)))
    return rows


def _label(change: InputChange, owners: Mapping[tuple[str, ...], str]) -> str:
    """Such as "point 7, level 2, units"."""
    if change.key in _LABELS:
        return tr(_LABELS[change.key])
    section, *fields = change.path
    if section == "fleet":
        parts = [owners["ship_classes", "standard"]]
    elif section == "levels":
        parts = [tr("level {level}", level=fields.pop(0))]
    else:
        parts = [owners.get(change.path[:2], fields[0])]
        del fields[0]
    if fields[:1] == ["demands"]:
        parts.append(tr("level {level}", level=fields[1]))
        del fields[:2]
    return phrases.commas([*parts, *(_field_label(section, key) for key in fields)])


def _field_label(section: str, key: str) -> str:
    if section in ("closed_waters", "channels") and key in _OF_WATERS:
        return tr(_OF_WATERS[key])
    field = _DECLARED.get(key)
    return key if field is None else tr(field.change_label or field.label).lower()


def _value(value: Any, change: InputChange, classes: Mapping[str, str]) -> str:
    if value is None:
        return tr("not set")
    if change.whole_row or change.path[-1] in _SHAPES:
        return tr("present") if value else tr("absent")
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, dict):
        return phrases.commas([f"{classes[key]} × {most:,}" for key, most in value.items()]) or "0"
    if isinstance(value, list):
        return "; ".join(_value(each, change, classes) for each in value) or tr("not set")
    if isinstance(value, str):
        choices = _CHOICES.get(change.key) or _CHOICES.get(change.path[-1])
        return tr(choices[value]) if choices else value
    return summary.number(value, 6)

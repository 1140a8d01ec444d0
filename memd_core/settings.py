"""Settings addressed by dotted keys, such as uncertainty.gamma, reserves.4.ships.tug or reserves.4.stocks.1."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any

from memd_core.errors import InputError
from memd_core.fleet import STANDARD, Fleet
from memd_core.language import marked, tr
from memd_core.scenario import Scenario
from memd_core.validation import model_at, suggestion

_TEXT_FIELDS = {"name", "currency", "id", "severity", "kind", "size_unit"}
_WORDS = {"true": True, "false": False, "null": None, "none": None}
_SHIPS_OF_A_CLASS = re.compile(r"(reserves\..+?\.ships)\.(.+)", re.DOTALL)
_VALUE_OF_A_LEVEL = re.compile(r"(reserves\..+\.(?:stocks|unit_costs))\.(\d+)", re.DOTALL)
_PUNCTUATION = re.compile(r'"(?:[^"\\]|\\.)*"|[][{},]')
_BY_ID = marked("{key}: {section} has no row with id {label!r}. Write {section}.ID.field.")
_BY_NAME = marked(
    "{key}: {section} has no row with the name or number {label!r}. Write {section}.NAME.field or {section}.1.field."
)
_NO_SUCH_ROW = {
    "levels": marked("{key}: levels has no row with number {label!r}. Write levels.NUMBER.field."),
    "closed_waters": _BY_NAME,
    "channels": _BY_NAME,
    "ship_classes": marked(
        "{key}: there is no class with id {label!r}. Write ship_classes.ID.field, or fleet.field for the standard "
        "class. To add classes, set ship_classes to a list in JSON."
    ),
}


def with_settings(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """A checked copy with the settings applied, in order.

    Sites and classes go by id, levels by number, and closed waters and channels by name or number.
    """
    if not settings:
        return scenario
    # Incidents may be many, so they are copied only if a setting is about them.
    unchanged = {"incidents": scenario.incidents}
    if any(key.startswith("incidents.") for key in settings):
        unchanged = {}
    data: dict[str, Any] = scenario.model_dump(mode="json", exclude={"distance", *unchanged}) | unchanged
    data["distance"] = dict(scenario.distance)
    for key, given in settings.items():
        value = plain_value(given)
        if of_class := _SHIPS_OF_A_CLASS.fullmatch(key):
            holder, field = _locate(data, of_class[1])
            holder[field] = _with_most(holder.get(field), of_class[2], value)
        elif of_level := _VALUE_OF_A_LEVEL.fullmatch(key):
            holder, field = _locate(data, of_level[1])
            holder[field] = _with_level(holder.get(field), _level_in(key, data["levels"]), value, data["levels"])
        else:
            holder, field = _locate(data, key)
            holder[field] = value
            if key == "coverage.area":
                # A new area has none of the old one's holes and pieces.
                holder |= {part: () for part in ("holes", "pieces") if f"coverage.{part}" not in settings}
    if settings.get("distance.mode", "matrix") != "matrix" and not {"distance", "distance.nm"} & settings.keys():
        data["distance"]["nm"] = None
    return Scenario.from_data(data)


def setting_value(scenario: Scenario, key: str) -> Any:
    """The present value of a dotted key."""
    if of_class := _SHIPS_OF_A_CLASS.fullmatch(key):
        ships = setting_value(scenario, of_class[1])
        return None if ships is None else ships.get(of_class[2], 0)
    if of_level := _VALUE_OF_A_LEVEL.fullmatch(key):
        by_level = setting_value(scenario, of_level[1])
        return None if by_level is None else by_level[_level_in(key, scenario.levels) - 1]
    wanted = {"fleet", key.partition(".")[0]}
    holder, field = _locate(scenario.model_dump(mode="json", include=wanted, exclude={"distance": {"nm"}}), key)
    return holder.get(field)


def plain_value(value: Any) -> Any:
    """A copy that later settings may change, with NumPy's numbers and arrays as Python's."""
    return value.tolist() if hasattr(value, "tolist") else deepcopy(value)


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `section.key=value` texts, as given to --set."""
    settings = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(tr("{given!r} is not a setting. Write section.key=value.", given=assignment))
        settings[key] = parse_value(key, text)
    return settings


def parse_value(key: str, text: str) -> Any:
    """A value as typed for this key: a number, true, false, null, a JSON list or object, or else text."""
    field = key.rpartition(".")[2]
    if field in _TEXT_FIELDS and not _SHIPS_OF_A_CLASS.fullmatch(key):
        return text
    if field == "time":
        return _WORDS.get(text.lower(), text)
    # "none" is one of the priority rules; elsewhere it means no value.
    if text.lower() in _WORDS and key != "policy.priority":
        return _WORDS[text.lower()]
    for read in (json.loads, float):
        try:
            return read(text)
        except (ValueError, RecursionError):
            continue
    return text


def split_values(text: str) -> list[str]:
    """At the commas between values. One inside brackets, braces or quotes belongs to its value."""
    values = []
    start = 0
    depth = 0
    for mark in _PUNCTUATION.finditer(text):
        depth += (mark[0] in "[{") - (mark[0] in "]}")
        if mark[0] == "," and depth <= 0:
            values.append(text[start : mark.start()])
            start = mark.end()
    return [*values, text[start:]]


def _with_most(ships: Any, class_id: str, most: Any) -> Any:
    """With None, the class is taken off the reserve's list, if it has one."""
    if not isinstance(ships, Mapping):
        return ships if most is None else {class_id: most}
    return {each: count for each, count in {**ships, class_id: most}.items() if count is not None}


def _level_in(key: str, levels: Any) -> int:
    """The number at the end of the key."""
    label = key.rpartition(".")[2]
    if not isinstance(levels, list | tuple) or label not in map(str, range(1, len(levels) + 1)):
        raise InputError(tr("{key}: there is no level {label}. Levels are numbered from 1.", key=key, label=label))
    return int(label)


def _with_level(by_level: Any, level: int, value: Any, levels: Sequence[Any]) -> list[Any] | None:
    """The other levels keep what they have. A list in which no level has a value is the same as no list."""
    values = list(by_level) if isinstance(by_level, list | tuple) else []
    values += [None] * (len(levels) - len(values))
    values[level - 1] = value
    return values if any(each is not None for each in values) else None


def _locate(data: dict[str, Any], key: str) -> tuple[dict[str, Any], str]:
    """An earlier setting may have given a whole section, so the fields are those of the model, not of the data."""
    section, _, field = key.partition(".")
    holder = data.get(section)
    if field and isinstance(holder, list | tuple):
        label, _, field = field.rpartition(".")
        if (section, label) == ("ship_classes", STANDARD):
            if field not in Fleet.model_fields:
                keys = ", ".join(f"fleet.{name}" for name in Fleet.model_fields)
                raise InputError(
                    tr("{key}: the standard class is set by fleet, whose keys are: {keys}.", key=key, keys=keys)
                )
            return _locate(data, f"fleet.{field}")
        holder = _row(holder, section, label, key)
    if not (field and isinstance(holder, dict)):
        if key not in Scenario.model_fields:
            raise _unknown(key, _plain_keys())
        return data, key
    fields = model_at(Scenario, [section]).model_fields
    if field not in fields:
        raise _unknown(key, [key.removesuffix(field) + name for name in fields])
    return holder, field


def _row(rows: Iterable[Any], section: str, label: str, key: str) -> dict[str, Any]:
    numbered = {str(number): row for number, row in enumerate(rows, start=1) if isinstance(row, dict)}
    by_name = _NO_SUCH_ROW.get(section) == _BY_NAME
    found = [row for row in numbered.values() if by_name and str(row.get("name")) == label]
    if len(found) > 1:
        raise InputError(
            tr("{key}: {count} rows have that name. Give the row's number, from 1.", key=key, count=len(found))
        )
    found += [row for number, row in numbered.items() if str(row.get("id", number)) == label]
    if not found:
        raise InputError(tr(_NO_SUCH_ROW.get(section, _BY_ID), key=key, section=section, label=label))
    return found[0]


def _unknown(key: str, known: list[str]) -> InputError:
    return InputError(tr("{key}: unknown setting. {suggestion}", key=key, suggestion=suggestion(key, known)))


def _plain_keys() -> list[str]:
    sections = (
        "fleet",
        "penalty",
        "sea_state",
        "uncertainty",
        "policy",
        "coverage",
        "distance",
        "operations",
        "finance",
    )
    dotted = [f"{name}.{field}" for name in sections for field in model_at(Scenario, [name]).model_fields]
    return ["name", "currency", *dotted, "ship_classes", "closed_waters", "channels"]

"""Settings addressed by dotted keys, such as uncertainty.gamma or reserves.4.status."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from memd_core.errors import InputError
from memd_core.scenario import Scenario
from memd_core.validation import suggestion

_TEXT_FIELDS = {"name", "currency", "id", "severity"}
_WORDS = {"true": True, "false": False, "null": None, "none": None}


def with_settings(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """A checked copy with the settings applied. Reserves and points go by id, levels by number."""
    if not settings:
        return scenario
    data = scenario.model_dump(mode="json", exclude={"distance"})
    data["distance"] = dict(scenario.distance)
    for key, value in settings.items():
        holder, field = _locate(data, key)
        holder[field] = value
    if settings.get("distance.mode", "matrix") != "matrix" and "distance.nm" not in settings:
        data["distance"]["nm"] = None
    return Scenario.from_data(data)


def setting_value(scenario: Scenario, key: str) -> Any:
    """The present value of a dotted key."""
    holder, field = _locate(scenario.model_dump(mode="json", exclude={"distance": {"nm"}}), key)
    return holder[field]


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `section.key=value` texts, as given to --set."""
    settings = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise InputError(f"{assignment!r} is not a setting. Write section.key=value.")
        settings[key] = parse_value(key, text)
    return settings


def parse_value(key: str, text: str) -> Any:
    """A value as typed for this key: a number, true, false, null, a JSON list, or else text."""
    if key.rpartition(".")[2] in _TEXT_FIELDS:
        return text
    # "none" is one of the priority rules; elsewhere it means no value.
    if text.lower() in _WORDS and key != "policy.priority":
        return _WORDS[text.lower()]
    for read in (json.loads, float):
        try:
            return read(text)
        except (ValueError, RecursionError):
            continue
    return text


def _locate(data: dict[str, Any], key: str) -> tuple[dict[str, Any], str]:
    section, _, rest = key.partition(".")
    holder, field = data, key
    if rest and isinstance(data.get(section), list):
        row, _, field = rest.rpartition(".")
        holder = _row(data[section], section, row, key)
    elif rest and isinstance(data.get(section), dict):
        holder, field = data[section], rest
    if field not in holder:
        prefix = key.removesuffix(field)
        known = [prefix + name for name in holder] if prefix else _plain_keys(data)
        raise InputError(f"{key}: unknown setting. {suggestion(key, known)}")
    return holder, field


def _row(rows: list[dict[str, Any]], section: str, label: str, key: str) -> dict[str, Any]:
    for number, row in enumerate(rows, start=1):
        if label == row.get("id", str(number)):
            return row
    label_kind = "number" if section == "levels" else "id"
    raise InputError(
        f"{key}: {section} has no row with {label_kind} {label!r}. Write {section}.{label_kind.upper()}.field."
    )


def _plain_keys(data: dict[str, Any]) -> list[str]:
    sections = {name: fields for name, fields in data.items() if isinstance(fields, dict)}
    return ["name", "currency", *(f"{name}.{field}" for name in sections for field in sections[name])]

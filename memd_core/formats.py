"""Scenario and plan files: JSON in, JSON out, with their format and version checked."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from memd_core.disk import read_bytes, require_small, write_atomically
from memd_core.errors import InputError
from memd_core.model.deliveries import deliveries_of
from memd_core.model.verdict import Orders
from memd_core.plan import Plan
from memd_core.scenario import Scenario

NEWEST_VERSION = 2


def parse_scenario(content: bytes, source: str = "scenario") -> Scenario:
    """Read a scenario from a file's bytes; a plan file gives the one inside it. `source` names the file in errors."""
    data = _document(content, source, "memd-scenario", "memd-plan")
    with _errors_from(source):
        scenario = Plan.from_data(data).scenario if data["format"] == "memd-plan" else Scenario.from_data(data)
        deliveries_of(scenario)  # Refuses too many deliveries now, before any distance is measured.
    return scenario


def parse_plan(content: bytes, source: str = "plan") -> Plan:
    """Read a plan from a file's bytes. `source` names the file in errors."""
    data = _document(content, source, "memd-plan")
    with _errors_from(source):
        return Plan.from_data(data)


def read_scenario(path: str | Path) -> Scenario:
    """Open a scenario file."""
    return parse_scenario(read_bytes(path), str(path))


def read_plan(path: str | Path) -> Plan:
    """Open a plan file."""
    return parse_plan(read_bytes(path), str(path))


def read_orders(path: str | Path) -> Orders:
    """Only the decisions in a plan file, so that a plan written by another program can be checked."""
    data = _document(read_bytes(path), str(path), "memd-plan")
    with _errors_from(str(path)):
        return Orders.from_data(data)


def to_json(document: Scenario | Plan) -> str:
    """The file's text, with one row of each list on a line so that people can read and compare it."""
    return _layout(document.model_dump(mode="json"), "") + "\n"


def save(document: Scenario | Plan, path: str | Path) -> None:
    """Write a scenario or plan file, whole or not at all."""
    write_atomically(path, to_json(document).encode())


def _layout(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and "format" in value:
        lines = [f'{inner}"{key}": {_layout(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _layout(row, inner) for row in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


@contextmanager
def _errors_from(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{source}: {problem}" for problem in error.problems)) from None


def _document(content: bytes, source: str, wanted_format: str, *also_read: str) -> dict[str, Any]:
    require_small(len(content), source)
    with _errors_from(source):
        data = _json(content)
        if not isinstance(data, dict) or data.get("format") not in (wanted_format, *also_read):
            found = data.get("format") if isinstance(data, dict) else None
            but = f"it is {found[:40]!r}" if isinstance(found, str) else "it is missing"
            raise InputError(f"format: must be '{wanted_format}', but {but}.")
        version = data.get("version")
        if isinstance(version, bool) or not isinstance(version, int | float):
            raise InputError(f"version: must be given as a number; this release writes {NEWEST_VERSION}.")
        if version > NEWEST_VERSION:
            raise InputError(
                f"version {version} is newer than this release of memd reads ({NEWEST_VERSION}). Update memd."
            )
    return data


def _json(content: bytes) -> Any:
    if not content.strip():
        raise InputError("the file is empty.")
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply.") from None
    except ValueError:
        raise InputError("the JSON holds a number with too many digits.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {repeated!r} is given twice in one object.")
    return fields

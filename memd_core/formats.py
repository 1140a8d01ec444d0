"""Scenario and plan files: JSON in, JSON out, with their format and version checked."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from memd_core.disk import read_bytes, require_small, write_atomically
from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.model.deliveries import deliveries_of
from memd_core.model.verdict import Orders
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.validation import errors_at

NEWEST_VERSION = 3
# What the json module says, listed so that it is translated.
_JSON_FAULTS = (
    marked("Expecting value"),
    marked("Expecting ',' delimiter"),
    marked("Expecting ':' delimiter"),
    marked("Expecting property name enclosed in double quotes"),
    marked("Unterminated string starting at"),
    marked("Invalid control character at"),
    marked("Invalid \\escape"),
    marked("Illegal trailing comma before end of object"),
    marked("Illegal trailing comma before end of array"),
    marked("Extra data"),
)


def parse_scenario(content: bytes, source: str = "scenario") -> Scenario:
    """Read a scenario from a file's bytes; a plan file gives the one inside it. `source` names the file in errors."""
    data = _document(content, source, "memd-scenario", "memd-plan")
    with errors_at(source):
        scenario = Plan.from_data(data).scenario if data["format"] == "memd-plan" else Scenario.from_data(data)
        deliveries_of(scenario)  # Refuses too many deliveries now, before any distance is measured.
    return scenario


def parse_plan(content: bytes, source: str = "plan") -> Plan:
    """Read a plan from a file's bytes. `source` names the file in errors."""
    data = _document(content, source, "memd-plan")
    with errors_at(source):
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
    with errors_at(str(path)):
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


def _document(content: bytes, source: str, wanted_format: str, *also_read: str) -> dict[str, Any]:
    require_small(len(content), source)
    with errors_at(source):
        data = _json(content)
        if not isinstance(data, dict) or data.get("format") not in (wanted_format, *also_read):
            found = data.get("format") if isinstance(data, dict) else None
            if isinstance(found, str):
                raise InputError(
                    tr("format: must be '{wanted}', but it is {found!r}.", wanted=wanted_format, found=found[:40])
                )
            raise InputError(tr("format: must be '{wanted}', but it is missing.", wanted=wanted_format))
        version = data.get("version")
        if isinstance(version, bool) or not isinstance(version, int | float):
            raise InputError(
                tr("version: must be given as a number; this release writes {newest}.", newest=NEWEST_VERSION)
            )
        if version > NEWEST_VERSION:
            raise InputError(
                tr(
                    "version {version} is newer than this release of memd reads ({newest}). Update memd.",
                    version=version,
                    newest=NEWEST_VERSION,
                )
            )
    return data


def _json(content: bytes) -> Any:
    if not content.strip():
        raise InputError(tr("the file is empty."))
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(tr("line {line} is not UTF-8 text. Save the file as UTF-8.", line=line)) from None
    except json.JSONDecodeError as error:
        raise InputError(
            tr(
                "not valid JSON at line {line}, column {column}: {reason}.",
                line=error.lineno,
                column=error.colno,
                reason=tr(error.msg),
            )
        ) from None
    except RecursionError:
        raise InputError(tr("the JSON is nested too deeply.")) from None
    except ValueError:
        raise InputError(tr("the JSON holds a number with too many digits.")) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(tr("the key {key!r} is given twice in one object.", key=repeated))
    return fields

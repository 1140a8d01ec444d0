"""The options of an import, as the choices for each table."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from geodata.coordinates import NOTATIONS, quoted
from geodata.tables.amounts import DECIMAL_MARKS
from geodata.tables.area import FilterArea, box_in
from geodata.tables.choices import Choices, Defaults, Kind
from geodata.tables.conditions import parse_condition
from geodata.tables.dates import DATE_ORDERS
from geodata.tables.declarations import TABLES
from geodata.tables.mapping import keys_for
from geodata.tables.positions import AXES
from geodata.tables.sources.polygons import polygons_in
from memd_core.disk import read_bytes
from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.settings import parse_settings
from memd_core.validation import errors_at, located

_SINGLE = ("sheet", "encoding", "decimal", "dates", "axes", "degrees", "crs")
_OF_POSITIONS = ("within", "axes", "degrees", "crs")
_ALLOWED = {"decimal": DECIMAL_MARKS, "dates": DATE_ORDERS, "axes": AXES, "degrees": NOTATIONS}


def choices_for(kind: Kind, kinds: Collection[Kind], options: Mapping[str, Sequence[Any]]) -> Choices:
    """For one of the tables given. Conditions that name no table are left to `shared_conditions`."""
    given = {
        name: [rest for scope, rest in map(_scoped, values) if scope in (kind, None)]
        for name, values in options.items()
    }
    own = {name: [rest for scope, rest in map(_scoped, options[name]) if scope == kind] for name in ("where", "within")}
    for name, values in options.items():
        for value in values:
            _require_table(name, value, kinds)
    single = {name: given[name][-1] for name in _SINGLE if given[name]}
    for name, allowed in _ALLOWED.items():
        if name in single and single[name] not in allowed:
            *others, last = allowed
            message = marked("must be {others} or {last}, but is {given}.")
            problem = tr(message, others=", ".join(others), last=last, given=quoted(single[name]))
            raise InputError(located(f"--{name}", problem))
    foreign = {key for other in kinds for key in keys_for(other)} - set(keys_for(kind))
    columns = {key: header or None for key, header in map(_field_and_header, given["column"]) if key not in foreign}
    with errors_at("--where"):
        for condition in given["where"]:
            parse_condition(condition)
    with errors_at("--default"):
        defaults = Defaults.from_data(parse_settings(given["default"]))
    if defaults.time and "incidents" not in kinds:
        raise InputError(
            tr(
                "--{option} {value}: no table of {kind} is given.",
                option="default",
                value="time=spread",
                kind=tr("incidents"),
            )
        )
    with errors_at("--within"):
        areas = [_area(value) for value in own["within"] or given["within"]]
    return Choices(
        **single,
        columns=columns,
        where=own["where"],
        within=FilterArea.of_all(areas) if areas else None,
        gather=_miles(given["gather"][-1]) if given["gather"] else None,
        defaults=defaults,
    )


def shared_conditions(where: Sequence[str]) -> list[str]:
    return [value for value in where if _scoped(value)[0] is None]


def _require_table(option: str, value: str | FilterArea, kinds: Collection[Kind]) -> None:
    """Refuse an option that applies to none of the tables given."""
    scope = _scoped(value)[0]
    if scope and scope not in kinds:
        message = marked("--{option} {value}: no table of {kind} is given.")
        raise InputError(tr(message, option=option, value=value, kind=tr(TABLES[scope].name)))
    if option == "gather" and (scope not in (None, "points") or "points" not in kinds):
        raise InputError(tr("--gather {value}: only points can be gathered.", value=value))
    if option in _OF_POSITIONS and (scope == "classes" or set(kinds) == {"classes"}):
        raise InputError(tr("--{option} does not apply to classes, which have no position.", option=option))


def _scoped(value: Any) -> tuple[Kind | None, Any]:
    """The table that a value such as "points:Sheet 2" names, if any, and the rest of the value."""
    for kind in TABLES:
        if isinstance(value, str) and value.startswith(f"{kind}:"):
            return kind, value.removeprefix(f"{kind}:")
    return None, value


def _field_and_header(value: str) -> tuple[str, str]:
    key, equals, header = value.partition("=")
    if not equals:
        raise InputError(tr("--column {value}: it needs an “=” between its two parts.", value=value))
    return key.strip(), header.strip()


def _area(value: str | FilterArea) -> FilterArea:
    if isinstance(value, FilterArea):
        return value
    if box := box_in(value):
        return box
    if "," in value and not Path(value).suffix[1:].isalpha():
        raise InputError(
            tr("{given} is neither a file nor a box in degrees, such as -98,18,-81,31.", given=quoted(value))
        )
    return FilterArea(polygons_in(read_bytes(value), value))


def _miles(value: str) -> float:
    with suppress(ValueError):
        if 0 <= float(value) < math.inf:
            return float(value)
    raise InputError(
        tr("--gather: must be a number of nautical miles, 0 or more, but is {given}.", given=quoted(value))
    )

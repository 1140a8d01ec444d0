"""The options of `memd import`, as the choices for each table."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from geodata.coordinates import NOTATIONS, quoted
from geodata.tables.amounts import DECIMAL_MARKS
from geodata.tables.area import Area, box_in
from geodata.tables.choices import Choices, Defaults, Kind
from geodata.tables.conditions import parse_condition
from geodata.tables.dates import DATE_ORDERS
from geodata.tables.exporting import KINDS
from geodata.tables.mapping import keys_for
from geodata.tables.positions import AXES
from geodata.tables.sources.polygons import polygons_in
from memd_core.disk import read_bytes
from memd_core.errors import InputError
from memd_core.settings import parse_settings

Values = list[str] | None

_SINGLE = ("sheet", "encoding", "decimal", "dates", "axes", "degrees", "crs")
_ALLOWED = {"decimal": DECIMAL_MARKS, "dates": DATE_ORDERS, "axes": AXES, "degrees": NOTATIONS}


def choices_for(kind: Kind, kinds: Collection[Kind], options: Mapping[str, Values]) -> Choices:
    """For one of the tables given. Conditions that name no table are left to `shared_conditions`."""
    own: dict[str, list[str]] = {name: [] for name in options}
    given: dict[str, list[str]] = {name: [] for name in options}
    for name, values in options.items():
        for value in values or ():
            scope, rest = _scoped(value)
            if scope and scope not in kinds:
                raise InputError(f"--{name} {value}: no table of {scope} is given.")
            if name == "gather" and (scope == "reserves" or "points" not in kinds):
                raise InputError(f"--gather {value}: only points can be gathered.")
            own[name] += [rest] * (scope == kind)
            given[name] += [rest] * (scope in (kind, None))
    single = {name: given[name][-1] for name in _SINGLE if given[name]}
    for name, allowed in _ALLOWED.items():
        if name in single and single[name] not in allowed:
            raise InputError(f"--{name}: must be {' or '.join(allowed)}, but is {quoted(single[name])}.")
    foreign = {key for other in kinds for key in keys_for(other)} - set(keys_for(kind))
    columns = {key: header or None for key, header in map(_field_and_header, given["column"]) if key not in foreign}
    with _about("--where"):
        for condition in given["where"]:
            parse_condition(condition)
    with _about("--default"):
        defaults = Defaults.from_data(parse_settings(given["default"]))
    with _about("--within"):
        areas = [_area(value) for value in own["within"] or given["within"]]
    return Choices(
        **single,
        columns=columns,
        where=own["where"],
        within=Area.of_all(areas) if areas else None,
        gather=_miles(given["gather"][-1]) if given["gather"] else None,
        defaults=defaults,
    )


def shared_conditions(where: Values) -> list[str]:
    return [value for value in where or () if _scoped(value)[0] is None]


def _scoped(value: str) -> tuple[str | None, str]:
    scope, _, rest = value.partition(":")
    return (scope, rest) if scope in KINDS else (None, value)


@contextmanager
def _about(option: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{option}: {problem}" for problem in error.problems)) from None


def _field_and_header(value: str) -> tuple[str, str]:
    key, equals, header = value.partition("=")
    if not equals:
        raise InputError(f"--column {value}: it needs an “=” between its two parts.")
    return key.strip(), header.strip()


def _area(value: str) -> Area:
    if box := box_in(value):
        return box
    if "," in value and not Path(value).suffix[1:].isalpha():
        raise InputError(f"{quoted(value)} is neither a file nor a box in degrees, such as -98,18,-81,31.")
    return Area(polygons_in(read_bytes(value), value))


def _miles(value: str) -> float:
    try:
        miles = float(value)
    except ValueError:
        miles = math.nan
    if not 0 <= miles < math.inf:
        raise InputError(f"--gather: must be a number of nautical miles, 0 or more, but is {quoted(value)}.")
    return miles

"""Positions in metres. Surveyors in much of Asia and Europe call north X, and GIS programs call east X."""

import math
import statistics
from collections.abc import Sequence
from contextlib import suppress

from geodata.coordinates import format_position, quoted
from geodata.tables.choices import Findings, Question
from geodata.tables.projection import CoordinateSystem
from memd_core.errors import InputError
from memd_core.language import marked, tr

# Areas of use mostly end at the shore or the zone's edge, and grids are used some way past both.
_NEAR_NM = 120.0
_ABSURD_NM = 1_000.0


def metres(text: str) -> float:
    """A grid coordinate, with either decimal mark, any grouping, and perhaps its unit."""
    number = "".join(text.replace("−", "-").replace("'", "").split()).rstrip("NE").rstrip("m米")
    decimal_comma = number.count(",") == 1 and number.rfind(",") > number.rfind(".")
    if decimal_comma or number.count(".") > 1:
        number = number.replace(".", "").replace(",", ".")
    with suppress(ValueError):
        if math.isfinite(value := float(number.replace(",", ""))):
            return value
    raise InputError(tr("the coordinate {text} is not a number.", text=quoted(text)))


def is_swapped(
    system: CoordinateSystem, pairs: Sequence[tuple[str, str]], findings: Findings, *, labelled: bool, x_header: str
) -> bool:
    """Whether pairs taken as (north, east) are the other way round. `x_header` heads the column taken as east."""
    if not pairs:
        return False
    as_read = statistics.median_low(_miles_outside(system, east, north) for north, east in pairs)
    turned = statistics.median_low(_miles_outside(system, north, east) for north, east in pairs)
    only_turned_fits = turned <= _NEAR_NM < as_read
    if labelled:
        swapped = False
    elif system.x_is_north and x_header:
        swapped = turned <= as_read and turned < math.inf
    else:
        swapped = only_turned_fits
    if x_header and not labelled:
        options = {
            "as-read": tr("{x_header} is east", x_header=quoted(x_header)),
            "swapped": tr("{x_header} is north", x_header=quoted(x_header)),
        }
    else:
        options = {"as-read": tr("As read"), "swapped": tr("East and north swapped")}
    if only_turned_fits and swapped and system.x_is_north and x_header:
        findings.notify("{x_header} was read as north, as {name} has it.", x_header=quoted(x_header), name=system.name)
        return swapped
    if only_turned_fits:
        text = tr("The positions lie where {name} is used only with east and north swapped.", name=system.name)
    elif not labelled and (swapped or (max(as_read, turned) <= _NEAR_NM and (system.x_is_north or not x_header))):
        message = marked("Nothing says which number is north in {name}; {north} was taken to be.")
        text = tr(message, name=system.name, north=quoted(pairs[0][1 if swapped else 0]))
    else:
        return swapped
    findings.ask(Question("axes", text, options, "swapped" if swapped else "as-read"))
    return swapped


def require_on_grid(system: CoordinateSystem, x: float, y: float) -> None:
    """Refuse numbers that can hardly be meant in this system."""
    if max(abs(x), abs(y)) <= 180:
        raise InputError(
            tr("{y:g}, {x:g} look like degrees. Name {name} only for a table in metres.", y=y, x=x, name=system.name)
        )
    lon, lat = system.to_wgs84(x, y)
    if (miles := system.miles_outside(lon, lat)) > _ABSURD_NM:
        raise InputError(
            tr(
                "it would lie at {position}, {miles:,.0f} nm outside the area where {name} is used. Check the "
                "system, its zone, and which column is north.",
                position=format_position(lon, lat),
                miles=miles,
                name=system.name,
            )
        )


def note_if_outside(system: CoordinateSystem, lon: float, lat: float, line: int, findings: Findings) -> None:
    """Say so of a position outside the system's area of use."""
    miles = system.miles_outside(lon, lat)
    if miles > _NEAR_NM:
        findings.notify_row(
            line, "far outside the area where {name} is used. Check the system and the axes.", name=system.name
        )
    elif miles:
        findings.notify_row(
            line, "a little outside the area where {name} is used, as positions at sea often are.", name=system.name
        )


def _miles_outside(system: CoordinateSystem, east: str, north: str) -> float:
    try:
        return system.miles_outside(*system.to_wgs84(metres(east), metres(north)))
    except InputError:
        return math.inf

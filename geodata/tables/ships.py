"""A reserve's craft in one cell, as in "fast: 2; heli: 1"."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from geodata.coordinates import quoted
from geodata.tables.amounts import parse_amount
from geodata.tables.headers import is_blank
from geodata.tables.phrases import listed
from memd_core.errors import InputError
from memd_core.fleet import ShipClass
from memd_core.language import tr

_NONE = "0"
_SEPARATORS = ";；,，、\n"
_NAME_FIRST = re.compile(r"(?P<name>.+?)(?:\s*[:：=×*]\s*|\s+x?\s*)(?P<most>[-−]?[0-9.]+)\s*[艘架]?")
_NUMBER_FIRST = re.compile(r"(?P<most>[0-9]+)(?:\s*[×*艘架]\s*|\s+(?:x\s+)?)(?P<name>.+)")


def ships_text(ships: Mapping[str, object] | None) -> str | None:
    """None for no limit. Ids that would not read back plainly are written as JSON."""
    if not ships:
        return None if ships is None else _NONE
    if any(set(class_id) & {*_SEPARATORS, "{", "\r"} or class_id != class_id.strip() for class_id in ships):
        return json.dumps(ships, ensure_ascii=False)
    return "; ".join(f"{class_id}: {most}" for class_id, most in ships.items())


def parse_ships(cell: str, classes: Sequence[ShipClass]) -> dict[str, int] | None:
    """The most craft of each class, which goes by its id or its name. None if the cell is blank."""
    if is_blank(cell):
        return None
    ships: dict[str, int] = {}
    for name, most in [] if cell == _NONE else _pairs(cell):
        class_id = _class_named(name, classes)
        if class_id in ships:
            raise InputError(tr("the class {name} is named twice in {cell}.", name=quoted(name), cell=quoted(cell)))
        ships[class_id] = int(parse_amount(most, "count", label=name))
    return ships


def _pairs(cell: str) -> list[tuple[str, str]]:
    with suppress(ValueError, RecursionError):
        if cell.startswith("{"):
            return [(name, str(most)) for name, most in json.loads(cell).items()]
    pairs = []
    for part in filter(None, map(str.strip, re.split(f"[{_SEPARATORS}]", cell))):
        if len(part) > 200 or not (found := _NAME_FIRST.fullmatch(part) or _NUMBER_FIRST.fullmatch(part)):
            raise InputError(
                tr("{cell} is not a class and a number. Write it as “standard: 2; fast: 1”.", cell=quoted(part))
            )
        pairs.append((found["name"], found["most"]))
    return pairs


def _class_named(name: str, classes: Sequence[ShipClass]) -> str:
    ids = [each.id for each in classes]
    alike = [each.id for each in classes if name.casefold() in (each.id.casefold(), each.name.casefold())]
    if name in ids or len(alike) == 1:
        return name if name in ids else alike[0]
    message = tr(
        "there is no class {name}. The classes are: {classes}. Add or import the class first.",
        name=quoted(name),
        classes=listed(ids, len(ids)),
    )
    raise InputError(message)

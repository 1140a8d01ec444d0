"""Which column holds which field: by header, checked against the cells, and overruled by the user."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress

from geodata.coordinates import quoted, read_degrees, split_position
from geodata.tables import vocabulary
from geodata.tables.amounts import looks_like_amount
from geodata.tables.choices import Findings, Kind
from geodata.tables.datums import names_wgs84, shifted_datum_in
from geodata.tables.headers import (
    LOOSE_RANK,
    PER_LEVEL,
    Meaning,
    folded,
    grid_axis,
    is_blank,
    level_in,
    names_aircraft,
    split_key,
    words_of,
)
from geodata.tables.labels import KIND_NAMES, field_name
from geodata.tables.layout import Table
from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import GEOMETRY_X, Unsaved
from geodata.tables.sources.geometry import WKT
from geodata.tables.wording import listed, sentences
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_LEVELS
from memd_core.validation import suggestion

Columns = dict[str, int]

ANGLE_PARTS = {axis: (f"{axis}_min", f"{axis}_sec", f"{axis}_side") for axis in ("lat", "lon")}
POSITION_KEYS = ("position", "lat", "lon", *ANGLE_PARTS["lat"], *ANGLE_PARTS["lon"])

_ROWS_SAMPLED = 300
_NOT_MILES = {"m", "ft", "mi", "米", "h", "hours", "小时"}
_MINUTES, _SECONDS = "min(?:ute)?s?|['′’]|分", "sec(?:ond)?s?|''|[\"″”]|秒"
_NEXT_PART = {
    "lat": ("lat_min", _MINUTES),
    "lon": ("lon_min", _MINUTES),
    "lat_min": ("lat_sec", _SECONDS),
    "lon_min": ("lon_sec", _SECONDS),
}
_TYPE = re.compile("(?i)type|kind|category|类型|类别|种类")
_TYPE_AS_NAME = 100
_LIMITS = (*PER_LEVEL, "stock", "max_ships", "count", "range_nm", "ready_h")
_SIDES = {"lat": re.compile("(?i)n|s|north|south|[南北]纬?"), "lon": re.compile("(?i)e|w|east|west|[东西]经?")}


def keys_for(kind: Kind, levels: int = MAX_LEVELS) -> list[str]:
    """Every field that a column can be given."""
    fields = vocabulary.FIELDS[kind]
    per_level = [f"{field}_{level}" for level in range(1, levels + 1) for field in PER_LEVEL if field in fields]
    return [*fields, *per_level]


def column_named(table: Table, name: str) -> int:
    """A column by its header, in any letter case, or by its number."""
    for same in (str, folded):
        headers = [same(header) for header in table.headers]
        if same(name) and same(name) in headers:
            return headers.index(same(name))
    if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(table.headers):
        return int(name) - 1
    raise InputError(
        tr("there is no column {name}. The columns are: {headers}.", name=quoted(name), headers=listed(table.headers))
    )


def map_columns(
    table: Table, kind: Kind, level_names: tuple[str, ...], chosen: Mapping[str, str | None], findings: Findings
) -> Columns:
    """The column of each field that the table has."""
    for key in chosen.keys() - set(keys_for(kind)):
        unknown = tr("{kind} have no field {key}.", kind=tr(KIND_NAMES[kind]), key=quoted(key))
        raise InputError(sentences([unknown, suggestion(key, keys_for(kind, 3))]))
    fixed = {key: column_named(table, name) for key, name in chosen.items() if name is not None}
    candidates = _candidates(table, kind, level_names, findings)
    columns = {}
    for key, ranked in candidates.items():
        free = [(rank, column) for rank, column in sorted(ranked) if key == "name" or column not in fixed.values()]
        if free and key not in chosen:
            columns[key] = free[0][1]
            rivals = [column for rank, column in free[1:] if rank == free[0][0] or split_key(key)[0] in _LIMITS]
            header, field = quoted(table.headers[columns[key]]), field_name(key)
            if free[0][0] >= LOOSE_RANK and key not in POSITION_KEYS and table.values(columns[key]) and not rivals:
                findings.notices.append(
                    tr("{header} was taken to mean {field}. Check that.", header=header, field=field)
                )
            if rivals:
                others = listed([quoted(table.headers[column]) for column in rivals])
                findings.notices.append(
                    tr("{field} was read from {header}, not from {others}.", field=field, header=header, others=others)
                )
    if kind == "classes":
        if "flies" not in {*columns, *chosen}:
            columns |= _column_of_types(table, columns | fixed)
        return _in_order(columns | fixed, kind)
    _settle_position(table, columns, fixed, chosen, findings)
    _settle_sides(table, columns, fixed, chosen)
    if any(split_key(key)[0] == "units" and split_key(key)[1] for key in columns | fixed):
        columns.pop("level", None)
        if "units_1" in columns | fixed:
            columns.pop("units", None)  # Beside the levels' own columns, it is their total.
    if "name" not in {*columns, *chosen} and (table.named or kind == "reserves" or "id" not in chosen):
        unused = (column for column in range(len(table.headers)) if column not in (columns | fixed).values())
        if (column := next((column for column in unused if _names_places(table, column)), None)) is not None:
            columns["name"] = column
    return _in_order(columns | fixed, kind)


def _in_order(columns: Columns, kind: Kind) -> Columns:
    order = {key: number for number, key in enumerate(keys_for(kind))}
    return dict(sorted(columns.items(), key=lambda pair: order.get(pair[0], len(order))))


def _candidates(
    table: Table, kind: Kind, level_names: tuple[str, ...], findings: Findings
) -> dict[str, list[tuple[int, int]]]:
    candidates: dict[str, list[tuple[int, int]]] = {}
    for column, meaning in enumerate(_with_angle_parts(table)):
        if meaning is None:
            continue
        (key, rank), header = meaning, table.headers[column]
        cells = [cell for cell in table.values(column, _ROWS_SAMPLED) if not is_blank(cell)]
        if any(isinstance(cell, Unsaved) for cell in cells):
            candidates.setdefault(key, []).append((rank, column))  # Only the header is there to go by.
            continue
        if not table.values(column) and (key in ("id", "name") or key in POSITION_KEYS):
            rank += 2 * LOOSE_RANK
        elif key in POSITION_KEYS and (datum := shifted_datum_in(header)):
            rank = -1 if datum == shifted_datum_in(findings.choices.crs or "") else rank + LOOSE_RANK + 1
        elif key in ("lat", "lon") and _suits_system(table, column, findings.choices.crs):
            rank = -1
        if key == "level" and cells and not any(level_in(cell, level_names) is not None for cell in cells):
            findings.notices.append(
                tr(
                    "{header} holds no level numbers or names (it has {cell}), "
                    "so it was not read as the level of supplies.",
                    header=quoted(header),
                    cell=quoted(cells[0]),
                )
            )
            key, rank = "severity", LOOSE_RANK
        elif key == "status" and cells and not any(folded(cell) in vocabulary.STATUSES for cell in cells):
            findings.notices.append(
                tr(
                    "{header} was not read: {cell} is not candidate, open or closed.",
                    header=quoted(header),
                    cell=quoted(cells[0]),
                )
            )
            continue
        elif (
            (key == "weight" and not _is_weighting(table, column, cells, findings))
            or (key in ("approach_nm", "range_nm") and _NOT_MILES & set(words_of(header)))
            or (key == "position" and not any(map(_is_position, cells)))
            or (
                rank >= LOOSE_RANK
                and meaning.field in (*PER_LEVEL, "build_cost")
                and not any(map(looks_like_amount, cells))
            )
        ):
            continue
        elif key == "max_ships" and _mostly(cells, re.compile(r".*\D\s*[:：=]\s*\d").match):
            key = "ships"
        elif kind == "classes" and key == "name" and _TYPE.search(header) and _sorts_craft(cells):
            rank += _TYPE_AS_NAME
        candidates.setdefault(key, []).append((rank, column))
    letters = [folded(header).removesuffix("m") for header in table.headers]
    if kind != "classes" and {"n", "e"} <= set(letters) and not {"lat", "lon", "position"} & candidates.keys():
        north, east = letters.index("n"), letters.index("e")  # Without an E beside it, N is a row's number.
        candidates["id"] = [(rank, column) for rank, column in candidates.get("id", []) if column != north]
        candidates |= {"lat": [(0, north)], "lon": [(0, east)]}
    return candidates


def _with_angle_parts(table: Table) -> list[Meaning | None]:
    """The headers' meanings, where "Min" or "Lat '" after whole degrees is their minutes, and likewise for seconds."""
    meanings = list(table.meanings)
    for column in range(1, len(meanings)):
        before, own = meanings[column - 1], meanings[column]
        if before is None or before.key not in _NEXT_PART or not table.holds_whole_numbers(column - 1):
            continue
        part, word = _NEXT_PART[before.key]
        header = table.headers[column].partition(" [column")[0].rstrip(".)）")
        if own and own.key == part[:3]:
            # After "Lat M", the S of "Lat S" is not south.
            is_part = part.endswith("sec") or re.search(f"(?i)(?:{word})$", header)
        else:
            is_part = re.fullmatch(f"(?i)[(（]?(?:{word})", header)
        if is_part and table.mostly(column, re.compile(r"\d").match):
            meanings[column] = Meaning(part, 0)
    return meanings


def _sorts_craft(cells: list[str]) -> bool:
    return len(set(cells)) < len(cells) or any(map(names_aircraft, cells))


def _column_of_types(table: Table, columns: Columns) -> Columns:
    """With no column that says which classes fly, one that calls a class a helicopter says it."""
    types = [column for column, header in enumerate(table.headers) if _TYPE.search(header)]
    for column in [*types, *(columns[key] for key in ("name", "id") if key in columns)]:
        if any(map(names_aircraft, table.values(column))):
            return {"flies": column}
    return {}


def _suits_system(table: Table, column: int, crs: str | None) -> bool:
    """Where a table gives positions twice, the columns in the system that was named come first."""
    header = table.headers[column]
    if GEOMETRY_X in table.headers or shifted_datum_in(crs or ""):
        return False
    system = coordinate_system(crs) if crs else None
    return bool(grid_axis(header)) if system and not system.in_degrees else "wgs" in header.casefold()


def _is_weighting(table: Table, column: int, cells: list[str], findings: Findings) -> bool:
    """Whether a column says how much each point counts. In a list of incidents, "weight" may be tonnes of cargo."""
    header = table.headers[column]
    if "weight" in findings.choices.columns or vocabulary.WEIGHED & set(words_of(header)):
        return False
    if folded(header) != "weight" or not cells or table.is_our_export:
        return True
    beside_cargo = any(vocabulary.CARGO.intersection(words_of(other)) for other in table.headers)
    if beside_cargo or not _mostly(cells, re.compile(r"[-+0-9.,eE]+").fullmatch):
        findings.notices.append(
            tr(
                "{header} looks like the weight of cargo, so it was not read as how much each point counts.",
                header=quoted(header),
            )
        )
        return False
    findings.notices.append(
        tr("{header} was read as how much each point counts, not as a weight of cargo.", header=quoted(header))
    )
    return True


def _settle_position(
    table: Table, columns: Columns, fixed: Columns, chosen: Mapping[str, str | None], findings: Findings
) -> None:
    """Leave either one column with both degrees, or a column for each with its parts."""
    both = columns | fixed
    paired = all(axis in both and table.values(both[axis]) for axis in ("lat", "lon"))
    if paired and "position" in both and shifted_datum_in(table.headers[both["lat"]]):
        paired = not names_wgs84(table.headers[both["position"]])
    if "position" in fixed or ("position" in both and not paired and not {"lat", "lon"} & fixed.keys()):
        for key in POSITION_KEYS[1:]:
            columns.pop(key, None)
        return
    columns.pop("position", None)
    for axis, (minutes, seconds, _) in ANGLE_PARTS.items():
        if axis not in both or not table.holds_whole_numbers(both[axis]):
            columns.pop(minutes, None)
            columns.pop(seconds, None)
    if not {"lat", "lon"} & both.keys() and not {"lat", "lon", "position"} & chosen.keys():
        found = _position_by_cells(table, set(both.values()))
        columns.update(found)
        if found:
            names = listed([quoted(table.headers[column]) for column in found.values()])
            findings.notices.append(
                tr("No header names a position, so it was read from {names}, going by the cells.", names=names)
            )


def _settle_sides(table: Table, columns: Columns, fixed: Columns, chosen: Mapping[str, str | None]) -> None:
    """A column of N and S, or of E and W, beside the degrees is their hemisphere, whatever its header."""
    for axis, letters in _SIDES.items():
        key, degrees = f"{axis}_side", (columns | fixed).get(axis)
        if degrees is None or key in chosen:
            continue
        near = [columns.pop(key, degrees), *range(degrees + 1, degrees + 5), max(degrees - 1, 0)]
        for column in near:
            if _mostly(table.values(column, _ROWS_SAMPLED), letters.fullmatch):
                columns[key] = column
                break


def _position_by_cells(table: Table, taken: set[int]) -> Columns:
    samples = {column: table.values(column, _ROWS_SAMPLED) for column in range(len(table.headers))}
    free = {column: cells for column, cells in samples.items() if column not in taken}
    for column, cells in free.items():
        if _mostly(cells, lambda cell: WKT.match(cell) or (_is_position(cell) and _is_fine(split_position(cell).lat))):
            return {"position": column}
    angles = [column for column, cells in free.items() if _mostly(cells, _is_fine)]
    pair = next(((column, column + 1) for column in angles if column + 1 in angles), None)
    return {"lat": pair[0], "lon": pair[1]} if pair else {}


def _names_places(table: Table, column: int) -> bool:
    if table.named:
        return folded(table.headers[column]) in vocabulary.PLACE_NAMES
    # With no header, the first column of distinct words; in UN/LOCODE, codes in capitals come before it.
    cells = table.values(column, _ROWS_SAMPLED)
    distinct = len(set(cells)) * 2 > len(table.rows[:_ROWS_SAMPLED])
    return distinct and _mostly(
        cells, lambda cell: not looks_like_amount(cell) and not (cell.isupper() and len(cell) == 3)
    )


def _mostly(cells: list[str], holds: Callable[[str], object]) -> bool:
    return sum(bool(holds(cell)) for cell in cells) * 2 > len(cells)


def _is_position(cell: str) -> bool:
    with suppress(InputError):
        return bool(WKT.match(cell) or split_position(cell))
    return False


def _is_fine(cell: str) -> bool:
    """Whether it reads as degrees and is more than a whole number, which could be anything."""
    for axis in ("lat", "lon"):
        with suppress(InputError):
            read_degrees(cell, axis)
            return not cell.lstrip("-").isdecimal()
    return False

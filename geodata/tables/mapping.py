"""Which column holds which field: by header, checked against the cells, and overruled by the user."""

import re
from contextlib import suppress
from itertools import chain

from geodata.coordinates import quoted, read_degrees, split_position
from geodata.tables import headers, vocabulary
from geodata.tables.amounts import looks_like_amount
from geodata.tables.choices import Findings, Kind
from geodata.tables.dates import DATE_ORDERS, moment_in, period_in, time_of_day
from geodata.tables.datums import names_wgs84, shifted_datum_in
from geodata.tables.declarations import FIELDS, TABLES, keys_of_type
from geodata.tables.headers import LOOSE_RANK, PER_LEVEL, Meaning, folded, split_key, words_of
from geodata.tables.labels import field_name
from geodata.tables.layout import ROWS_SAMPLED, InputTable
from geodata.tables.phrases import listed, sentences
from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import GEOMETRY_X, GEOMETRY_Y, Unsaved
from geodata.tables.sources.geometry import WKT
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_LEVELS
from memd_core.validation import suggestion

Columns = dict[str, int]

ANGLE_PARTS = {axis: (f"{axis}_min", f"{axis}_sec", f"{axis}_side") for axis in ("lat", "lon")}
POSITION_KEYS = ("position", "lat", "lon", *ANGLE_PARTS["lat"], *ANGLE_PARTS["lon"])

# A header's rank is changed to these where the cells or the user's choices say more than its words do.
_BEST_RANK, _TYPE_RANK = -1, 100
_NOT_MILES = {"m", "ft", "mi", "米", "h", "hours", "小时"}
_NOT_WIND_SPEED = {"bft", "beaufort", "force", "direction", "deg", "degrees", "级"}
_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0)?年?")
_PARTS = (("", "_min", "min(?:ute)?s?|['′’]|分"), ("_min", "_sec", "sec(?:ond)?s?|''|[\"″”]|秒"))
_NEXT_PART = {axis + whole: (axis + part, word) for axis in ANGLE_PARTS for whole, part, word in _PARTS}
_TYPE = re.compile("(?i)type|kind|category|类型|类别|种类")
# A second column for one of these is always named, however much less likely its header is.
_LIMITS = (*PER_LEVEL, "stock", "max_ships", "count", "range_nm", "ready_h")
_SIDES = {"lat": re.compile("(?i)n|s|north|south|[南北]纬?"), "lon": re.compile("(?i)e|w|east|west|[东西]经?")}


def keys_for(kind: Kind, levels: int = MAX_LEVELS) -> list[str]:
    """Every field that a column can be given."""
    fields = TABLES[kind].by_key
    per_level = [f"{field}_{level}" for level in range(1, levels + 1) for field in PER_LEVEL if field in fields]
    return [*fields, *per_level]


def column_named(table: InputTable, name: str) -> int:
    """A column by its header, in any letter case, or by its number."""
    for same in (str, folded):
        names = [same(header) for header in table.headers]
        if same(name) and same(name) in names:
            return names.index(same(name))
    if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(table.headers):
        return int(name) - 1
    raise InputError(
        tr("there is no column {name}. The columns are: {headers}.", name=quoted(name), headers=listed(table.headers))
    )


def map_columns(table: InputTable, kind: Kind, level_names: tuple[str, ...], findings: Findings) -> Columns:
    """The column of each field that the table has, in the order of the fields."""
    chosen = findings.choices.columns
    keys = keys_for(kind)
    for key in chosen.keys() - set(keys):
        unknown = tr("{kind} have no field {key}.", kind=tr(TABLES[kind].name), key=quoted(key))
        raise InputError(sentences([unknown, suggestion(key, keys_for(kind, 3))]))
    fixed = {key: column_named(table, name) for key, name in chosen.items() if name is not None}
    columns = dict(fixed)
    for key, ranked in _candidates(table, kind, level_names, findings).items():
        free = [(rank, column) for rank, column in sorted(ranked) if key == "name" or column not in fixed.values()]
        if free and key not in chosen:
            columns[key] = _likeliest(table, key, free, findings)
    if kind == "classes":
        _find_aircraft(table, columns)
    else:
        _settle_position(table, columns, findings)
        _settle_sides(table, columns)
        if kind == "incidents":
            _settle_incidents(table, columns)
        if any(key.startswith("units_") for key in columns):
            columns.pop("level", None)
        if "units_1" in columns:
            columns.pop("units", None)  # Beside the levels' own columns, it is their total.
        if "name" not in columns and (table.named or kind == "reserves" or "id" not in chosen):
            _find_names(table, columns)
    columns = {
        key: column for key, column in columns.items() if key not in chosen and (key != "severity" or key in keys)
    } | fixed
    order = {key: number for number, key in enumerate(keys)}
    return dict(sorted(columns.items(), key=lambda pair: order.get(pair[0], len(order))))


def date_column(table: InputTable) -> int | None:
    """The column that says when each row happened: by its header, or else because it holds whole dates."""
    meanings = (headers.meaning_of(header, "incidents") for header in table.headers)
    named = sorted(
        (meaning.rank, column) for column, meaning in enumerate(meanings) if meaning and meaning.key == "time"
    )
    found = (column for _, column in named if _holds_dates(table, column))
    unnamed = (column for column in range(len(table.headers)) if table.mostly(column, _is_whole_date))
    return next(chain(found, unnamed), None)


def _holds_dates(table: InputTable, column: int) -> bool:
    """Whether more of its cells are dates than times of day. Spreadsheets date those to about 1900."""
    dates = hours = 0
    for cell in table.sample(column):
        if any((time := moment_in(cell, order)) and 1900 < time.year < 2200 for order in DATE_ORDERS):
            dates += 1
        elif time_of_day(cell) is not None:
            hours += 1
    return dates > hours


def _is_whole_date(cell: str) -> bool:
    return len(cell) >= 8 and not cell.isdecimal() and any(period_in(cell, order) for order in DATE_ORDERS)


def _settle_incidents(table: InputTable, columns: Columns) -> None:
    if not any(split_key(key)[0] == "units" for key in columns):
        columns.pop("level", None)
    if "time" not in columns and (column := date_column(table)) is not None:
        columns["time"] = column
    for column in range(len(table.headers)):
        if column not in columns.values() and table.mostly(column, _YEAR.fullmatch):
            columns.setdefault("year", column)


def _likeliest(table: InputTable, key: str, ranked: list[tuple[int, int]], findings: Findings) -> int:
    (best_rank, best), *rest = ranked
    header, field = quoted(table.headers[best]), field_name(key)
    others = [quoted(table.headers[at]) for rank, at in rest if rank == best_rank or split_key(key)[0] in _LIMITS]
    if others:
        findings.notify(
            "{field} was read from {header}, not from {others}.", field=field, header=header, others=listed(others)
        )
    elif best_rank >= LOOSE_RANK and key not in POSITION_KEYS and table.values(best):
        findings.notify("{header} was taken to mean {field}. Check that.", header=header, field=field)
    return best


def _candidates(
    table: InputTable, kind: Kind, level_names: tuple[str, ...], findings: Findings
) -> dict[str, list[tuple[int, int]]]:
    """The (rank, column) of each column that may hold each field."""
    candidates: dict[str, list[tuple[int, int]]] = {}
    for column, meaning in enumerate(_with_angle_parts(table)):
        # A formula with no saved value cannot contradict its header.
        if meaning and not any(isinstance(cell, Unsaved) for cell in table.sample(column)):
            meaning = Meaning(meaning.key, _rank(table, column, meaning, kind, findings.choices.crs))
            meaning = _checked(table, column, meaning, level_names, findings)
        if meaning:
            candidates.setdefault(meaning.key, []).append((meaning.rank, column))
    letters = [folded(header).removesuffix("m") for header in table.headers]
    if kind != "classes" and {"n", "e"} <= set(letters) and not {"lat", "lon", "position"} & candidates.keys():
        north, east = letters.index("n"), letters.index("e")  # Without an E beside it, N is a row's number.
        candidates["id"] = [(rank, column) for rank, column in candidates.get("id", []) if column != north]
        candidates |= {"lat": [(0, north)], "lon": [(0, east)]}
    return candidates


def _with_angle_parts(table: InputTable) -> list[Meaning | None]:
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


def _rank(table: InputTable, column: int, meaning: Meaning, kind: Kind, crs: str | None) -> int:
    """Where a table gives positions twice, the columns in the system `crs` come first, or else those in WGS 84."""
    key, rank = meaning
    header, cells = table.headers[column], table.sample(column)
    if key in ("id", "name", *POSITION_KEYS) and not table.values(column):
        return rank + 2 * LOOSE_RANK
    if key in POSITION_KEYS and (datum := shifted_datum_in(header)):
        return _BEST_RANK if datum == shifted_datum_in(crs or "") else rank + LOOSE_RANK + 1
    if key in ("lat", "lon") and GEOMETRY_X not in table.headers and not shifted_datum_in(crs or ""):
        system = coordinate_system(crs) if crs else None
        suits_system = headers.grid_axis(header) if system and not system.in_degrees else "wgs" in header.casefold()
        return _BEST_RANK if suits_system else rank
    is_type = kind == "classes" and key == "name" and _TYPE.search(header)
    if is_type and (len(set(cells)) < len(cells) or any(map(headers.names_aircraft, cells))):
        return _TYPE_RANK
    return rank


def _checked(
    table: InputTable, column: int, meaning: Meaning, level_names: tuple[str, ...], findings: Findings
) -> Meaning | None:
    """The meaning as far as the cells bear it out."""
    key = meaning.key
    header = table.headers[column]
    cells = table.sample(column)
    if key == "level" and cells and all(headers.level_in(cell, level_names) is None for cell in cells):
        findings.notify(
            "{header} holds no level numbers or names (it has {cell}), so it was not read as the level of supplies.",
            header=quoted(header),
            cell=quoted(cells[0]),
        )
        return Meaning("severity", LOOSE_RANK)
    if key == "status" and cells and not any(FIELDS[key].option_named(folded(cell)) for cell in cells):
        findings.notify(
            "{header} was not read: {cell} is not candidate, open or closed.",
            header=quoted(header),
            cell=quoted(cells[0]),
        )
        return None
    if key == "max_ships" and table.mostly(column, re.compile(r".*\D\s*[:：=]\s*\d").match):
        return Meaning("ships", meaning.rank)
    if key == "time" and cells and not _holds_dates(table, column):
        return Meaning("hour", meaning.rank) if any(time_of_day(cell) is not None for cell in cells) else None
    if key == "wind_kn":
        fits = _NOT_WIND_SPEED.isdisjoint(words_of(header))
    elif key == "weight":
        fits = _is_weighting(table, column, findings)
    elif key in keys_of_type("nm"):
        fits = _NOT_MILES.isdisjoint(words_of(header))
    elif key == "size":
        fits = meaning.rank < LOOSE_RANK or any(map(looks_like_amount, table.values(column)[:ROWS_SAMPLED]))
    elif key == "position":
        fits = any(map(_is_position, cells))
    else:
        is_guessed_amount = meaning.rank >= LOOSE_RANK and meaning.field in (*PER_LEVEL, "build_cost")
        fits = not is_guessed_amount or any(map(looks_like_amount, cells))
    return meaning if fits else None


def _is_weighting(table: InputTable, column: int, findings: Findings) -> bool:
    """Whether a column says how much each point counts. In a list of incidents, "weight" may be tonnes of cargo."""
    header = quoted(table.headers[column])
    if "weight" in findings.choices.columns or vocabulary.WEIGHED.intersection(words_of(header)):
        return False
    if folded(header) != "weight" or not table.sample(column) or table.is_our_export:
        return True
    beside_cargo = any(vocabulary.CARGO.intersection(words_of(other)) for other in table.headers)
    if beside_cargo or not table.mostly(column, re.compile(r"[-+0-9.,eE]+").fullmatch):
        findings.notify(
            "{header} looks like the weight of cargo, so it was not read as how much each point counts.", header=header
        )
        return False
    findings.notify("{header} was read as how much each point counts, not as a weight of cargo.", header=header)
    return True


def _find_aircraft(table: InputTable, columns: Columns) -> None:
    """With no column that says which classes fly, one that calls a class a helicopter says it."""
    types = [column for column, header in enumerate(table.headers) if _TYPE.search(header)]
    for column in [*types, *(columns[key] for key in ("name", "id") if key in columns)]:
        if any(map(headers.names_aircraft, table.sample(column))):
            columns.setdefault("flies", column)


def _settle_position(table: InputTable, columns: Columns, findings: Findings) -> None:
    """Leave either one column with both degrees, or a column for each with its parts."""
    chosen = findings.choices.columns
    if "position" in columns:
        paired = all(axis in columns and table.values(columns[axis]) for axis in ANGLE_PARTS)
        if paired and shifted_datum_in(table.headers[columns["lat"]]):
            paired = not names_wgs84(table.headers[columns["position"]])
        if "position" in chosen or not (paired or chosen.get("lat") or chosen.get("lon")):
            for key in POSITION_KEYS[1:]:
                columns.pop(key, None)
            return
        del columns["position"]
    for axis, (minutes, seconds, _) in ANGLE_PARTS.items():
        if axis not in columns or not table.holds_whole_numbers(columns[axis]):
            columns.pop(minutes, None)
            columns.pop(seconds, None)
    if {"lat", "lon", "position"}.isdisjoint([*columns, *chosen]) and (found := _position_by_cells(table, columns)):
        columns.update(found)
        names = listed([quoted(table.headers[column]) for column in found.values()])
        findings.notify("No header names a position, so it was read from {names}, going by the cells.", names=names)


def _settle_sides(table: InputTable, columns: Columns) -> None:
    """A column of N and S, or of E and W, beside the degrees is their hemisphere, unless it holds the sites' names."""
    for axis in _SIDES.keys() & columns.keys():
        degrees = columns[axis]
        near = (columns.pop(f"{axis}_side", degrees), *range(degrees + 1, degrees + 5), max(degrees - 1, 0))
        # A shape's own coordinates carry their signs.
        for column in () if table.headers[degrees] in (GEOMETRY_X, GEOMETRY_Y) else near:
            if column != columns.get("name") and table.mostly(column, _SIDES[axis].fullmatch):
                columns[f"{axis}_side"] = column
                break


def _position_by_cells(table: InputTable, columns: Columns) -> Columns:
    free = [column for column in range(len(table.headers)) if column not in columns.values()]
    for column in free:
        if table.mostly(
            column, lambda cell: WKT.match(cell) or (_is_position(cell) and _is_fine(split_position(cell).lat))
        ):
            return {"position": column}
    angles = [column for column in free if table.mostly(column, _is_fine)]
    return next(({"lat": column, "lon": column + 1} for column in angles if column + 1 in angles), {})


def _find_names(table: InputTable, columns: Columns) -> None:
    """A column such as "Location" gives the names. With no header, the first column of distinct words does."""
    for column, header in enumerate(table.headers):
        if table.named:
            fits = folded(header) in vocabulary.PLACE_NAMES
        else:
            distinct = len(set(table.sample(column))) * 2 > min(len(table.rows), ROWS_SAMPLED)
            # In UN/LOCODE, a code of three capitals comes before the name.
            fits = distinct and table.mostly(
                column, lambda cell: not (looks_like_amount(cell) or (cell.isupper() and len(cell) == 3))
            )
        if fits and column not in columns.values():
            columns.setdefault("name", column)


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

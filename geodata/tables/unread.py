"""Columns that were not read and look as if they matter. The user is asked about each."""

import re
from collections.abc import Collection, Mapping

from geodata.tables.choices import Kind, UnreadColumn
from geodata.tables.headers import PER_LEVEL, field_cut_short, split_key, words_of
from geodata.tables.layout import InputTable

_MINUTES = r"(?<=. )min$|mins|minutes|分钟"
_COUNT = r"count|number of|no of|qty|quantity|available|units|数量"
_LIMIT = r"limit|max|maximum|上限"
_READY = rf"{_MINUTES}|ready|readiness|notice|mobili[sz]ation|准备"
# Words in a header that suggest a field. The first field that fits is offered.
_CLUES = {
    "points": {
        "latest_h": rf"{_MINUTES}|{_LIMIT}|within|due|时限",
        "units": rf"{_COUNT}|stock|needed|required|人数|需求",
    },
    "reserves": {
        "ready_h": _READY,
        "max_ships": r"ships|\w*boats|vessels|craft|tugs|helicopters|fleet|(?:ship|boat|vessel) (?:count|limit)|船|艘",
        "stock": rf"{_COUNT}|{_LIMIT}|stocks?|inventory|storage|capacity|supplies|库存|储备量|容量",
    },
    "classes": {
        "ready_h": _READY,
        "range_nm": r"range|endurance|radius|distance|续航|半径|航程",
        "count": rf"{_COUNT}|{_LIMIT}|number|fleet|owned|stock|艘",
    },
}
# No field measures these, so "Maximum vessel length (m)" is not worth a question.
_OTHER_MEASURES = r"m|ft|metres|meters|length|beam|draft|draught|depth|height|gallons|wind|waves?|speed|id|imo|year"
_FIGURE = re.compile(r"[<≤~]? ?\d[\d.,:' ]*\D{0,8}")
_UNDER_60 = re.compile(r"[0-5]?\d(?:[.,]\d+)?\W?[NSEW]?")


def unread_columns(
    table: InputTable, kind: Kind, columns: Mapping[str, int], chosen: Collection[str]
) -> list[UnreadColumn]:
    """Those that look like minutes, a limit, a count or a stock. A field that the user has `chosen` is settled."""
    if {"kind", "label", "open", "ships"} <= set(table.headers):
        return []  # These are the reserves of a plan's own GeoJSON, whose other figures are results.
    by_level = {split_key(key)[0] for key in columns}.intersection(PER_LEVEL)
    unread = []
    for column, header in enumerate(table.headers):
        meaning = table.meanings[column]
        if column in columns.values() or not table.mostly(column, _FIGURE.fullmatch):
            continue
        key = _part_of_angle(table, column, columns)
        if key is None and not (meaning and meaning.key in columns):
            key = _suggested_field(header, kind)
        if key and key not in chosen and key not in by_level:
            unread.append(UnreadColumn(header, key, table.headers[columns[key]] if key in columns else None))
    return unread


def _part_of_angle(table: InputTable, column: int, columns: Mapping[str, int]) -> str | None:
    """Numbers under 60 may be minutes if they follow whole degrees, or seconds if they follow whole minutes."""
    for axis in ("lat", "lon"):
        for whole, part in ((axis, f"{axis}_min"), (f"{axis}_min", f"{axis}_sec")):
            follows = columns.get(whole) == column - 1 and part not in columns
            if follows and table.holds_whole_numbers(column - 1) and table.mostly(column, _UNDER_60.fullmatch):
                return part
    return None


def _suggested_field(header: str, kind: Kind) -> str | None:
    words = " ".join(words_of(header))

    def mentions(clues: str) -> bool:
        return bool(re.search(rf"(?<![a-z])(?:{clues})(?![a-z])", words))

    if mentions(_OTHER_MEASURES):
        return None
    return next(
        (field for field, clues in _CLUES.get(kind, {}).items() if mentions(clues)), field_cut_short(header, kind)
    )

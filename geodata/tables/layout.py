"""Finding the table in a sheet. Its header may stand under titles, and may take several rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from geodata.tables.choices import Kind
from geodata.tables.headers import LOOSE_RANK, Meaning, is_blank, is_unit, meaning_of, split_key
from geodata.tables.labels import are_our_headers
from geodata.tables.sheet import ROWS_ABOVE_A_TABLE, Row, Sheet

ROWS_SAMPLED = 300

_TALLEST_HEADER = 3
_VALUE = re.compile(r"\W*[NSEW]?\W*(?:\d[.,:°]\d|\d{2}|\d\W*$)")
_LEVEL_NUMBER = re.compile("[1-9]|10")
_CUT_SHORT = {"approach_n": "approach_nm", "ships_by_c": "ships_by_class", "dispatch_c": "dispatch_cost"}


@dataclass
class InputTable:
    """Unique headers with their meanings, the rows under them, and the titles that stood above."""

    headers: list[str]
    meanings: list[Meaning | None]
    rows: list[Row]
    above: Sequence[Row] = ()
    header_rows: Sequence[Row] = ()
    named: bool = True

    @property
    def keys(self) -> set[str]:
        return {meaning.key for meaning in self.meanings if meaning}

    @property
    def places_sites(self) -> bool:
        return "position" in self.keys or {"lat", "lon"} <= self.keys

    @property
    def score(self) -> float:
        """How much of a site or a class the headers describe. Its position or its speed counts most."""
        ranks = {meaning.key: meaning.rank for meaning in self.meanings if meaning}
        score = 2.0 if self.places_sites or "speed_kn" in ranks else 0.0
        for key, rank in ranks.items():
            score += (0.5 if rank >= LOOSE_RANK else 1) + (0.1 if split_key(key)[1] else 0)
        return score

    @property
    def is_our_export(self) -> bool:
        """Whether it has the headers that this program writes. Such a table must read back exactly."""
        return are_our_headers(self.headers)

    @property
    def titles(self) -> str:
        return " ".join(cell for row in self.above for cell in row.cells if cell)

    def values(self, column: int) -> list[str]:
        """The column's cells that are not empty."""
        return [cell for row in self.rows if (cell := row.cell(column))]

    def sample(self, column: int) -> list[str]:
        """The cells that have a value, among the first rows."""
        return [cell for row in self.rows[:ROWS_SAMPLED] if not is_blank(cell := row.cell(column))]

    def mostly(self, column: int, holds: Callable[[str], object]) -> bool:
        cells = self.sample(column)
        return sum(bool(holds(cell)) for cell in cells) * 2 > len(cells)

    def holds_whole_numbers(self, column: int) -> bool:
        return self.mostly(column, lambda cell: cell.removesuffix(".0").strip("+-−°度 ").isdecimal())


def table_in(sheet: Sheet, kind: Kind, level_names: tuple[str, ...] = ()) -> InputTable:
    """The likeliest table. One with no header gets columns named by number."""
    if sheet.headers is not None:
        meanings = [meaning_of(header, kind, level_names) for header in _in_full(sheet.headers)]
        return InputTable(_unique(sheet.headers), meanings, sheet.rows)
    rows = sheet.rows
    data = _rows_of_data(rows[:ROWS_ABOVE_A_TABLE])
    spans = [
        (top, top + height)
        for height in range(1, _TALLEST_HEADER + 1)
        for top in range(min(len(rows) - height + 1, ROWS_ABOVE_A_TABLE))
        if top not in data
        and all(_may_head(row, under=place > 0) for place, row in enumerate(rows[top : top + height]))
    ]
    scores = {span: _headed(rows[slice(*span)], kind, level_names).score for span in spans}
    top, end = max(spans, key=scores.__getitem__, default=(0, 0))
    if scores.get((top, end), 0) < 2:
        top, end = _unrecognised_header(rows)
    if top < end < len(rows) and all(map(is_unit, rows[end].cells)) and _may_head(rows[end], under=False):
        end += 1
    headed = _headed(rows[top:end], kind, level_names)
    unnamed = max((len(row.cells) for row in rows[end:]), default=0) - len(headed.headers)
    headers = _unique([*headed.headers, *[""] * unnamed])
    meanings = [
        meaning if full == header else meaning_of(full, kind, level_names)
        for header, full, meaning in zip_longest(headers, _in_full(headers), headed.meanings)
    ]
    return InputTable(headers, meanings, rows[end:], above=rows[:top], header_rows=rows[top:end], named=top < end)


def _in_full(headers: Sequence[str]) -> list[str]:
    """The headers as they were before a shapefile cut them to ten letters.

    GDAL numbers the names that then clash, so expected_h_1 and expected_h_2 become expected_h and expected_1.
    """
    full = {header: _CUT_SHORT.get(header.lower(), header) for header in headers}
    levels = [header[len("units_") :] for header in headers if re.fullmatch(r"(?i)units_\d+", header)]
    expected = [header for header in headers if re.fullmatch(r"(?i)expected_[h\d]", header)]
    if len(expected) == len(levels) > 1 and expected[0].lower() == "expected_h":
        full |= {header: f"expected_h_{level}" for header, level in zip(expected, levels, strict=True)}
    costs = [header for header in headers if re.fullmatch(r"(?i)unit_cost_|unit_cos_\d", header)]
    full |= {header: f"unit_cost_{level}" for level, header in enumerate(costs, start=1)}
    return [full[header] for header in headers]


def _rows_of_data(rows: Sequence[Row]) -> set[int]:
    """Rows with several numbers under an equally wide row of words. A cell such as NORTH may look like a header."""
    widest_words = 0
    data = set()
    for place, row in enumerate(rows):
        cells = [cell for cell in row.cells if cell]
        numbers = sum(bool(_VALUE.match(cell)) and not _LEVEL_NUMBER.fullmatch(cell) for cell in cells)
        if not numbers:
            widest_words = max(widest_words, len(cells))
        elif numbers > 1 and len(cells) <= widest_words:
            data.add(place)
    return data


def _may_head(row: Row, *, under: bool) -> bool:
    """Whether it is mostly words. Under "Demand", the numbers 1, 2, 3 are words too."""
    cells = [cell for cell in row.cells if cell]
    numbers = [cell for cell in cells if _VALUE.match(cell) and not is_unit(cell)]
    if not under:
        return len(numbers) * 3 < len(cells)
    return all(map(_LEVEL_NUMBER.fullmatch, numbers)) and not (row.cell(0) in numbers or _holds_position(cells))


def _holds_position(cells: Sequence[str]) -> bool:
    return any(len(re.findall(r"\d", cell)) > 4 and not is_unit(cell) for cell in cells)


def _unrecognised_header(rows: list[Row]) -> tuple[int, int]:
    widths = [sum(map(bool, row.cells)) for row in rows[:ROWS_ABOVE_A_TABLE]]
    widest = max(widths, default=0)
    top = next((place for place, width in enumerate(widths) if width >= 0.7 * widest), 0)
    if rows and _may_head(rows[top], under=False) and not _holds_position(rows[top].cells):
        return top, top + 1
    top = next((place for place, width in enumerate(widths) if width >= min(2, widest)), 0)
    return top, top


def _headed(rows: Sequence[Row], kind: Kind, level_names: tuple[str, ...]) -> InputTable:
    table = InputTable([], [], [])
    above = [""] * len(rows)
    for column in range(max((len(row.cells) for row in rows), default=0)):
        own = [row.cell(column) for row in rows]
        # A merged cell leaves blanks to its right, as far as the next cell that is at least as high.
        first = next((place for place, cell in enumerate(own) if cell), len(own))
        above = [*above[:first], *own[first:]] if any(own) else above
        parts = list(dict.fromkeys(filter(None, above))) if any(own) else []
        tails = [" ".join(parts[start:]) for start in range(len(parts))]
        readings = [(tail, meaning) for tail in tails if (meaning := meaning_of(tail, kind, level_names))]
        header, meaning = min(readings, key=lambda pair: pair[1].rank >= LOOSE_RANK, default=(" ".join(parts), None))
        table.headers.append(header)
        table.meanings.append(meaning)
    return table


def _unique(headers: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, header in enumerate(headers, start=1):
        name = " ".join(header.split()) or f"column {number}"
        while name in names:
            name += f" [column {number}]"
        names[name] = None
    return list(names)

"""What every kind of file is turned into: rows of text that remember where they stood."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Self

from geodata.tables.choices import Question
from memd_core.errors import InputError
from memd_core.language import tr

if TYPE_CHECKING:
    from shapely import Geometry

# This is far more than a case can hold, so that a long register can be opened and then narrowed to some of its rows.
MOST_ROWS = 100_000
ROWS_ABOVE_A_TABLE = 60
MOST_COLUMNS = 1_000
MOST_CELLS = 6_000_000

GEOMETRY_X, GEOMETRY_Y = "geometry x", "geometry y"


class Number(str):
    """A cell that its file marks as a number, so that its dot is surely a decimal point."""


class Unsaved(str):
    """A formula whose value the workbook does not hold. It would otherwise pass for a blank or for 0."""

    @classmethod
    def at(cls, row: int, column: int) -> Self:
        """The cell at this place, counted from 0."""
        letters = ""
        column = column + 1
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return cls(f"#formula in {letters}{row + 1}")

    @property
    def address(self) -> str:
        """Such as E3."""
        return self.rpartition(" ")[2]


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    problem: str | None = None

    def cell(self, column: int | None) -> str:
        """The text in a column; nothing if the row is shorter or there is no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass
class Sheet:
    """Rows that are not blank. `headers` is set where the format names its fields; otherwise they are in the rows.

    `outlines` are a layer's lines and areas, in its own coordinate system, each after its feature's fields.
    """

    name: str
    rows: list[Row]
    headers: tuple[str, ...] | None = None
    line_word: str = "line"
    delimiter: str | None = None
    crs: str | None = None
    outlines: list[tuple[Mapping[str, str], "Geometry"]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    @property
    def usual_decimal_mark(self) -> str:
        return "," if self.delimiter == ";" else "."


class Feature(NamedTuple):
    """A record's fields, or why it is of no use."""

    fields: Mapping[str, str]
    problem: str | None = None


def sheet_of(name: str, features: Iterable[Feature], line_word: str = "feature") -> Sheet:
    """Records as rows, with a column for every field that any of them has."""
    columns: dict[str, None] = {}
    rows = []
    for number, (fields, problem) in enumerate(features, start=1):
        columns.update(dict.fromkeys(fields))
        require_few(number, len(columns))
        rows.append(Row(number, tuple(trimmed(fields.get(column, "")) for column in columns), problem))
    return Sheet(name, rows, tuple(map(trimmed, columns)), line_word)


def trimmed(cell: str) -> str:
    """Without the spaces and invisible marks round it."""
    if isinstance(cell, Number):
        return cell
    cell = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a").strip()
    return cell if cell.isascii() else cell.encode(errors="replace").decode()


def require_few(rows: int, columns: int, titles: int = 0) -> None:
    """Refuse a table as soon as it is seen to be too large. Up to `titles` of the rows may stand above it."""
    if rows > MOST_ROWS + titles:
        raise InputError(
            tr(
                "the table passes the limit of {limit:,} rows. Split it, or delete the rows not needed.",
                limit=MOST_ROWS,
            )
        )
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            tr(
                "the table passes the limit of {columns:,} columns or {cells:,} cells.",
                columns=MOST_COLUMNS,
                cells=MOST_CELLS,
            )
        )

"""The one table that the page, the terminal, notebooks, Word and the workbook all write."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, Literal, Self, TypeVar

from dashboard.reports.summary import money, number

Row = TypeVar("Row")
Cell = str | int | float | None
# A "plain" column is of figures if it holds no text. A "text" column stands on the left, and all others on the right.
Kind = Literal["plain", "text", "figure", "serial", "whole", "tenths", "hundredths", "money"]

_WRITERS: dict[Kind, Callable[[float], str]] = {
    "plain": number,
    "text": str,
    "figure": number,
    "serial": str,
    "whole": lambda value: number(value, 0),
    "tenths": "{:,.1f}".format,
    "hundredths": "{:,.2f}".format,
    "money": money,
}


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`read` gives a row's cell, or names the attribute that holds it."""

    heading: str
    read: str | Callable[[Row], Cell]
    kind: Kind = "plain"
    shown: bool = True

    def changed(self, **changes: Any) -> Self:
        return replace(self, **changes)


@dataclass(frozen=True)
class Table:
    """Headers carry the units, and numbers stay numbers until they are written. The last of `kinds` holds to the end.

    `strong` holds the positions of the rows to set in bold. In Word, a short row's last cell fills the rest of it, a
    row of one cell heads the rows after it, and a `form` has room to write in by hand. In a workbook, the title names
    the sheet, like records get `filters`, and `exact` figures show every digit that they were given with.
    """

    headers: Sequence[str] = ()
    rows: Sequence[Sequence[Cell]] = ()
    title: str = ""
    kinds: Sequence[Kind] = ("plain",)
    strong: Collection[int] = ()
    note: str = ""
    form: bool = False
    filters: bool = False
    exact: bool = False

    def kind_of(self, column: int) -> Kind:
        return self.kinds[min(column, len(self.kinds) - 1)]

    def cells_of(self, column: int) -> list[Cell]:
        return [row[column] for row in self.rows if column < len(row)]

    @cached_property
    def numeric(self) -> list[bool]:
        """For each column, whether it is of figures."""
        return [
            not any(isinstance(cell, str) for cell in self.cells_of(column))
            if self.kind_of(column) == "plain"
            else self.kind_of(column) != "text"
            for column in range(len(self.headers))
        ]

    @cached_property
    def texts(self) -> list[list[str]]:
        """The rows as a person reads them."""
        return [[_text_of(cell, self.kind_of(column)) for column, cell in enumerate(row)] for row in self.rows]


def table_of(rows: Iterable[Row], columns: Iterable[Column[Row]], title: str = "", **options: Any) -> Table:
    """With those of the columns that are shown. `options` are further fields of the Table."""
    shown = [column for column in columns if column.shown]
    readers = [attrgetter(column.read) if isinstance(column.read, str) else column.read for column in shown]
    cells = [tuple(read(row) for read in readers) for row in rows]
    return Table([column.heading for column in shown], cells, title, [column.kind for column in shown], **options)


def _text_of(cell: Cell, kind: Kind) -> str:
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else _WRITERS[kind](cell)

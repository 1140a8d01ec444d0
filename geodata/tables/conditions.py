"""A condition on a column, such as `open_date>=2022-01-01`, and the cells that meet it."""

import math
import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from geodata.coordinates import Axis, quoted, read_degrees
from geodata.tables.amounts import parse_amount
from geodata.tables.dates import DateSpan, depends_on_order, moment_in, orders_possible, period_in
from geodata.tables.headers import is_blank
from geodata.tables.phrases import listed
from geodata.tables.sheet import Number
from memd_core.errors import InputError
from memd_core.language import marked, tr

_OPERATOR = re.compile("!=|<=|>=|[=~<>]")
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DECIMAL_COMMA = re.compile(r"-?(?:[\d.]+,(?:\d\d?|\d{4,})|0,\d+|\d+(?:\.\d{3}){2,})")
_DECIMAL_POINT = re.compile(r"-?(?:[\d,]+\.(?:\d\d?|\d{4,})|0\.\d+|\d+(?:,\d{3}){2,})")
_CODE = re.compile(r"0\d+")
_ABOUT_DATES = re.compile(r"date|datum|fecha|time|when|occurred|(?:^|_)dt$|日期|时间|時間", re.IGNORECASE)
_NEAR_VALUES = 5
_MOST_VALUES_COMPARED = 5_000


class Condition(NamedTuple):
    header: str
    operator: str
    value: str

    def __str__(self) -> str:
        return f"{self.header} {self.operator} {self.value}".strip()

    @property
    def compares(self) -> bool:
        return self.operator in _COMPARISONS


def parse_condition(text: str, headers: Sequence[str] = ()) -> Condition:
    """Split at the first operator, unless that is part of one of the headers, as in `Depth > 10 m = Yes`."""
    splits = [
        Condition(text[: found.start()].strip(), found[0], text[found.end() :].strip())
        for found in _OPERATOR.finditer(text)
    ]
    if not splits:
        raise InputError(tr("{text} needs an “=” between its two parts, or one of != ~ < <= > >=.", text=quoted(text)))
    known = {header.casefold() for header in headers}
    return next((split for split in reversed(splits) if split.header.casefold() in known), splits[0])


class ColumnValues:
    """A column's distinct cells. Each is read as a number or a date once, however often the filter changes."""

    def __init__(self, header: str, cells: Sequence[str], mark: str | None, usual_mark: str, axis: Axis | None) -> None:
        self.header = header
        self.cells = cells
        self.counts = Counter(cells)
        self._mark = mark
        self._usual_mark = usual_mark
        self._axis = axis
        self._dates: dict[str, dict[str, datetime]] = {}

    def among(self, cells: Sequence[str]) -> "ColumnValues":
        """Some of its cells, whose dates are read in the order that the whole column shows."""
        some = ColumnValues(self.header, cells, self._mark, self._usual_mark, self._axis)
        some.orders = self.orders
        return some

    @cached_property
    def numbers(self) -> dict[str, float]:
        shown = [
            mark
            for mark, proof in ((".", _DECIMAL_POINT), (",", _DECIMAL_COMMA))
            if any(proof.fullmatch(cell) for cell in self.counts if not isinstance(cell, Number))
        ]
        mark = self._mark or (shown[0] if len(shown) == 1 else self._usual_mark)
        return {cell: number for cell in self.counts if (number := self._number(cell, mark)) is not None}

    @cached_property
    def orders(self) -> list[str]:
        """One if the column settles whether the day or the month comes first, else both."""
        return orders_possible(self.counts)

    @cached_property
    def holds(self) -> Literal["dates", "numbers", "text"]:
        """What most of its cells are."""
        filled = [cell for cell in self.counts if not is_blank(cell)]
        sample = filled[:: len(filled) // 500 + 1]
        plain = [cell for cell in sample if self._number(cell, ".") is not None]
        dated = {cell for cell in sample if any(moment_in(cell, order) for order in self.orders)}
        # Many a number could be a date. It is taken for one if the header says so, or if it has a dozen digits.
        shortest = 5 if _ABOUT_DATES.search(self.header) else 12
        plain = [cell for cell in plain if cell not in dated or len(cell.partition(".")[0]) < shortest]
        dated.difference_update(plain)
        if not (dated or plain) or 2 * (len(dated) + len(plain)) < len(sample):
            return "text"
        return "dates" if len(dated) >= len(plain) else "numbers"

    def dates(self, order: str) -> dict[str, datetime]:
        if order not in self._dates:
            self._dates[order] = {cell: moment for cell in self.counts if (moment := moment_in(cell, order))}
        return self._dates[order]

    def meeting(self, condition: Condition, order: str) -> set[str]:
        """The cells that meet the condition, with dates read in this order."""
        value = condition.value
        if condition.operator == "~":
            return {cell for cell in self.counts if value.casefold() in cell.casefold()}
        if not condition.compares:
            same = self._same(value, order)
            return same if condition.operator == "=" else self.counts.keys() - same
        compare = _COMPARISONS[condition.operator]
        limit, readings = self._comparable(condition, order)
        if isinstance(limit, DateSpan):
            # "Up to 2023" takes in the whole of that year, and "after 2023" none of it.
            limit = limit.end - timedelta.resolution if condition.operator in ("<=", ">") else limit.start
        return {cell for cell, reading in readings.items() if compare(reading, limit)}

    def not_comparable(self, condition: Condition, order: str) -> set[str]:
        """The cells, blank or not, that lack the number or date that the condition needs."""
        if condition.compares:
            return self.counts.keys() - self._comparable(condition, order)[1].keys()
        if condition.operator == "=" and self.holds == "dates" and period_in(condition.value, order):
            return self.counts.keys() - self.dates(order).keys()
        return set()

    def hint(self, condition: Condition, among: Sequence[str], order: str) -> str:
        """What these cells hold, for when none of them meets the condition."""
        filled = [cell for cell, _ in Counter(among).most_common(_MOST_VALUES_COMPARED) if cell]
        if not filled:
            return tr("The column is blank.")
        if condition.compares or (self.holds != "text" and len(filled) > _NEAR_VALUES):
            with suppress(InputError, ValueError):
                readings = self._comparable(condition, order)[1]
                read = readings.keys() & set(among)
                low, high = min(read, key=readings.__getitem__), max(read, key=readings.__getitem__)
                return tr("Its values run from {low} to {high}.", low=quoted(low), high=quoted(high))
        if near := _near(condition.value, filled):
            return tr("The nearest values are: {values}.", values=listed(list(map(quoted, near))))
        return tr("The commonest values are: {values}.", values=listed(list(map(quoted, filled[:_NEAR_VALUES]))))

    def _same(self, value: str, order: str) -> set[str]:
        same = {cell for cell in self.counts if cell.casefold() == value.casefold()}
        if self.holds == "dates" and (period := period_in(value, order)):
            return same | {cell for cell, start in self.dates(order).items() if period.start <= start < period.end}
        # 2023 is 2023.0, but the code 007 is not 7.
        if self.holds != "text" and not _CODE.fullmatch(value) and (wanted := self._number(value, ".")) is not None:
            return same | {
                cell for cell, number in self.numbers.items() if number == wanted and not _CODE.fullmatch(cell)
            }
        return same

    def _comparable(self, condition: Condition, order: str) -> tuple[Any, dict[str, Any]]:
        """The condition's value and the cells, all as numbers or all as dates."""
        value = condition.value
        periods = (period_in(value, each) for each in (order, "day-first", "month-first"))
        period = next(filter(None, periods), None)
        number = self._number(value, ".")
        # Over dates that are written as numbers, 2022 is a year but 44562 is a number like the cells.
        is_date = self.holds == "dates" and (not self.numbers or (period and 1800 <= period.start.year <= 2200))
        if number is not None and not is_date:
            return number, self.numbers
        if period:
            return period, self.dates(order)
        if self.holds == "dates":
            message = marked("{header} holds dates, and {value} is not one. Write it as 2023-12-31.")
            raise InputError(tr(message, header=quoted(self.header), value=quoted(value)))
        message = marked("“{operator}” compares numbers or dates, and {value} is neither.")
        raise InputError(tr(message, operator=condition.operator, value=quoted(value)))

    def _number(self, cell: str, mark: str) -> float | None:
        with suppress(ValueError):
            if cell.isdecimal():
                return int(cell)  # A long id would lose digits as a float.
            if (mark == "." or isinstance(cell, Number)) and "_" not in cell and math.isfinite(number := float(cell)):
                return number
        if not any(map(str.isdigit, cell)):
            return None
        with suppress(InputError):
            if self._axis:
                return read_degrees(cell, self._axis).value
            sign = -1 if cell[0] in "-−" else 1
            return sign * parse_amount(cell.lstrip("-−"), "build_cost", mark)
        return None

    def doubtful_date(self, conditions: Sequence[Condition]) -> str | None:
        """A value or a cell that is another date in the other order."""
        return next(filter(depends_on_order, [*(each.value for each in conditions), *self.counts]), None)


def _near(value: str, cells: Sequence[str]) -> list[str]:
    """Cells that contain the value, then those that are spelt like it, whole or in one of their parts."""
    wanted = value.casefold()
    by_part: dict[str, str] = {}
    for cell in cells:
        for part in [cell, *re.split("[;,|/]", cell)]:
            by_part.setdefault(part.strip().casefold(), cell)
    containing = [cell for cell in cells if wanted and wanted in cell.casefold()]
    alike = [by_part[part] for part in get_close_matches(wanted, by_part, _NEAR_VALUES)]
    return list(dict.fromkeys([*containing, *alike]))[:_NEAR_VALUES]

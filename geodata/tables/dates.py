"""Dates in cells, and whether a column writes the day or the month first."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from memd_core.language import marked

DATE_ORDERS = {"day-first": marked("Day first: 31-12-2023"), "month-first": marked("Month first: 12-31-2023")}

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = r"(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?{_TIME}", re.IGNORECASE)
_PACKED = re.compile(rf"((?:19|20)\d\d)(\d\d)(\d\d){_TIME}", re.IGNORECASE)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}|\d\d){_TIME}", re.IGNORECASE)
_DAY_AND_NAME = re.compile(
    rf"(\d\d?)(?:st|nd|rd|th)?[-/ ]?([a-z]{{3,9}})\.?[-/, ]*(\d{{4}}|\d\d){_TIME}", re.IGNORECASE
)
_NAME_AND_DAY = re.compile(rf"([a-z]{{3,9}})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{{4}}){_TIME}", re.IGNORECASE)
_YEAR_OR_MONTH = re.compile(r"(\d{4})(?:年|[-/年](\d\d?)月?)?")
# ArcGIS writes a date as milliseconds since 1970.
_MILLISECONDS = re.compile(r"-?\d{9,10}000")


class Period(NamedTuple):
    """From `start` up to, but not including, `end`: a second, a minute, a day, a month or a year."""

    start: datetime
    end: datetime


def period_in(text: str, order: str) -> Period | None:
    """The time that the text names, if any. `order` is a key of DATE_ORDERS. Time zones are ignored."""
    try:
        if found := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
            year, month, day = found.groups()[:3]
        elif found := _YEAR_LAST.fullmatch(text):
            day, month, year = found.group(1, 2, 3) if order == "day-first" else found.group(2, 1, 3)
        elif found := _DAY_AND_NAME.fullmatch(text):
            day, month, year = found.groups()[:3]
        elif found := _NAME_AND_DAY.fullmatch(text):
            month, day, year = found.groups()[:3]
        elif _MILLISECONDS.fullmatch(text):
            start = datetime(1970, 1, 1) + timedelta(milliseconds=int(text))
            return Period(start, start + timedelta(seconds=1))
        else:
            return _year_or_month(text)
        return _within_day(datetime(_year(year), _month(month), int(day)), *found.groups()[3:])
    except (ValueError, OverflowError):
        return None


def orders_possible(cells: Iterable[str]) -> list[str]:
    """The orders in which the cells can be read: both if nothing tells, or if the cells contradict each other."""
    pairs = [(int(found[1]), int(found[2])) for found in map(_YEAR_LAST.fullmatch, cells) if found]
    shown = {
        "day-first": any(second <= 12 < first <= 31 for first, second in pairs),
        "month-first": any(first <= 12 < second <= 31 for first, second in pairs),
    }
    return [order for order, is_shown in shown.items() if is_shown] or list(DATE_ORDERS)


def depends_on_order(text: str) -> bool:
    return period_in(text, "day-first") != period_in(text, "month-first")


def _year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    # These are lists of what has happened, so 57 is 1957.
    return int(digits) + (2000 if 2000 + int(digits) <= date.today().year + 1 else 1900)


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, start=1) if name.startswith(text.lower())), 0)


def _within_day(day: datetime, hour: str | None, minute: str, second: str | None, half: str | None) -> Period:
    if hour is None:
        return Period(day, day + timedelta(days=1))
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    start = day.replace(hour=hours, minute=int(minute), second=int(second or 0))
    return Period(start, start + timedelta(seconds=1 if second else 60))


def _year_or_month(text: str) -> Period | None:
    if not (found := _YEAR_OR_MONTH.fullmatch(text)):
        return None
    year, first, last = int(found[1]), int(found[2] or 1), int(found[2] or 12)
    return Period(datetime(year, first, 1), datetime(year + last // 12, last % 12 + 1, 1))

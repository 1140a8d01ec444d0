"""Dates and times of day in cells, and whether a column writes the day or the month first. Time zones are ignored."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from geodata.coordinates import quoted
from memd_core.errors import InputError
from memd_core.language import marked, tr

DATE_ORDERS = {"day-first": marked("Day first: 31-12-2023"), "month-first": marked("Month first: 12-31-2023")}

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | ?(?:星期|周)[一二三四五六日天]", re.IGNORECASE)
_TIME = re.compile(
    r"(?:T|,? +|(?<=日))(?P<part_of_day>凌晨|早上|上午|中午|下午|晚上)? ?(?P<hour>[01]?\d|2[0-4])"
    r"(?:[时時点]|[:：](?=[0-5]\d))(?:(?P<minute>[0-5]?\d)分?(?:[:：分](?P<second>[0-5]?\d)(?:\.\d+)?秒?)?)?"
    r"(?!\d)(?: ?(?P<half>[ap]m))?"
    r"(?: ?(?:Z|UTC|GMT|[a-z]{2,3}T))?(?: ?[+-]\d\d(?::?\d\d)?)?(?: \(.*\))?",
    re.IGNORECASE,
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>\d\d?)"
_MONTH_NAME = r"(?P<month>[a-z]{3,9})\.?"
_YEAR_LAST = re.compile(rf"{_DAY}[-/.] ?{_MONTH}[-/.] ?(?P<year>\d{{4}}|\d\d)")
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<year>\d{{4}})[-/.年] ?{_MONTH}[-/.月] ?{_DAY}日?",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)?",
        rf"{_DAY}[-/ ]?{_MONTH_NAME}[-/, ]*(?P<year>\d{{4}}|\d\d)",
        rf"{_MONTH_NAME}[-/ ]{_DAY}[-/, ]+(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}})(?:年|[-/年]{_MONTH}月?)?",
    )
]
_CLOCK = re.compile(
    r"(?:\S{8,10}[T ])?(?P<before>\D{0,8}?) ?(?P<hour>\d\d??)(?:[:：.,h时時点]? ?(?P<minute>\d\d)分?|[.,](?P<tens>\d))?"
    r"(?P<second>:\d\d)?(?:\.\d+)? ?(?:(?P<half>[ap])\.?m\b)?(?![-/]\d+[-/]\d)(?:[^\d.,:].*|\.)?",
    re.IGNORECASE,
)
_PACKED_TIME = re.compile(r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)?(\d\d)?Z?$")
# Spreadsheets count days, Unix counts seconds, and ArcGIS counts milliseconds. The number of digits tells which.
_COUNTS = (
    (re.compile(r"[1-5]\d{4}(?:\.\d+)?"), datetime(1899, 12, 30), 86_400),
    (re.compile(r"-?\d{9,10}(?:\.\d+)?"), datetime(1970, 1, 1), 1),
    (re.compile(r"-?\d{11,13}"), datetime(1970, 1, 1), 0.001),
)


class DateSpan(NamedTuple):
    """From `start` up to, but not including, `end`: a second, a minute, an hour, a day, a month or a year."""

    start: datetime
    end: datetime


def moment_in(cell: str, order: str) -> datetime | None:
    """When the cell's date begins, whether it is written out or is a count of days, seconds or milliseconds."""
    cell = cell.removesuffix(".0")
    if period := period_in(cell, order):
        return period.start
    for digits, origin, seconds in _COUNTS:
        if digits.fullmatch(cell):
            return origin + timedelta(seconds=round(float(cell) * seconds, 3))
    return None


def period_in(text: str, order: str) -> DateSpan | None:
    """The date that the text writes out, with any time of day. `order` is a key of DATE_ORDERS."""
    text, time = _split(text)
    found = next(filter(None, (form.fullmatch(text) for form in (_YEAR_LAST, *_FORMS))), None)
    if found is None:
        return None
    year, month, day = _year(found["year"]), found["month"], found.groupdict().get("day")
    if found.re is _YEAR_LAST and order == "month-first":
        day, month = month, day
    try:
        start = datetime(year, _month(month or "1"), int(day or 1))
        if day:
            return _within_day(start, time) if time else DateSpan(start, start + timedelta(days=1))
        last_month = int(month or 12)
        return None if time else DateSpan(start, datetime(year + last_month // 12, last_month % 12 + 1, 1))
    except (ValueError, OverflowError):
        return None


def time_of_day(cell: str) -> timedelta | None:
    """From a cell such as "3:20:00 PM", "14.30 LT", "0930", or a spreadsheet's share of a day."""
    if re.fullmatch(r"0\.\d{3,}", cell):
        return timedelta(seconds=round(float(cell) * 86_400))
    if not (found := _CLOCK.fullmatch(cell.removesuffix(".0"))):
        return None
    part_of_day = "" if found["before"].isascii() else found["before"]
    clock = f"{part_of_day}{found['hour']}:{found['minute'] or (found['tens'] or '0') + '0'}{found['second'] or ''}"
    period = period_in(f"2000-01-01 {clock}{found['half'] + 'm' if found['half'] else ''}", "day-first")
    return None if period is None else period.start - datetime(2000, 1, 1)


def is_year_last(cell: str) -> bool:
    return bool(_YEAR_LAST.match(_WEEKDAY.sub("", cell)))


def orders_possible(cells: Iterable[str]) -> list[str]:
    """The orders in which the cells can be read: both if nothing tells, or if the cells contradict each other."""
    pairs = [(int(found[1]), int(found[2])) for cell in cells if (found := _YEAR_LAST.fullmatch(_split(cell)[0]))]
    shown = {
        "day-first": any(second <= 12 < first <= 31 for first, second in pairs),
        "month-first": any(first <= 12 < second <= 31 for first, second in pairs),
    }
    return [order for order, is_shown in shown.items() if is_shown] or list(DATE_ORDERS)


def depends_on_order(text: str) -> bool:
    return period_in(text, "day-first") != period_in(text, "month-first")


def months_in(cell: str) -> tuple[int, ...]:
    """The months of a cell such as "12; 1; 2", "Dec-Feb" or "12月至2月"."""
    months: list[int] = []
    for part in re.findall(r"[^\s,;，；、/月]+", re.sub(r"月?\s*(?:[-–~～至到]|\bto\b)\s*", "-", cell)):
        ends = [_month(end.removesuffix(".0")) if end[2:] or end.isdecimal() else 0 for end in part[:30].split("-")]
        if len(ends) > 2 or not all(1 <= end <= 12 for end in ends):
            raise InputError(tr("{cell} is not a month. Write months as “12; 1; 2” or “Dec-Feb”.", cell=quoted(part)))
        months += [(ends[0] + step - 1) % 12 + 1 for step in range((ends[-1] - ends[0]) % 12 + 1)]
    return tuple(dict.fromkeys(months))


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The date without its weekday, and the time of day, which may stand before the year."""
    if packed := _PACKED_TIME.match(text):
        text = f"{packed[1]} {packed[2]}时" + ":".join(filter(None, packed.group(3, 4)))
    text = _WEEKDAY.sub("", text)
    time = _TIME.search(text)
    return (text[: time.start()] + text[time.end() :] if time else text), time


def _year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    # These are lists of what has happened, so 57 is 1957.
    return int(digits) + (2000 if 2000 + int(digits) <= date.today().year + 1 else 1900)


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, start=1) if name.startswith(text.lower())), 0)


def _within_day(day: datetime, time: re.Match[str]) -> DateSpan:
    hours = int(time["hour"])
    half = (time["half"] or time["part_of_day"] or "").lower()
    if half in ("pm", "下午", "晚上") or (half == "中午" and hours < 3):
        hours = hours % 12 + 12
    elif half in ("am", "上午", "凌晨"):
        hours %= 12
    start = day + timedelta(hours=hours, minutes=int(time["minute"] or 0), seconds=int(time["second"] or 0))
    return DateSpan(start, start + timedelta(seconds=1 if time["second"] else 60 if time["minute"] else 3600))

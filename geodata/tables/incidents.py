"""Incidents from rows: each with its date and hour, and with demands from its own columns or from the needs."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, partial
from itertools import takewhile
from typing import Any, NamedTuple

from geodata.coordinates import quoted
from geodata.tables.amounts import AmountColumn
from geodata.tables.choices import Findings, Question, RefusalError
from geodata.tables.conditions import ColumnValues, parse_condition
from geodata.tables.dates import (
    DATE_ORDERS,
    depends_on_order,
    is_year_last,
    moment_in,
    orders_possible,
    period_in,
    time_of_day,
)
from geodata.tables.declarations import FIELDS
from geodata.tables.entries import Entry
from geodata.tables.headers import is_blank, words_of
from geodata.tables.layout import InputTable
from geodata.tables.mapped import MappedTable
from geodata.tables.mapping import column_named, date_column
from geodata.tables.needs import KEPT, apply_needs, kept_values
from geodata.tables.points import check_repeat, demands_in
from geodata.tables.sheet import Row
from memd_core.errors import InputError
from memd_core.incidents import Incident, IncidentList, Need
from memd_core.language import marked, tr
from memd_core.scenario import Scenario

_DAY, _WEEK = timedelta(days=1), timedelta(days=7)
_SIZE_UNITS = {
    "gallons": r"gal(?:lons?)?|加仑",
    "barrels": r"barrels?|bbls?|桶",
    "m³": r"m 3|cubic met(?:re|er)s|立方米",
    "litres": r"lit(?:re|er)s|升",
    "tonnes": r"t|tonnes|吨",
    "tons": r"tons",
}
_ONLY_A_YEAR = marked("only a year or a month is given, and no day.")


class IncidentsRead(NamedTuple):
    """`caught` has the number of incidents to which each of the list's needs applies."""

    incidents: list[Incident]
    made_by: IncidentList
    caught: list[int]


def spans_over_a_week(table: InputTable) -> bool:
    """Whether the rows have dates that lie so far apart that they are a history, and not one emergency."""
    if (column := date_column(table)) is None:
        return False
    cells = sorted(set(table.values(column)))
    cells = cells[:: len(cells) // 500 + 1]
    readings = ([time for cell in cells if (time := moment_in(cell, order))] for order in orders_possible(cells))
    return all(times and max(times) - min(times) > _WEEK for times in readings)


def lacks_days(findings: Findings) -> bool:
    """Whether some rows are bad for having only a year."""
    return any(tr(_ONLY_A_YEAR) in row.cause for row in findings.bad_rows)


def incidents_of(
    entries: Sequence[Entry],
    mapped: MappedTable,
    amounts: Mapping[str, AmountColumn],
    base: Scenario,
    findings: Findings,
) -> IncidentsRead:
    """The incidents of the good rows. A bad row gets its causes."""
    columns, choices = mapped.columns, findings.choices
    order = _date_order(mapped, entries, findings)
    own_demands = {key: each for key, each in amounts.items() if FIELDS[each.field].kept_in == "demands"}
    if own_demands and choices.needs:
        findings.notify("The needs give the demands, so the list's own columns of demands were not used.")
        own_demands = {}
    level_names = tuple(level.name for level in base.levels)
    times = _Times(columns, order, findings)
    firsts: dict[str, Entry] = {}
    records: dict[str, dict[str, Any]] = {}
    for entry in entries:
        if entry.row.problem:
            continue
        if entry.id in firsts and entry.position:
            check_repeat(entry, firsts[entry.id], "level" in columns, findings)
        demands = demands_in(entry, columns.get("level"), own_demands, level_names, findings) if own_demands else []
        record = records.get(entry.id) or {
            **entry.site_fields(),
            "time": times.of(entry),
            "kind": "" if is_blank(kind := entry.row.cell(columns.get("kind"))) else str(kind),
            **{key: _figure(entry.row, amounts[key], findings) for key in ("size", "wind_kn") if key in amounts},
            "demands": [],
        }
        if not entry.causes:
            firsts.setdefault(entry.id, entry)
            records.setdefault(entry.id, record)["demands"] += demands
    needs = choices.needs or (() if own_demands else _default_needs(list(records), findings))

    @cache
    def values_of(header: str) -> ColumnValues:
        try:
            column = column_named(mapped.table, header)
        except InputError:
            if header.lower() in KEPT:
                return kept_values(header.lower(), records.values())
            raise
        return mapped.values(column).among([entry.row.cell(column) for entry in firsts.values()])

    applied = apply_needs(needs, len(records), mapped.table.headers, values_of, choices.dates or "")
    for record, shared in zip(records.values(), applied.demands, strict=True):
        record["demands"] = record["demands"] or shared
    if idle := sum(not record["demands"] for record in records.values()):
        findings.notify("Incidents with no demand are drawn, and count in no share: {count:,}.", count=idle)
    box = choices.within and choices.within.box
    area = tr("inside {box}", box=", ".join(f"{side:g}" for side in box)) if box else tr("inside a chosen area")
    made_by = IncidentList(
        size_unit=_size_unit(amounts["size"].header) if "size" in amounts else "",
        filters=(*choices.where, *([area] if choices.within else [])),
        needs=tuple(map(partial(_on_kept_fields, mapped, amounts), needs)),
    )
    return IncidentsRead([Incident.from_data(record) for record in records.values()], made_by, applied.caught)


class _Times:
    """Reads when each row happened. Many rows share a date or an hour, so each cell is read once."""

    def __init__(self, columns: Mapping[str, int], order: str, findings: Findings) -> None:
        self._columns = columns
        self._findings = findings
        self._period = cache(partial(period_in, order=order))
        self._moment = cache(partial(moment_in, order=order))
        self._time_of_day = cache(time_of_day)

    def of(self, entry: Entry) -> datetime | None:
        """None if the row has no usable date, and its cause was added."""
        date, hour, *parts = (
            entry.row.cell(self._columns.get(key)) for key in ("time", "hour", "year", "month", "day")
        )
        in_parts = "-".join(part.removesuffix(".0") for part in takewhile(lambda part: not is_blank(part), parts))
        period = self._period(date.removesuffix(".0"))
        time = period.start if period else self._moment(date)
        # A date that is written wrongly is not replaced by a day drawn from its year.
        if time is None and not any(map(str.isdigit, date)) and (period := self._period(in_parts)):
            time = period.start
        if time is None:
            given = in_parts if is_blank(date) else date
            entry.causes.append(tr("{cell} is not a date.", cell=quoted(given)) if given else tr("no date is given."))
            return None
        if period and (days := (period.end - period.start) // _DAY) > 1:
            if self._findings.choices.defaults.time != "spread":
                entry.causes.append(tr(_ONLY_A_YEAR))
                return None
            time += _DAY * (int(hashlib.sha256(entry.id.encode(errors="replace")).hexdigest(), 16) % days)
            self._findings.notify_row(entry.row.line, "no day is given, so one of its year was drawn from its id.")
        if "hour" in self._columns and not (time.hour or time.minute):
            if (since_midnight := self._time_of_day(hour)) is not None:
                return time + since_midnight
            self._findings.notify_row(entry.row.line, "no time of day can be read, so 00:00 is used.")
        return time


def _date_order(mapped: MappedTable, entries: Sequence[Entry], findings: Findings) -> str:
    """The user's order, or else the whole column's. A guess would put incidents in the wrong month unseen."""
    column = mapped.columns.get("time")
    if findings.choices.dates or column is None:
        return findings.choices.dates or "day-first"
    values = mapped.values(column)
    cells = (entry.row.cell(column) for entry in entries)
    if len(values.orders) > 1 and (doubtful := next(filter(depends_on_order, filter(is_year_last, cells)), None)):
        question = marked("Is {example} day first or month first? The dates under {header} do not settle it.")
        text = tr(question, example=quoted(doubtful), header=quoted(values.header))
        findings.ask(Question.of("dates", text, DATE_ORDERS, ""))
        raise RefusalError(text, remedy="dates")
    return values.orders[0]


def _figure(row: Row, column: AmountColumn, findings: Findings) -> float | None:
    """A size or a wind is often unknown, in any words, and the incident happened all the same."""
    causes: list[str] = []
    value = column.read(row, causes)
    if causes:
        findings.notify_row(
            row.line, "{header} is not a usable number, so it is left blank.", header=quoted(column.header)
        )
    return value


def _default_needs(ids: Sequence[str], findings: Findings) -> tuple[Need, ...]:
    figures = {key: getattr(findings.choices.defaults, key) for key in ("units", "expected_h", "latest_h")}
    findings.defaults_used |= {key: dict.fromkeys(ids, value) for key, value in figures.items()}
    findings.notify(
        "No needs are given, so each incident is assumed to need {units:g} units of level 1 within {latest_h:g} h.",
        **figures,
    )
    return (Need(level=1, **figures),)


def _on_kept_fields(mapped: MappedTable, amounts: Mapping[str, AmountColumn], need: Need) -> Need:
    """The need with "size" for the header of the sizes, and so on, so that it can be edited without the file."""
    if need.when:
        condition = parse_condition(need.when, mapped.table.headers)
        for key in KEPT:
            header = mapped.table.headers[mapped.columns[key]] if key in mapped.columns else ""
            if header.casefold() == condition.header.casefold() and (key not in amounts or amounts[key].scale == 1):
                return need.changed(when=f"{key}{condition.operator}{condition.value}")
    return need


def _size_unit(header: str) -> str:
    words = " ".join(words_of(header))
    return next((unit for unit, names in _SIZE_UNITS.items() if re.search(rf"\b(?:{names})\b", words)), "")

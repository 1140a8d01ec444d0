"""Cutting a long table down to the rows that meet the conditions and lie inside the area."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from geodata.coast.frame import Frame, wrap
from geodata.coordinates import quoted
from geodata.tables import vocabulary
from geodata.tables.area import FilterArea
from geodata.tables.choices import Findings, Question, RefusalError
from geodata.tables.conditions import ColumnValues, Condition, parse_condition
from geodata.tables.dates import DATE_ORDERS
from geodata.tables.headers import is_blank
from geodata.tables.layout import InputTable
from geodata.tables.mapped import MappedTable
from geodata.tables.mapping import column_named
from geodata.tables.phrases import MOST_NAMED, listed, sentences
from memd_core.language import marked, tr

Kept = NDArray[np.bool_]

_MOST_COLUMNS_OFFERED = 2
_SHARE_BY_CHANCE = 0.1
_LOST_SIGN = (
    marked("Rows that would be inside the area if their longitudes were west were left out: {count:,} ({place})."),
    marked("Rows that would be inside the area if their latitudes were south were left out: {count:,} ({place})."),
)


def kept_rows(mapped: MappedTable, findings: Findings) -> Kept:
    """For each row of the table, whether it passes. Refuses if none does."""
    choices = findings.choices
    kept = np.ones(len(mapped.table.rows), dtype=bool)
    for column, conditions in _by_column(mapped, choices.where):
        values = mapped.values(column)
        order = _date_order(values, conditions, kept, findings)
        meeting = kept & _meeting(values, conditions, order)
        if not meeting.any():
            raise RefusalError(_missed(values, conditions, kept, order), remedy="wider")
        untested = kept & ~meeting & _rows_with(values, values.not_comparable(conditions[0], order))
        _note_untested(mapped.table, values, conditions[0], np.flatnonzero(untested).tolist(), findings)
        kept = meeting
    return _inside(mapped, choices.within, kept, findings) if choices.within and mapped.positions else kept


def columns_to_keep_by(table: InputTable, kept: Kept) -> list[str]:
    """For a list that is still too long: the columns that sort its rows into a few kinds, with the count of each."""
    rows = list(compress(table.rows, kept))
    notices = []
    for column, header in enumerate(table.headers):
        if any(word in header.casefold() for word in vocabulary.SORTING_WORDS):
            counts = Counter(filter(None, (row.cell(column) for row in rows)))
            if 1 < len(counts) <= MOST_NAMED:
                values = listed([f"{quoted(cell)} ({count:,})" for cell, count in counts.most_common()])
                notices.append(tr("Rows could be kept by {header}: {values}.", header=quoted(header), values=values))
    return notices[:_MOST_COLUMNS_OFFERED]


def _by_column(mapped: MappedTable, where: Sequence[str]) -> list[tuple[int, list[Condition]]]:
    """A row must meet one condition of each group. A column's = and ~ form one group, and any other stands alone."""
    groups: dict[tuple[int, int | None], list[Condition]] = {}
    for number, text in enumerate(where):
        condition = parse_condition(text, mapped.table.headers)
        column = column_named(mapped.table, condition.header)
        groups.setdefault((column, None if condition.operator in ("=", "~") else number), []).append(condition)
    return [(column, conditions) for (column, _), conditions in groups.items()]


def _meeting(values: ColumnValues, conditions: Sequence[Condition], order: str) -> Kept:
    return _rows_with(values, set().union(*(values.meeting(condition, order) for condition in conditions)))


def _rows_with(values: ColumnValues, cells: set[str]) -> Kept:
    return np.fromiter(map(cells.__contains__, values.cells), dtype=bool, count=len(values.cells))


def _note_untested(
    table: InputTable, values: ColumnValues, condition: Condition, rows: list[int], findings: Findings
) -> None:
    blank = [row for row in rows if is_blank(values.cells[row])]
    filled = [row for row in rows if not is_blank(values.cells[row])]
    if blank:
        findings.notify(
            "Rows with nothing under {header} were left out: {count:,} ({place}).",
            header=quoted(values.header),
            count=len(blank),
            place=findings.place(*(table.rows[row].line for row in blank)),
        )
    if filled:
        findings.notify(
            marked(
                "Rows that could not be tested for {condition} were left out: {count:,}, such as {cell} on {place}."
            ),
            condition=quoted(str(condition)),
            count=len(filled),
            cell=quoted(values.cells[filled[0]]),
            place=findings.place(table.rows[filled[0]].line),
        )


def _date_order(values: ColumnValues, conditions: Sequence[Condition], kept: Kept, findings: Findings) -> str:
    """The user's order, or else the whole column's. A guess would keep the wrong rows unseen, so none is made."""
    if findings.choices.dates or values.holds != "dates" or not (doubtful := values.doubtful_date(conditions)):
        return findings.choices.dates or values.orders[0]
    header, example = quoted(values.header), quoted(doubtful)
    if values.orders == ["day-first"]:
        findings.notify(
            "The dates under {header} were read day first, as some can be read no other way.", header=header
        )
    elif values.orders == ["month-first"]:
        findings.notify(
            "The dates under {header} were read month first, as some can be read no other way.", header=header
        )
    elif np.array_equal(
        kept & _meeting(values, conditions, "day-first"), kept & _meeting(values, conditions, "month-first")
    ):
        findings.notify(
            "The dates under {header} may be day first or month first. The same rows are kept either way.",
            header=header,
        )
    else:
        question = marked("Is {example} day first or month first? The dates under {header} do not settle it.")
        findings.ask(Question.of("dates", tr(question, example=example, header=header), DATE_ORDERS, ""))
        refusal = tr("the rows to keep depend on whether {example} is day first or month first.", example=example)
        raise RefusalError(refusal, remedy="dates")
    return values.orders[0]


def _missed(values: ColumnValues, conditions: Sequence[Condition], kept: Kept, order: str) -> str:
    first = conditions[0]
    hint = values.hint(first, list(compress(values.cells, kept)), order)
    wanted = listed([quoted(str(condition)) for condition in conditions])
    if not kept.all():
        message = marked("no row that meets the other conditions ({count:,} do) also meets {wanted}.")
        missed = tr(message, count=kept.sum(), wanted=wanted)
    elif all(condition.operator == "=" for condition in conditions):
        wanted = listed([quoted(condition.value) for condition in conditions])
        missed = tr("no row has {wanted} under {header}.", wanted=wanted, header=quoted(first.header))
    else:
        missed = tr("no row meets {wanted}.", wanted=wanted)
    return sentences([missed, hint])


def _inside(mapped: MappedTable, area: FilterArea, kept: Kept, findings: Findings) -> Kept:
    coordinates = mapped.coordinates
    placed = kept & ~np.isnan(coordinates[:, 0])
    if not placed.any():
        return kept  # Each row then becomes a bad row, with the cause.
    if lines := [mapped.table.rows[row].line for row in np.flatnonzero(kept & ~placed)]:
        findings.notify(
            "Rows with no readable position cannot be inside the area, and were left out: {count:,} ({place}).",
            count=len(lines),
            place=findings.place(*lines),
        )
    inside = kept & area.holds(coordinates)
    _note_lost_signs(mapped, area, placed, inside, findings)
    if not inside.any():
        frame = Frame.around(coordinates[placed].tolist())
        message = marked(
            "no row lies inside the area. The rows reach from west {west:g} and south {south:g} to east "
            "{east:g} and north {north:g}."
        )
        refusal = tr(message, west=wrap(frame.west), south=frame.south, east=wrap(frame.east), north=frame.north)
        raise RefusalError(refusal, remedy="wider")
    return inside


def _note_lost_signs(mapped: MappedTable, area: FilterArea, placed: Kept, inside: Kept, findings: Findings) -> None:
    """Tell of rows that only a missing minus sign keeps outside the area."""
    for axis, message in enumerate(_LOST_SIGN):
        mirrored = mapped.coordinates.copy()
        mirrored[:, axis] *= -1
        # Near 0° and 180°, one sea lies on both sides. A list of the whole world has a few such rows by chance.
        positive = placed & (mirrored[:, axis] < -5) & (mirrored[:, axis] > -175)
        lost = positive & ~inside & area.holds(mirrored)
        if lost.sum() > _SHARE_BY_CHANCE * positive.sum():
            lines = [row.line for row in compress(mapped.table.rows, lost)]
            findings.notify(message, count=len(lines), place=findings.place(*lines))

"""Phrases that the messages about tables share, such as a row's place in its file."""

from collections.abc import Iterable, Sequence

from memd_core.language import language, marked, tr

MOST_NAMED = 8

# For each `line_word` of a sheet, these name one of its rows and several of them.
_PLACES = {
    "line": (marked("line {number}"), marked("lines {numbers}")),
    "row": (marked("row {number}"), marked("rows {numbers}")),
    "feature": (marked("feature {number}"), marked("features {numbers}")),
    "record": (marked("record {number}"), marked("records {numbers}")),
    "waypoint": (marked("waypoint {number}"), marked("waypoints {numbers}")),
}


def place(line_word: str, *lines: int) -> str:
    """Such as "line 4" or "features 2, 7"."""
    one, many = _PLACES[line_word]
    return tr(many, numbers=listed(list(map(str, lines)))) if lines[1:] else tr(one, number=lines[0])


def row_title(where: str, quoted_id: str | None) -> str:
    """Such as "Line 4 (id “A”)"."""
    return capitalised(tr("{place} (id {id})", place=where, id=quoted_id) if quoted_id else where)


def listed(items: Sequence[str], most: int = MOST_NAMED) -> str:
    """The first few, and how many more there are."""
    shown, more = ("、" if language() == "zh" else ", ").join(items[:most]), len(items) - most
    return tr("{items} and {more:,} more", items=shown, more=more) if more > 0 else shown


def sentences(parts: Iterable[str]) -> str:
    return ("" if language() == "zh" else " ").join(filter(None, parts))


def capitalised(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]

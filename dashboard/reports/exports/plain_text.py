"""Users' text made fit for print."""

import re
from unicodedata import east_asian_width

from memd_core.language import without_direction_controls

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """On one line, without the control characters that fonts cannot draw and XML cannot hold."""
    return re.sub(" +", " ", without_controls(text)).strip()


def display_width(text: str) -> int:
    """The number of columns that the text fills in a fixed-width font. A Chinese character fills two."""
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def without_controls(text: str) -> str:
    return _UNPRINTABLE.sub(" ", without_direction_controls(text))

"""Users' text made fit for print."""

import re

from memd_core.language import without_direction_controls

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """On one line, without the control characters that fonts cannot draw and XML cannot hold."""
    return re.sub(" +", " ", without_controls(text)).strip()


def without_controls(text: str) -> str:
    return _UNPRINTABLE.sub(" ", without_direction_controls(text))

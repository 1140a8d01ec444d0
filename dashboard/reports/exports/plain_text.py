"""Users' text made fit for print."""

import re

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """On one line, without the control characters that fonts cannot draw and XML cannot hold."""
    return re.sub(" +", " ", _UNPRINTABLE.sub(" ", text)).strip()

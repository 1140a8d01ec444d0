"""Where a notebook asks how to show a scenario, a plan or a study. The layers above register the answers."""

from functools import singledispatch
from typing import Any


@singledispatch
def html_of(shown: object) -> str | None:
    return None


class Displayed:
    """Shows as `html_of` says, and prints as one line: the whole `repr` of a plan runs to many pages."""

    def _repr_html_(self) -> str | None:
        return html_of(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

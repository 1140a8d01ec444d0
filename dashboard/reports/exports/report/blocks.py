"""The parts of a document, free of any file format: Word sets them, and the page previews them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from babel.dates import format_date
from matplotlib.figure import Figure

from dashboard.reports.exports.drawing.canvas import Paper
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.table import Table
from memd_core.language import language, tr

_LONGEST_NAME_EMS = 21


@dataclass(frozen=True)
class Heading:
    """Level 0 is the document's title. An `annex` carries its own letter or number."""

    text: str
    level: int = 1
    new_page: bool = False
    annex: bool = False


@dataclass(frozen=True)
class Paragraph:
    """An "intro" stays on the page of what follows it. A `label` comes first, in bold."""

    text: str
    kind: Literal["body", "subtitle", "lead", "answer", "intro", "bullet", "risk", "command", "note"] = "body"
    label: str = ""


@dataclass(frozen=True)
class Picture:
    """Drawn only when it is wanted, as wide as the text. `height` is its share of a page's text."""

    caption: str
    height: float
    draw: Callable[[Paper], Iterator[Figure]]


Block = Heading | Paragraph | Table | Picture


def short_name(name: str) -> str:
    """A site's name cut to suit a table's cell."""
    return Font(1).cut(name, _LONGEST_NAME_EMS)


def today() -> str:
    return format_date(date.today(), "long", "zh" if language() == "zh" else "en_GB")


def signatures() -> Table:
    rows = [(tr("Prepared by"), "", "", ""), (tr("Approved by"), "", "", "")]
    return Table((tr("Role"), tr("Full name"), tr("Signature"), tr("Date")), rows, form=True)

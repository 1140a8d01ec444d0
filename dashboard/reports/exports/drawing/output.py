"""Figures written as PNG, SVG or PDF, in one style whatever the user's own matplotlib settings."""

import io
import threading
from collections.abc import Iterator
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from dashboard.reports import palette
from dashboard.reports.exports.drawing.lettering import font_families
from dashboard.reports.exports.plain_text import printable
from memd_core.version import VERSION

PRINT_DPI = 300

# matplotlib's settings are global, and two tabs may export at once.
_ONE_AT_A_TIME = threading.Lock()
_STYLE: dict[str, Any] = {
    "font.size": 8,
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # So that text is as wide as it was measured, at any resolution.
    "text.color": palette.INK,
    "svg.fonttype": "path",  # Outlines need no font on the reader's machine.
    "svg.hashsalt": "memd",
}


def picture_bytes(pages: Iterator[Figure], ending: str, title: str, dpi: int = PRINT_DPI) -> bytes:
    """A PDF of all the pages, or a PNG or SVG of the first. Pass a generator: it is run inside the style."""
    content = io.BytesIO()
    title = printable(title)
    maker = f"memd {VERSION}"
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", {**_STYLE, "font.family": font_families()}]):
        if ending == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages  # Slow to load, and only a PDF needs it.

            with PdfPages(content, metadata={"Title": title, "Creator": maker, "CreationDate": None}) as document:
                for page in pages:
                    document.savefig(page, dpi=dpi)
        else:
            about = {"Software": maker} if ending == "png" else {"Creator": maker, "Date": None}
            next(pages).savefig(content, format=ending, dpi=dpi, metadata={"Title": title, **about})
    return content.getvalue()

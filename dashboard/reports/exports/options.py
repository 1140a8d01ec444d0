"""What a user may choose about an exported file."""

from dataclasses import dataclass
from typing import Literal

from memd_core.language import marked

Shading = Literal["time", "twice"]
PageSize = Literal["a4", "a3", "letter", "slide"]
PAGE_NAMES: dict[PageSize, str] = {
    "a4": "A4",
    "a3": "A3",
    "letter": marked("US Letter"),
    "slide": marked("Slide, 16:9"),
}


@dataclass(frozen=True)
class Options:
    """Each field is a flag of `memd export`, and its default means that it was not given.

    `reserve` is an id or a name. Ships and sheets count from 1.
    """

    title: str | None = None
    page: PageSize | None = None
    portrait: bool = False
    reserve: str | None = None
    ship: int | None = None
    each_ship: bool = False
    sheet: int | None = None

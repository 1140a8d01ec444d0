"""The bundled fonts, and measuring, cutting and wrapping text to a width in points."""

import re
import unicodedata
from bisect import bisect_right
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path
from noto_cjk_sans_otc import FONT_PATH

from dashboard.reports import palette
from dashboard.reports.exports.plain_text import printable, without_controls

_CHINESE_FAMILY = "memd Noto Sans CJK SC"
_SIMPLIFIED_CHINESE_FACE = 2
_LONGEST_LINE = 400
_ID = re.compile(r" \[[^][]{1,40}\]$")
# A line may break after a space or beside a Chinese character, but punctuation keeps to its word.
_WORD = re.compile(r"[（“]*(?:[\u2e80-\ud7ff]|[^ （\u2e80-\ud7ff，；：）]+|\S)[，。、；：）”！？,.;:)]* ?")


@cache
def font_families() -> list[str]:
    """Fonts that are installed with the product, in the order tried for each character."""
    for weight in (400, 700):  # There is no bold face; the regular one stands in without a warning.
        fontManager.ttflist.append(
            FontEntry(str(FONT_PATH), _SIMPLIFIED_CHINESE_FACE, _CHINESE_FAMILY, weight=weight, size="scalable")
        )
    return ["DejaVu Sans", _CHINESE_FAMILY]


def has_chinese(text: str) -> bool:
    return any(letter >= "\u2e80" for letter in text)


class Font(NamedTuple):
    """A style of lettering, sized in points."""

    size: float
    bold: bool = False
    colour: str = palette.INK
    italic: bool = False

    @property
    def leading(self) -> float:
        return 1.38 * self.size

    def width(self, text: str) -> float:
        return self.size * _width_in_ems(self.drawable(text), self.bold)

    def drawable(self, text: str) -> str:
        """The text with a box for each character that the fonts lack, such as most emoji."""
        line = without_controls(text)
        return line if line.isascii() else "".join(_drawable(letter, self.bold, self.italic) for letter in line)

    def cut(self, text: str, width: float) -> str:
        """The text on one line, ending in … if it is too long. An id in square brackets at its end is kept."""
        text = printable(text)
        if len(text) <= _LONGEST_LINE and self.width(text) <= width:
            return text
        found = _ID.search(text)
        ending = "…" + (found[0] if found and self.width(found[0]) < 0.7 * width else "")
        return text[: self._fitting(text, width - self.width(ending))].rstrip() + ending

    def wrap(self, text: str, width: float, most: int) -> list[str]:
        """The text in at most so many lines; the last is cut if need be."""
        lines: list[str] = []
        rest = printable(text)
        while rest and len(lines) < most - 1:
            room = max(1, self._fitting(rest, width))
            breaks = [
                word.end() for word in _WORD.finditer(rest[: room + 2]) if len(rest[: word.end()].rstrip()) <= room
            ]
            end = breaks[-1] if breaks else room
            lines.append(rest[:end].rstrip())
            rest = rest[end:].lstrip()
        return [*lines, self.cut(rest, width)] if rest else lines

    def _fitting(self, text: str, width: float) -> int:
        if len(text) <= _LONGEST_LINE and self.width(text) <= width:
            return len(text)
        lengths = range(1, min(len(text), _LONGEST_LINE) + 1)
        return bisect_right(lengths, width, key=lambda length: self.width(text[:length]))


TITLE = Font(15, bold=True)
LEAD = Font(9)
HEADING = Font(7.5, bold=True)
BODY = Font(7)
SMALL = Font(6.2, colour=palette.MUTED)


@cache
def _drawable(letter: str, bold: bool, italic: bool) -> str:
    # Italic text is measured in the upright face, so both must have the letter.
    styles: tuple[Literal["normal", "oblique"], ...] = ("normal", "oblique") if italic else ("normal",)
    for family in font_families():
        faces = (FontProperties(family=[family], style=style, weight="bold" if bold else "normal") for style in styles)
        if all(get_font(findfont(face)).get_char_index(ord(letter)) for face in faces):
            return letter
    return "" if unicodedata.category(letter) in ("Cf", "Mn") else "□"


@lru_cache(maxsize=4096)
def _width_in_ems(text: str, bold: bool) -> float:
    font = FontProperties(family=font_families(), size=1, weight="bold" if bold else "normal")
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] if text else 0.0

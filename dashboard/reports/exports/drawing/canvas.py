"""A page to draw on in points from its lower left corner. What is drawn later lies on top."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import Stroke
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform, TransformedBbox
from numpy.typing import ArrayLike

from dashboard.reports.exports.drawing.lettering import LEAD, SMALL, TITLE, Font, has_chinese

_POINTS_PER_INCH = 72
_CAPITAL_HEIGHT = 0.73
# A PNG leaves out a dash of no length.
_DOT = 0.01


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def holds(self, place: ArrayLike) -> bool:
        x, y = np.asarray(place)
        return bool(self.left < x < self.right and self.bottom < y < self.top)

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)


class Paper(NamedTuple):
    """A page's size and margin in points. `zoom` enlarges all that is on it, for a wall or a screen."""

    width: float
    height: float
    margin: float = 30.0
    zoom: float = 1.0


class Pen(NamedTuple):
    """`dashes` are lengths on and off, in points. A length of 0 is a round dot."""

    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    opacity: float = 1.0


class Symbol(NamedTuple):
    """`shape` is a matplotlib marker."""

    shape: str | Path
    fill: str
    edge: Pen


class Canvas:
    """`free` is the part of the page that headings and footnotes have left."""

    def __init__(self, paper: Paper) -> None:
        self.figure = Figure(figsize=(paper.width / _POINTS_PER_INCH, paper.height / _POINTS_PER_INCH))
        self.page = Box(0, 0, paper.width / paper.zoom, paper.height / paper.zoom)
        self.free = self.page.grown(-paper.margin)
        self._zoom = paper.zoom
        self._to_page = Affine2D().scale(paper.zoom / _POINTS_PER_INCH) + self.figure.dpi_scale_trans

    def head(self, title: str, lead: str) -> None:
        """Set the title and the sentence under it."""
        top = self.free.top
        # A title that is only a little too long is set smaller, not broken.
        overflow = TITLE.width(TITLE.cut(title, 2 * self.free.width)) / (self.free.width - 1)
        lettering = TITLE._replace(size=TITLE.size / min(max(overflow, 1.0), 1.25))
        for text, style, most in ((title, lettering, 2), (lead, LEAD, 4)):
            top = self.paragraph(self.free.left, top, style.wrap(text, self.free.width, most), style)
        self.free = self.free._replace(top=top - 7 if title or lead else top)

    def foot(self, *notes: str) -> None:
        """Set the small print."""
        lines = [line for note in notes for line in SMALL.wrap(note, self.free.width, 4)]
        top = self.free.bottom + len(lines) * SMALL.leading
        self.paragraph(self.free.left, top, lines, SMALL)
        self.free = self.free._replace(bottom=top + 5 if lines else top)

    def paragraph(self, left: float, top: float, lines: Sequence[str], style: Font) -> float:
        """Set lines downwards from `top`, and give the height at which they end."""
        for row, line in enumerate(lines):
            self.text(left, top - (row + 0.5) * style.leading, line, style)
        return top - len(lines) * style.leading

    def text(
        self,
        x: float,
        y: float,
        text: str,
        style: Font,
        align: Literal["left", "center", "right"] = "left",
        *,
        halo: bool = False,
        upright: bool = False,
    ) -> None:
        """One line, with its capitals centred on `y`; on `x` if it is `upright`, reading from the bottom."""
        text = style.drawable(text)
        drop = _CAPITAL_HEIGHT * style.size / 2
        x, y = (x + drop, y) if upright else (x, y - drop)
        # The halo is a shape of its own, so that the letters above it stay text that a PDF reader can search.
        outline = Stroke(linewidth=0.3 * style.size * self._zoom, foreground="white", alpha=0.85, joinstyle="round")
        layers = [[outline]] if halo else []
        # The Chinese font has no bold face, so its letters are thickened in the same way.
        if style.bold and has_chinese(text):
            layers.append([Stroke(linewidth=0.035 * style.size * self._zoom, foreground=style.colour)])
        for effects in [*layers, []]:
            letters = Text(x, y, text, color=style.colour, horizontalalignment=align, rotation_mode="anchor")
            letters.set(rotation=90 if upright else 0)
            letters.set(fontsize=style.size * self._zoom, fontweight="bold" if style.bold else "normal")
            letters.set(fontstyle="oblique" if style.italic else "normal")
            letters.set(transform=self._to_page, path_effects=effects)
            self._add(letters, None)

    def lines(self, lines: Iterable[ArrayLike], pen: Pen, clip: Box | None = None) -> None:
        self._path([Path(line) for line in lines], "none", pen, clip)

    def shapes(self, rings: Iterable[ArrayLike], fill: str, edge: Pen | None = None, clip: Box | None = None) -> None:
        """Filled outlines. One that runs the other way round inside another is a hole."""
        closed = [Path(np.vstack([ring, np.asarray(ring)[:1]]), closed=True) for ring in rings]
        self._path(closed, fill, edge or Pen("none", 0), clip)

    def rectangle(self, box: Box, fill: str, edge: Pen | None = None) -> None:
        self.shapes([shapely.get_coordinates(shapely.box(*box))[:-1]], fill, edge)

    def symbols(self, places: ArrayLike, sizes: ArrayLike, symbol: Symbol) -> None:
        """The symbol at each (x, y), so many points across."""
        offsets = np.reshape(places, (-1, 2))
        if not len(offsets):
            return
        marker = MarkerStyle(symbol.shape)
        marks = PathCollection(
            [marker.get_path().transformed(marker.get_transform())],
            np.atleast_1d(np.multiply(sizes, self._zoom) ** 2),
            offsets=offsets,
            offset_transform=self._to_page,
            transform=IdentityTransform(),
            facecolors=symbol.fill,
            edgecolors=symbol.edge.colour,
            linewidths=symbol.edge.width * self._zoom,
        )
        self._add(marks, None)

    def _path(self, parts: list[Path], fill: str, pen: Pen, clip: Box | None) -> None:
        if not parts:
            return
        patch = PathPatch(
            Path.make_compound_path(*parts),
            facecolor=fill,
            edgecolor=(pen.colour, pen.opacity) if pen.width else "none",
            linewidth=pen.width * self._zoom,
            linestyle=(0, tuple(max(length, _DOT) / pen.width for length in pen.dashes)) if pen.dashes else "solid",
            joinstyle="round",
            capstyle="round" if 0 in pen.dashes else "butt",
            transform=self._to_page,
            snap=False,
        )
        self._add(patch, clip)

    def _add(self, artist: Artist, clip: Box | None) -> None:
        artist.set_zorder(1)
        self.figure.add_artist(artist)
        if clip is not None:
            artist.set_clip_box(TransformedBbox(Bbox.from_extents(*clip), self._to_page))

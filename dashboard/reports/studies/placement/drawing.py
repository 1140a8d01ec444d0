"""The shapes of a placed chart. Lengths are in ems of its one size of type, from the top left corner."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from dashboard.reports import palette

# A text's width in ems, in the font of whoever draws it.
Measure = Callable[[str], float]
Align = Literal["left", "center", "right"]
Shape = Literal["circle", "square", "diamond"]

LINE_HEIGHT = 1.25


class Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Fill(NamedTuple):
    area: Rectangle
    colour: str


class Polyline(NamedTuple):
    points: tuple[tuple[float, float], ...]
    colour: str
    width: float = 0.07


class Marker(NamedTuple):
    x: float
    y: float
    shape: Shape
    colour: str


class Text(NamedTuple):
    """One level line of text, centred on `y`."""

    x: float
    y: float
    text: str
    align: Align = "left"
    colour: str = palette.INK
    bold: bool = False


class Target(NamedTuple):
    """What the pointer finds in an area: lines to show, and the plan that a click picks."""

    area: Rectangle
    hover: tuple[str, ...]
    plan: int | None


@dataclass
class Drawing:
    """`shapes` are drawn in order, then the markers, then the labels."""

    width: float
    measure: Measure
    height: float = 1.0
    shapes: list[Fill | Polyline] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    labels: list[Text] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    def wrapped(self, text: str, width: float, most: int = 1) -> list[str]:
        """At most so many lines, broken at spaces where there are any. The last ends in … if it is cut."""
        lines: list[str] = []
        rest = " ".join(text.split())
        while self.measure(rest) > width + 1e-9 and len(rest) > 1:
            fitting = next(end for end in range(1, len(rest) + 1) if self.measure(rest[:end]) > width + 1e-9) - 1
            if len(lines) == most - 1:
                return [*lines, rest[: max(1, fitting - 2)].rstrip() + "…"]
            end = rest.rfind(" ", 1, fitting + 1) if " " in rest[1 : fitting + 1] else max(1, fitting)
            lines.append(rest[:end])
            rest = rest[end:].lstrip()
        return [*lines, rest] if rest else lines

    def write(self, label: Text, width: float, most: int = 1) -> None:
        """The label wrapped to a width, with its lines together centred on its `y`."""
        lines = self.wrapped(label.text, width, most)
        for row, line in enumerate(lines):
            self.labels.append(label._replace(y=label.y + (row - (len(lines) - 1) / 2) * LINE_HEIGHT, text=line))

    def key(self, entries: Iterable[tuple[str, Shape, str]], left: float, right: float, top: float) -> float:
        """Each (name, shape, colour), on as many lines as they need. Gives the height at which they end."""
        x, bottom = right, top
        for name, shape, colour in entries:
            width = min(self.measure(name), right - left - 1.2)
            if x + 1.2 + width > right:
                x, bottom = left, bottom + 1.5
            self.markers.append(Marker(x + 0.5, bottom - 0.75, shape, colour))
            self.write(Text(x + 1.2, bottom - 0.75, name), width)
            x += width + 2.2
        return bottom


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * times for times in (1, 2, 5, 10) if power * times >= least * (1 - 1e-9))


def ticks(low: float, high: float, step: float) -> list[float]:
    """The multiples of the step from `low` to `high`."""
    return [step * times for times in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]

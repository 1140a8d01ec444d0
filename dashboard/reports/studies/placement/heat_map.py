"""Placing a grid of shaded tiles."""

import math

from dashboard.reports import palette
from dashboard.reports.studies.chart import HeatMap
from dashboard.reports.studies.placement.drawing import LINE_HEIGHT, Drawing, Fill, Label, Rectangle, Shape, Target
from dashboard.reports.summary import money

_TOP, _TALLEST = 2.0, 34.0
_BETWEEN = 0.06
# Light enough for dark lettering. A saving is green, and a setting with no plan is grey.
_PLAIN, _DEAREST, _CHEAPEST, _BLANK = (244, 247, 250), (111, 168, 204), (120, 190, 150), "#e6e2d8"


def place_heat_map(drawing: Drawing, heat: HeatMap, left: float, right: float) -> float:
    """The first row is at the top. Gives the height at which the panel ends."""
    values = [tile.value for row in heat.tiles for tile in row if tile.value is not None]
    span = max([heat.least_span, *map(abs, values)]) or 1.0
    west = left + max(map(drawing.measure, heat.rows)) + 1.5
    lines = max(len(tile.lines) for row in heat.tiles for tile in row)
    width, height = (right - west) / len(heat.columns), min(lines * LINE_HEIGHT + 0.8, _TALLEST / len(heat.rows))
    bottom = _TOP + height * len(heat.rows)

    drawing.write(Label(left, 0.9, heat.y.title), (right - left) / 2)
    drawing.write(Label(right, 0.9, heat.shade.title, "right", palette.MUTED), (right - left) / 2 - 1)
    for row in range(0, len(heat.rows), math.ceil(LINE_HEIGHT / height)):
        drawing.labels.append(Label(west - 0.5, _TOP + (row + 0.5) * height, heat.rows[row], "right"))
    for column in range(0, len(heat.columns), math.ceil((max(map(drawing.measure, heat.columns)) + 0.6) / width)):
        drawing.labels.append(Label(west + (column + 0.5) * width, bottom + 1, heat.columns[column], "center"))
    drawing.write(Label((west + right) / 2, bottom + 2.5, heat.x.title, "center"), right - west)

    for row, tiles in enumerate(heat.tiles):
        for column, tile in enumerate(tiles):
            x, y = west + column * width, _TOP + row * height
            area = Rectangle(x + _BETWEEN, y + _BETWEEN, x + width - _BETWEEN, y + height - _BETWEEN)
            drawing.shapes.append(Fill(area, _BLANK if tile.value is None else _shade(tile.value / span)))
            drawing.targets.append(Target(area, tile.hover, tile.plan))
            shown = [line for line in tile.lines[: int(height / LINE_HEIGHT)] if drawing.measure(line) < width - 0.3]
            colour = palette.BAD if tile.warning else palette.INK
            for place, line in enumerate(shown):
                middle = y + height / 2 + (place - (len(shown) - 1) / 2) * LINE_HEIGHT
                drawing.labels.append(Label(x + width / 2, middle, line, "center", colour))
    ends = dict.fromkeys((min(values), max(values)) if values else ())
    key: list[tuple[str, Shape, str]] = [
        (money(end, heat.shade.unit).replace("-", "−"), "square", _shade(end / span)) for end in ends
    ]
    return drawing.key(key, west, right, bottom + 3.3)


def _shade(share: float) -> str:
    far = _DEAREST if share > 0 else _CHEAPEST
    return "#" + "".join(f"{round(a + (b - a) * abs(share)):02x}" for a, b in zip(_PLAIN, far, strict=True))

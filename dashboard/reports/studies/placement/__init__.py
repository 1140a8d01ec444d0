"""Where everything in a chart goes. The page and the exports only draw what is placed here."""

import math
from itertools import cycle, groupby
from typing import get_args

from dashboard.reports import palette
from dashboard.reports.studies.chart import BarRow, Bars, Chart, Curves, HeatMap
from dashboard.reports.studies.placement.drawing import (
    LINE_HEIGHT,
    Drawing,
    Fill,
    Marker,
    Measure,
    Polyline,
    Rectangle,
    Shape,
    Target,
    Text,
    round_step,
    ticks,
)
from dashboard.reports.summary import money, number

_BETWEEN_PANELS = 2.5
# The texts take the first of these shares of the width in which none of them is cut, or else the last.
_TEXT_SHARES = (0.58, 0.66, 0.74)
_GAP = 1.0
_PADDING = 0.55
_HALF_BAR = 0.55
_MOST_LINES = 4
_SHORT_HEADER = 5.5
_BOLD_WIDER = 1.14
_TILES_TOP, _TALLEST = 2.0, 34.0
_BETWEEN_TILES = 0.06
# Light enough for dark lettering. A saving is green, and a setting with no plan is grey.
_PLAIN = (244, 247, 250)
_DEAREST = (111, 168, 204)
_CHEAPEST = (120, 190, 150)
_BLANK = "#e6e2d8"
_PLOT_TOP, _PLOT_BOTTOM = 2.4, 18.0
_INSET = 1.0


def place(chart: Chart, width: float, measure: Measure) -> Drawing:
    """The chart's panels side by side in this width. The height is whatever they need."""
    drawing = Drawing(width, measure)
    step = (width + _BETWEEN_PANELS) / max(1, len(chart.panels))
    for index, panel in enumerate(chart.panels):
        left, right = index * step, (index + 1) * step - _BETWEEN_PANELS
        if isinstance(panel, Bars):
            bottom = _place_bars(drawing, panel, left, right)
        elif isinstance(panel, HeatMap):
            bottom = _place_heat_map(drawing, panel, left, right)
        else:
            bottom = _place_curves(drawing, panel, left, right)
        drawing.height = max(drawing.height, bottom)
    return drawing


def _place_bars(drawing: Drawing, bars: Bars, left: float, right: float) -> float:
    """Each label has a row and a column of its own, so none can meet another. Gives where the panel ends."""
    choices = [_column_widths(drawing, bars, share * (right - left)) for share in _TEXT_SHARES]
    widths = next((each for each in choices if _cells_fit(drawing, bars, each)), choices[-1])
    starts = [left + _GAP / 2 + sum(widths[:column]) + column * _GAP for column in range(len(widths) + 1)]
    bars_left = starts.pop()
    low, high, scale = _scale(drawing, bars, right - bars_left)

    def x_of(amount: float) -> float:
        return bars_left + (amount - low) * scale

    headers = [Text(x, 0, text, colour=palette.MUTED) for x, text in zip(starts, bars.headers, strict=True)]
    heading = _write_row(drawing, [*headers, Text(bars_left, 0, bars.axis.title)], [*widths, right - bars_left], 0)
    top = heading
    in_front = list[Fill]()
    for row in bars.rows:
        cells = [Text(starts[column], 0, text, bold=column in row.bold) for column, text in enumerate(row.cells)]
        end = x_of(_ends(row)[1]) + 0.4
        figure = Text(end, 0, row.figure, colour=palette.BAD if row.warning else palette.INK)
        area = Rectangle(left, top, right, _write_row(drawing, [*cells, figure], [*widths, right - end], top))
        if row.today:
            drawing.shapes.append(Fill(area, palette.SEA))
        if row.ruled:
            drawing.shapes.append(Polyline(((left, top), (right, top)), palette.GRID))
        middle = (top + area.bottom) / 2
        stacked = {True: 0.0, False: 0.0}
        for amount, part in zip(row.amounts, bars.parts, strict=False):
            start = stacked[amount > 0]
            stacked[amount > 0] += amount
            west, east = sorted((x_of(start), x_of(start + amount)))
            if amount:
                in_front.append(Fill(Rectangle(west, middle - _HALF_BAR, east, middle + _HALF_BAR), part.colour))
        drawing.targets.append(Target(area, row.hover, row.plan))
        top = area.bottom

    widest = drawing.measure(number(high - low, 0)) + 1.5
    for tick in ticks(low, high, _step(bars, widest / scale)):
        drawing.shapes.append(Polyline(((x_of(tick), top), (x_of(tick), top + 0.3)), palette.MUTED))
        drawing.labels.append(Text(x_of(tick), top + 1, number(tick, 6).replace("-", "−"), "center", palette.MUTED))
    drawing.shapes += in_front
    for line in (
        ((left, heading), (right, heading)),
        ((left, top), (right, top)),
        ((x_of(0), heading), (x_of(0), top)),
    ):
        drawing.shapes.append(Polyline(line, palette.MUTED))
    keyed = bars.parts if len(bars.parts) > 1 else ()
    return drawing.key(((part.name, "square", part.colour) for part in keyed), bars_left, right, top + 1.8)


def _write_row(drawing: Drawing, labels: list[Text], widths: list[float], top: float) -> float:
    """Each label in its width. Gives the height at which the tallest ends."""
    rooms = [width / _BOLD_WIDER if label.bold else width for label, width in zip(labels, widths, strict=True)]
    lines = max(len(drawing.wrapped(label.text, room, _MOST_LINES)) for label, room in zip(labels, rooms, strict=True))
    height = max(1, lines) * LINE_HEIGHT + _PADDING
    for label, room in zip(labels, rooms, strict=True):
        drawing.write(label._replace(y=top + height / 2), room, _MOST_LINES)
    return top + height


def _cells_fit(drawing: Drawing, bars: Bars, widths: list[float]) -> bool:
    return all(
        len(drawing.wrapped(text, widths[column] / (_BOLD_WIDER if column in row.bold else 1), _MOST_LINES + 1))
        <= _MOST_LINES
        for row in bars.rows
        for column, text in enumerate(row.cells)
    )


def _column_widths(drawing: Drawing, bars: Bars, room: float) -> list[float]:
    """What each column needs, with its header on two lines. If that is too much, the widest give way."""
    widths = []
    for column, header in enumerate(bars.headers):
        whole = drawing.measure(header)
        cells = (drawing.measure(row.cells[column]) * (_BOLD_WIDER if column in row.bold else 1) for row in bars.rows)
        widths.append(max(0.65 * whole, min(whole, _SHORT_HEADER), *map(drawing.measure, header.split()), *cells, 0.0))
    room -= _GAP * len(widths)
    for place, column in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[column] = min(widths[column], room / (len(widths) - place))
        room -= widths[column]
    return widths


def _ends(row: BarRow) -> tuple[float, float]:
    return sum(min(0.0, amount) for amount in row.amounts), sum(max(0.0, amount) for amount in row.amounts)


def _scale(drawing: Drawing, bars: Bars, room: float) -> tuple[float, float, float]:
    """The axis's two ends, and the ems to one unit that leave each bar room for its figure."""
    low = min((_ends(row)[0] for row in bars.rows), default=0.0)
    high = max([low + bars.least_span, 0.0, *(_ends(row)[1] for row in bars.rows)])
    high = high if high > low else low + 1
    scales = [
        max(room / 2, room - drawing.measure(row.figure) - 0.5) / (_ends(row)[1] - low)
        for row in bars.rows
        if _ends(row)[1] > low
    ]
    return low, high, min([(room - 2.5) / (high - low), *scales])


def _step(bars: Bars, least: float) -> float:
    """Counts have no fractions."""
    whole = all(float(amount).is_integer() for row in bars.rows for amount in row.amounts)
    return round_step(max(least, 1.0) if whole else least)


def _place_heat_map(drawing: Drawing, heat: HeatMap, left: float, right: float) -> float:
    """The first row is at the top. Gives the height at which the panel ends."""
    values = [tile.value for row in heat.tiles for tile in row if tile.value is not None]
    span = max([heat.least_span, *map(abs, values)]) or 1.0
    west = left + max(map(drawing.measure, heat.rows)) + 1.5
    lines = max(len(tile.lines) for row in heat.tiles for tile in row)
    width, height = (right - west) / len(heat.columns), min(lines * LINE_HEIGHT + 0.8, _TALLEST / len(heat.rows))
    bottom = _TILES_TOP + height * len(heat.rows)

    drawing.write(Text(left, 0.9, heat.y.title), (right - left) / 2)
    drawing.write(Text(right, 0.9, heat.shade.title, "right", palette.MUTED), (right - left) / 2 - 1)
    for row in range(0, len(heat.rows), math.ceil(LINE_HEIGHT / height)):
        drawing.labels.append(Text(west - 0.5, _TILES_TOP + (row + 0.5) * height, heat.rows[row], "right"))
    for column in range(0, len(heat.columns), math.ceil((max(map(drawing.measure, heat.columns)) + 0.6) / width)):
        drawing.labels.append(Text(west + (column + 0.5) * width, bottom + 1, heat.columns[column], "center"))
    drawing.write(Text((west + right) / 2, bottom + 2.5, heat.x.title, "center"), right - west)

    for row, tiles in enumerate(heat.tiles):
        for column, tile in enumerate(tiles):
            x, y = west + column * width, _TILES_TOP + row * height
            area = Rectangle(
                x + _BETWEEN_TILES, y + _BETWEEN_TILES, x + width - _BETWEEN_TILES, y + height - _BETWEEN_TILES
            )
            drawing.shapes.append(Fill(area, _BLANK if tile.value is None else _shade(tile.value / span)))
            drawing.targets.append(Target(area, tile.hover, tile.plan))
            shown = [line for line in tile.lines[: int(height / LINE_HEIGHT)] if drawing.measure(line) < width - 0.3]
            colour = palette.BAD if tile.warning else palette.INK
            for place, line in enumerate(shown):
                middle = y + height / 2 + (place - (len(shown) - 1) / 2) * LINE_HEIGHT
                drawing.labels.append(Text(x + width / 2, middle, line, "center", colour))
    ends = dict.fromkeys((min(values), max(values)) if values else ())
    key: list[tuple[str, Shape, str]] = [
        (money(end, heat.shade.unit).replace("-", "−"), "square", _shade(end / span)) for end in ends
    ]
    return drawing.key(key, west, right, bottom + 3.3)


def _shade(share: float) -> str:
    far = _DEAREST if share > 0 else _CHEAPEST
    return "#" + "".join(f"{round(a + (b - a) * abs(share)):02x}" for a, b in zip(_PLAIN, far, strict=True))


def _place_curves(drawing: Drawing, curves: Curves, left: float, right: float) -> float:
    """Gives the height at which the panel ends."""
    west, east = _span([x for series in curves.series for x in series.x])
    low, high = _span([y for series in curves.series for y in series.y if y is not None])
    step = round_step((high - low) / 6)
    low, high = step * math.floor(low / step), step * math.ceil(high / step)
    levels = {tick: number(tick, 6) for tick in ticks(low, high, step)}
    axis_x = left + max(map(drawing.measure, levels.values())) + 0.5
    length = right - axis_x - 3 * _INSET

    def at(x: float, y: float) -> tuple[float, float]:
        rise = (y - low) / (high - low) * (_PLOT_BOTTOM - _PLOT_TOP)
        return axis_x + _INSET + (x - west) / (east - west) * length, _PLOT_BOTTOM - rise

    drawing.write(Text(left, 0.9, curves.y.title), right - left)
    for tick, text in levels.items():
        y = at(west, tick)[1]
        drawing.shapes.append(Polyline(((axis_x, y), (right, y)), palette.MUTED if tick == low else palette.GRID))
        drawing.labels.append(Text(axis_x - 0.4, y, text, "right", palette.MUTED))
    room = drawing.measure(number(east, 0)) + 1.2
    for tick in ticks(west, east, round_step((east - west) * max(0.1, room / length))):
        drawing.labels.append(Text(at(tick, low)[0], _PLOT_BOTTOM + 1.1, number(tick, 6), "center", palette.MUTED))
    drawing.write(Text((axis_x + right) / 2, _PLOT_BOTTOM + 2.6, curves.x.title, "center"), right - axis_x)

    shaped = list(zip(curves.series, cycle(get_args(Shape)), strict=False))
    for series, shape in shaped:
        places = [None if y is None else at(x, y) for x, y in zip(series.x, series.y, strict=True)]
        unbroken = (tuple(filter(None, run)) for known, run in groupby(places, key=bool) if known)
        drawing.shapes += [Polyline(line, series.colour, 0.16) for line in unbroken if len(line) > 1]
        for place, hover, plan in zip(places, series.hover, series.plans, strict=False):
            if place is not None:
                x, y = place
                drawing.markers.append(Marker(x, y, shape, series.colour))
                drawing.targets.append(Target(Rectangle(x - 0.6, y - 0.7, x + 0.6, y + 0.7), hover, plan))
    keyed = [(series.name, shape, series.colour) for series, shape in shaped if series.name]
    return drawing.key(keyed, axis_x, right, _PLOT_BOTTOM + 3.5)


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values, default=0.0), max(values, default=1.0)
    return (low, high) if high - low > 1e-4 else (low - 1, high + 1)

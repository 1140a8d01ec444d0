"""Placing rows of texts and bars. Each label has a row and a column of its own, so none can meet another."""

from dashboard.reports import palette
from dashboard.reports.studies.chart import Bars, Row
from dashboard.reports.studies.placement.drawing import (
    LINE_HEIGHT,
    Drawing,
    Fill,
    Label,
    Rectangle,
    Stroke,
    Target,
    round_step,
    ticks,
)
from dashboard.reports.summary import number

# The texts take the first of these shares of the width in which none of them is cut, or else the last.
_TEXT_SHARES = (0.58, 0.66, 0.74)
_GAP, _PADDING, _HALF_BAR = 1.0, 0.55, 0.55
_MOST_LINES = 4
_SHORT_HEADER = 5.5
_BOLD_WIDER = 1.14


def place_bars(drawing: Drawing, bars: Bars, left: float, right: float) -> float:
    """Gives the height at which the panel ends."""
    choices = [_column_widths(drawing, bars, share * (right - left)) for share in _TEXT_SHARES]
    widths = next((each for each in choices if _cells_fit(drawing, bars, each)), choices[-1])
    starts = [left + _GAP / 2 + sum(widths[:column]) + column * _GAP for column in range(len(widths) + 1)]
    bars_left = starts.pop()
    low, high, scale = _scale(drawing, bars, right - bars_left)

    def x_of(amount: float) -> float:
        return bars_left + (amount - low) * scale

    headers = [Label(x, 0, text, colour=palette.MUTED) for x, text in zip(starts, bars.headers, strict=True)]
    heading = _write_row(drawing, [*headers, Label(bars_left, 0, bars.axis.title)], [*widths, right - bars_left], 0)
    top = heading
    in_front = list[Fill]()
    for row in bars.rows:
        cells = [Label(starts[column], 0, text, bold=column in row.bold) for column, text in enumerate(row.cells)]
        end = x_of(_ends(row)[1]) + 0.4
        figure = Label(end, 0, row.figure, colour=palette.BAD if row.warning else palette.INK)
        area = Rectangle(left, top, right, _write_row(drawing, [*cells, figure], [*widths, right - end], top))
        if row.today:
            drawing.shapes.append(Fill(area, palette.SEA))
        if row.ruled:
            drawing.shapes.append(Stroke(((left, top), (right, top)), palette.GRID))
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
        drawing.shapes.append(Stroke(((x_of(tick), top), (x_of(tick), top + 0.3)), palette.MUTED))
        drawing.labels.append(Label(x_of(tick), top + 1, number(tick, 6).replace("-", "−"), "center", palette.MUTED))
    drawing.shapes += in_front
    for line in (
        ((left, heading), (right, heading)),
        ((left, top), (right, top)),
        ((x_of(0), heading), (x_of(0), top)),
    ):
        drawing.shapes.append(Stroke(line, palette.MUTED))
    keyed = bars.parts if len(bars.parts) > 1 else ()
    return drawing.key(((part.name, "square", part.colour) for part in keyed), bars_left, right, top + 1.8)


def _write_row(drawing: Drawing, labels: list[Label], widths: list[float], top: float) -> float:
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


def _ends(row: Row) -> tuple[float, float]:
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

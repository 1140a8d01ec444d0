"""A study's chart as a picture, in the route map's style."""

from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from dashboard.reports import palette, summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Paper, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import BODY, LEAD, TITLE, Font
from dashboard.reports.exports.drawing.output import PRINT_DPI, picture_bytes
from dashboard.reports.exports.file_notes import made_with
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.studies.chart import Chart, Study
from dashboard.reports.studies.placement import place
from dashboard.reports.studies.placement.drawing import Drawing, Fill
from memd_core.language import marked, tr

STOPPED = marked("The study was stopped before it finished, so these results are partial.")

_PAGE_WIDTH, _MARGIN = 640, 22
_TEXT_WIDTH = _PAGE_WIDTH - 2 * _MARGIN
_WIDTH_IN_EMS = 68
_MOST_LINES = 12
_SYMBOLS = {"circle": "o", "square": "s", "diamond": "D"}
_NOTE = BODY._replace(colour=palette.MUTED)


def chart_bytes(
    study: Study, charts: Sequence[Chart], ending: str, title: str | None = None, dpi: int = PRINT_DPI
) -> bytes:
    """Charts of a study with their readings and settings: a page each in a PDF, one under another in a PNG or SVG."""
    titles = [charts[0].title if title is None else title, *(chart.title for chart in charts[1:])]
    titled = list(zip(titles, charts, strict=True))
    groups = [[each] for each in titled] if ending == "pdf" else [titled]
    return picture_bytes((_page(study, group) for group in groups), ending, titles[0], dpi)


def aspect_of(chart: Chart) -> float:
    """The height over the width that `bare_chart` needs."""
    return _placed(chart).height / _WIDTH_IN_EMS


def bare_chart(chart: Chart, paper: Paper) -> Iterator[Figure]:
    """Only the panels, for a document that has its own caption."""
    canvas = Canvas(paper)
    _draw(canvas, _placed(chart), canvas.free)
    yield canvas.figure


def _page(study: Study, titled: Sequence[tuple[str, Chart]]) -> Figure:
    """As tall as its words and charts need."""
    caption = tr(
        "{case}. Settings, unless varied above: {settings}.",
        case=BODY.cut(summary.case_name(study.scenario), 300),
        settings=summary.settings_caption(study.scenario),
    )
    blocks: list[tuple[str, Font] | Drawing] = []
    for title, chart in titled:
        blocks += [(title, TITLE), (chart.reading, LEAD), _placed(chart), (chart.note, _NOTE)]
    blocks += [
        (summary.paragraph([caption, assumption_sentence(study.scenario) or "", made_with()]), _NOTE),
        ("" if study.complete else tr(STOPPED), BODY),
    ]
    heights = [_height_of(block) for block in blocks]
    canvas = Canvas(Paper(_PAGE_WIDTH, sum(heights) + 2 * _MARGIN, _MARGIN))
    top = canvas.free.top
    for block, height in zip(blocks, heights, strict=True):
        if isinstance(block, Drawing):
            _draw(canvas, block, canvas.free._replace(top=top - 4, bottom=top - height))
        else:
            canvas.paragraph(_MARGIN, top, block[1].wrap(block[0], _TEXT_WIDTH, _MOST_LINES), block[1])
        top -= height
    return canvas.figure


def _height_of(block: tuple[str, Font] | Drawing) -> float:
    if isinstance(block, Drawing):
        return block.height * _TEXT_WIDTH / block.width + 12
    words, style = block
    return len(style.wrap(words, _TEXT_WIDTH, _MOST_LINES)) * style.leading + (4 if words else 0)


def _placed(chart: Chart) -> Drawing:
    return place(chart, _WIDTH_IN_EMS, lambda words: Font(1).width(printable(words)))


def _draw(canvas: Canvas, drawing: Drawing, box: Box) -> None:
    em = min(box.width / drawing.width, box.height / drawing.height)

    def at(x: float, y: float) -> tuple[float, float]:
        return box.left + em * x, box.top - em * y

    for shape in drawing.shapes:
        if isinstance(shape, Fill):
            left, top, right, bottom = shape.area
            canvas.rectangle(Box(*at(left, bottom), *at(right, top)), shape.colour)
        else:
            canvas.lines([[at(*point) for point in shape.points]], Pen(shape.colour, em * shape.width))
    for x, y, outline, colour in drawing.markers:
        canvas.symbols([at(x, y)], 0.65 * em, Symbol(_SYMBOLS[outline], colour, Pen("white", 0.3)))
    for x, y, words, align, colour, bold in drawing.labels:
        canvas.text(*at(x, y), printable(words), Font(em, bold, colour), align)

"""What a reader would find in a report or on a map."""

from matplotlib.text import Text

from dashboard.reports.exports.drawing.canvas import Paper
from dashboard.reports.exports.drawing.output import picture_bytes
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.report.blocks import Picture
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from dashboard.reports.summary import case_name
from dashboard.reports.table import Table


def words_of(blocks):
    def texts(block):
        if isinstance(block, Table):
            return [block.title, *block.headers, *(cell for row in block.texts for cell in row)]
        return [block.caption] if isinstance(block, Picture) else [getattr(block, "label", ""), block.text]

    return " ".join(text for block in blocks for text in texts(block))


def table_with(blocks, header):
    """The first that has this header."""
    return next(block for block in blocks if isinstance(block, Table) and header in block.headers)


def map_lettering(plan, options=None):
    """Each text on an A4 map with its box, once it is known that none leaves the page."""
    lettering = []

    def pages():
        for figure in main_map(selection_of(plan, options or Options()), Paper(842, 595), case_name(plan.scenario)):
            texts = [text for text in figure.findobj(Text) if text.get_text() and not text.get_path_effects()]
            # Less the space that a font keeps above and below its letters.
            lettering.extend((text.get_text(), text.get_window_extent().padded(0, -1.5)) for text in texts)
            assert all(figure.bbox.contains(*corner) for _, box in lettering for corner in box.corners())
            yield figure

    picture_bytes(pages(), "png", "", dpi=20)
    return lettering


def map_texts(plan, options=None):
    return [text for text, _ in map_lettering(plan, options)]

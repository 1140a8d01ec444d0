"""Where everything in a chart goes. The page and the exports only draw what is placed here."""

from dashboard.reports.studies.chart import Bars, Chart, HeatMap
from dashboard.reports.studies.placement.bars import place_bars
from dashboard.reports.studies.placement.curves import place_curves
from dashboard.reports.studies.placement.drawing import Drawing, Measure
from dashboard.reports.studies.placement.heat_map import place_heat_map

_BETWEEN_PANELS = 2.5


def place(chart: Chart, width: float, measure: Measure) -> Drawing:
    """The chart's panels side by side in this width. The height is whatever they need."""
    drawing = Drawing(width, measure)
    step = (width + _BETWEEN_PANELS) / max(1, len(chart.panels))
    for index, panel in enumerate(chart.panels):
        left, right = index * step, (index + 1) * step - _BETWEEN_PANELS
        if isinstance(panel, Bars):
            bottom = place_bars(drawing, panel, left, right)
        elif isinstance(panel, HeatMap):
            bottom = place_heat_map(drawing, panel, left, right)
        else:
            bottom = place_curves(drawing, panel, left, right)
        drawing.height = max(drawing.height, bottom)
    return drawing

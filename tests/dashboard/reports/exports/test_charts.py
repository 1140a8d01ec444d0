import io
from xml.etree import ElementTree

import pytest
from PIL import Image
from pypdf import PdfReader

from dashboard.reports.exports.charts import chart_bytes
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Chart, Curves, HeatMap, Part, Series, Study, Tile
from dashboard.reports.table import Table
from memd_core.studies.findings import Swept
from tests.support import case

COST, DELAY = Axis("Cost", "$"), Axis("Delay", "%")
LINES = (Series("_low $a$", "red", (0, 10, 20), (27_000, 29_000, None)), Series("营口", "blue", (0, 20), (28e3, 33e3)))
CURVES = Curves(DELAY, COST, LINES)
BARS = Bars(("Ports",), COST, (Part("Cost", "red"),), (BarRow(("<b>Yingkou\x00",), (560_621,), "560,621"),))
TILES = ((Tile(1234.0, ("1,234",)), Tile(None, ("no plan",))),)
HEAT = HeatMap(DELAY, Axis("Speed", "kn"), COST, ("0", "10"), ("25",), TILES)


def study_of(*panels, complete=True):
    charts = tuple(Chart(f"Chart {n}", "Costs rise.", each, Table((), ())) for n, each in enumerate(panels, start=1))
    return Study("custom", case("bohai"), Swept({}), complete=complete, title="Trial", charts=charts)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_pdf_has_a_page_for_each_chart_with_its_figures_and_units():
    study = study_of((CURVES, BARS), (HEAT,), (Curves(DELAY, COST, ()),), complete=False)

    pages = [page.extract_text() for page in PdfReader(io.BytesIO(chart_bytes(study, study.charts, "pdf"))).pages]

    assert len(pages) == 3
    for phrase in (
        "Chart 1",
        "Costs rise.",
        "Delay (%)",
        "Cost ($)",
        "_low $a$",
        "营口",
        "Yingkou",
        "560,621",
        "partial",
    ):
        assert phrase in pages[0]
    assert "1,234" in pages[1]
    assert "no plan" in pages[1]


def test_png_and_svg_carry_the_title():
    study = study_of((CURVES,))

    picture = Image.open(io.BytesIO(chart_bytes(study, study.charts, "png")))
    drawing = ElementTree.fromstring(chart_bytes(study, study.charts, "svg", "A & B"))

    assert (picture.info["Title"], round(picture.info["dpi"][0])) == ("Chart 1", 300)
    assert drawing.find("{*}title").text == "A & B"

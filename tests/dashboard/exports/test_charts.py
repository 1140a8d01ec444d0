import io
from xml.etree import ElementTree

import pytest
from PIL import Image
from pypdf import PdfReader

from dashboard.exports.charts import chart_bytes
from dashboard.studies.chart import Axis, Chart, HeatMap, Mark, Panel, Series, Study, Table
from tests.support import case

COST, DELAY = Axis("Cost", "$"), Axis("Delay", "%")
CURVES = Panel(
    DELAY,
    COST,
    (Series("_low $a$", (0, 10, 20), (27_000, 29_000, None)), Series("营口", (0, 10, 20), (28_000, 31_000, 33_000))),
    (Mark(10, "Yingkou", "ports"), Mark(20, "no plan", "no plan")),
)
BARS = Panel(Axis("Plan"), COST, (Series("_low $a$", ("Now", "<b>Safe"), (200_621, 560_621), "bars"),))
HEAT = HeatMap(DELAY, Axis("Speed", "kn"), COST, ("0", "10"), ("25",), ((1234.0, None),), (("1,234", "no plan"),))


def study_of(*panels, complete=True):
    charts = tuple(Chart(f"Chart {n}", "Costs rise.", each, Table((), ())) for n, each in enumerate(panels, start=1))
    return Study("custom", "Trial", case("bohai"), charts, complete=complete)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_pdf_has_a_page_for_each_chart_with_its_figures_and_units():
    study = study_of((CURVES, BARS), (HEAT,), (Panel(DELAY, COST, ()),), complete=False)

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

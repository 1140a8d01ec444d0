import io

import pytest
from pypdf import PdfReader

from memd_core.formats import save
from memd_core.plan import Plan
from tests.dashboard.reports.exports.plans import bohai_plan, fiji_plan, idle_plan

SIGNATURES = {
    "PNG": b"\x89PNG",
    "svg": b"<svg",
    "pdf": b"%PDF",
    "html": b"<html",
    "geojson": b"FeatureCollection",
    "xlsx": b"xl/workbook.xml",
    "docx": b"word/document.xml",
}


@pytest.fixture
def export(memd, tmp_path):
    """Gives the outcome, and the content of each file that appeared."""

    def run(plan, name, *options):
        save(plan, tmp_path / "plan.json")
        outcome = memd("export", tmp_path / "plan.json", "-o", tmp_path / name, *options)
        return outcome, [
            path.read_bytes() for path in tmp_path.rglob("*") if path.is_file() and path.name != "plan.json"
        ]

    return run


@pytest.mark.parametrize("ending", SIGNATURES)
def test_the_ending_chooses_the_format_even_for_a_plan_with_no_routes(export, ending):
    outcome, (content,) = export(idle_plan(), f"out.{ending}")

    assert outcome.code == 0
    assert f"out.{ending}" in outcome.out
    assert SIGNATURES[ending] in content


def test_the_maps_options_are_obeyed(export):
    options = ["--title", "Annex C", "--page", "A3", "--portrait", "--reserve", "Suva", "--each-ship", "--sheet", 1]

    _, (content,) = export(fiji_plan(), "map.pdf", *options)

    (page,) = PdfReader(io.BytesIO(content)).pages
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (842, 1191)
    assert all(phrase in page.extract_text() for phrase in ("Annex C", "Ship 1", "Ship 2"))


def test_a_study_is_drawn_in_place_of_the_map(export):
    _, (content,) = export(bohai_plan(), "chart.pdf", "--study", "tipping")

    assert "360,000" in PdfReader(io.BytesIO(content)).pages[0].extract_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("out.jpg", "cannot export .jpg"),
        ("out", "no ending"),
        ("out.xlsx --ship 1", "--ship does not apply to .xlsx"),
        ("out.geojson --title T", "--title does not apply"),
        ("out.docx --page a3", "a4 or letter"),
        ("out.png --page slide --portrait", "--portrait"),
        ("out.png --ship 0", "no ship 0"),
        ("out.png --ship 99", "no ship 99"),
        ("out.png --reserve Oslo", "no reserve 'Oslo'. Open: Yingkou (id 2) and Weifang (id 5)"),
        ("out.png --reserve Dalian", "Dalian is not open"),
        ("out.png --reserve 5 --ship 1", "does not sail from Weifang"),
        ("out.png --ship 1 --each-ship", "cannot be used together"),
        ("out.png --each-ship", "fill 2 sheets"),
        ("out.png --each-ship --sheet 3", "no sheet 3"),
        ("out.png --sheet 1", "only with --each-ship"),
        ("out.png --study luck", "no study 'luck'"),
        ("out.png --study tipping --ship 1", "--ship applies to maps"),
        ("out.png --study tipping --study outage", "shows one study"),
        ("out.html --study tipping", "--study does not apply"),
        ("missing/out.geojson", "cannot be written"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(export, arguments, cause):
    outcome, files = export(bohai_plan(), *arguments.split())

    assert (outcome.code, files) == (2, [])
    assert cause in outcome.err


def test_a_folder_in_the_way_is_a_clear_error(export, tmp_path):
    (tmp_path / "out.geojson").mkdir()

    outcome, files = export(fiji_plan(), "out.geojson")

    assert (outcome.code, files) == (2, [])
    assert "cannot be written" in outcome.err


def test_no_plan_is_exit_3(export):
    outcome, files = export(Plan(status="infeasible", scenario=fiji_plan().scenario), "out.png")

    assert (outcome.code, files) == (3, [])


def test_a_refused_plan_leaves_an_earlier_file_whole(export, tmp_path):
    (tmp_path / "out.xlsx").write_bytes(b"last week's")

    outcome, files = export(fiji_plan().changed(routes=fiji_plan().routes[1:]), "out.xlsx")

    assert (outcome.code, files) == (2, [b"last week's"])
    assert "does not match its own scenario" in outcome.err

import io
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest
import shapely
from pypdf import PdfReader

from dashboard import api
from dashboard.api.exporting import file_bytes
from dashboard.api.previews import report_blocks
from tests.support import FIXTURES, case

BOHAI = FIXTURES / "bohai.json"
PLAN = FIXTURES / "version-1" / "plan.json"


def test_the_json_has_the_keys_of_the_format_and_the_bohai_figures(memd):
    code, out, _ = memd("coverage", BOHAI, "--hours", 2, "--json")
    found = json.loads(out)
    assert code == 0
    assert list(found) == ["hours", "reserves", "points", "water", "best"]
    assert (found["hours"], found["reserves"]) == (2, list("123456"))
    assert list(found["points"]) == ["once", "twice", "mean_h", "worst_h"]
    assert (found["points"]["once"], found["points"]["twice"]) == (29 / 40, 1 / 40)
    assert list(found["water"]) == ["once", "twice", "km2"]
    assert found["best"][0] == {"count": 1, "reserves": ["3"], "construction": 200_000, "once": 9 / 40}


def test_the_reserves_are_those_named_else_a_plans_else_all_that_are_not_closed(memd):
    def reserves(*arguments):
        return json.loads(memd("coverage", *arguments, "--json").out)["reserves"]

    assert reserves(BOHAI, "--set", "reserves.2.status=closed") == list("13456")
    assert reserves(BOHAI, "--reserves", "4, 1") == ["1", "4"]
    assert reserves(PLAN, "--set", "distance.mode=great_circle") == list(api.read_plan(PLAN).open_reserves)


def test_it_says_where_the_next_port_should_go_in_either_language(memd):
    arguments = ("coverage", BOHAI, "--reserves", 4, "--set", "reserves.4.status=open")
    out = memd(*arguments).out
    assert "Reaches 70% of the points within 4 h, none of them twice." in out
    assert re.search(r"The best port to add is \w+: for [\d,]+ CNY, it raises the share of points from 70% to", out)
    assert "4 小时内可到达 70% 的事故点，均无双重覆盖。" in memd("--lang", "zh", *arguments).out


def test_a_distance_table_gives_shares_of_points_and_the_reason_for_no_water(memd, tmp_path):
    scenario = case("bohai")
    api.save(scenario.changed(distance={"mode": "matrix", "nm": api.distances(scenario).tolist()}), tmp_path / "m.json")
    _, out, err = memd("coverage", tmp_path / "m.json", "--reserves", 4, "--json")
    assert (json.loads(out)["points"]["once"], json.loads(out)["water"]) == (0.7, None)
    assert "the distance table gives miles only between the sites" in err
    code, _, err = memd("coverage", tmp_path / "m.json", "-o", tmp_path / "bands.geojson")
    assert (code, "There are no bands to write." in err) == (2, True)


def test_sets_that_time_left_unproved_say_so(memd):
    _, out, err = memd("coverage", BOHAI, "--seconds", 1e-9, "--json")
    assert all(each["proved"] is False for each in json.loads(out)["best"])
    assert "Time ran out" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--set", "coverage.area=[[119,38],[121,39],[121,38],[119,39]]"], "the outline crosses itself"),
        (["--set", "coverage.area=[]"], "needs three corners"),
        (["--area", "110,35,112,37"], "coverage.area: it holds no water"),
        (["--area", "1,2,3"], "a box is four numbers"),
        (["--area", "nowhere.kml"], "nowhere.kml: cannot be read"),
        (["--reserves", "4,9"], "no reserve with id '9'"),
        (["--hours", "-1"], "coverage.hours"),
        (["--hours", "nan"], "coverage.hours"),
        (["-o", "map.gif"], "coverage is written as one of"),
        (["--shading", "twice"], "--shading applies only to a map"),
    ],
)
def test_bad_input_is_refused_with_its_cause(memd, arguments, cause):
    code, out, err = memd("coverage", BOHAI, *arguments)
    assert (code, out) == (2, "")
    assert cause in err


def test_every_file_across_180_holds_the_figures_of_the_json(memd, tmp_path):
    base = case("bohai")
    moved = {
        rows: [site.changed(lon=(site.lon + 240) % 360 - 180, lat=site.lat - 56) for site in getattr(base, rows)]
        for rows in ("reserves", "points")
    }
    api.save(base.changed(name="=Fiji $1$", **moved), tmp_path / "fiji.json")
    files = [part for ending in ("geojson", "xlsx", "pdf", "svg") for part in ("-o", tmp_path / f"out.{ending}")]
    found = json.loads(memd("coverage", tmp_path / "fiji.json", "--hours", 3, "--json", *files).out)

    features = json.loads((tmp_path / "out.geojson").read_bytes())["features"]
    shapes = [shapely.geometry.shape(each["geometry"]) for each in features]
    whole = shapely.union_all(shapes)
    assert all(shape.is_valid for shape in shapes)
    assert whole.bounds[::2] == (-180, 180)
    assert whole.area == pytest.approx(sum(shape.area for shape in shapes), rel=1e-4)
    assert whole.area < 15
    for key, least in (("once", 1), ("twice", 2)):
        share = sum(each["properties"]["share"] for each in features if each["properties"]["reached"] >= least)
        assert share == pytest.approx(found["water"][key], abs=1e-4)

    rows = {row[0]: row for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Coverage"].values}
    assert rows["Reached in time"][1:4] == pytest.approx(
        (3, 100 * found["points"]["once"], 100 * found["water"]["once"])
    )
    assert "=Fiji $1$: coverage within 3 h" in PdfReader(tmp_path / "out.pdf").pages[0].extract_text()
    assert ElementTree.parse(tmp_path / "out.svg").getroot().tag.endswith("svg")


def test_a_plans_workbook_and_report_hold_its_coverage_even_if_its_area_is_dry():
    plan = api.solve(case("bohai"), effort=0.01, workers=1)
    dry = api.with_settings(plan.scenario, {"coverage.area": [[110, 35], [112, 35], [112, 37]]})
    book = openpyxl.load_workbook(io.BytesIO(file_bytes(plan.model_copy(update={"scenario": dry}), "xlsx")))
    rows = {row[0]: row for row in book["Coverage"].values}
    assert rows["Reached in time"][1:4] == (4, 70, None)
    assert "the area of responsibility holds none" in rows["Notice"][-1]
    words = " ".join(getattr(block, "text", "") for block in report_blocks(plan))
    assert "Reaches 70% of the points within 4 h, none of them twice. Of 82,000 km² of water" in words


def test_an_area_in_two_pieces_is_measured_and_drawn_whole(memd, tmp_path):
    case_file, area = FIXTURES / "faults" / "two-seas.json", FIXTURES / "faults" / "two-pieces.geojson"
    files = ("-o", tmp_path / "map.svg", "-o", tmp_path / "bands.geojson")
    found = json.loads(memd("coverage", case_file, "--area", area, "--json", *files).out)

    assert found["water"]["once"] == pytest.approx(0.157, abs=0.001)
    assert shapely.from_geojson((tmp_path / "bands.geojson").read_bytes()).area == pytest.approx(5, abs=1e-3)


def test_an_outline_of_many_vertices_is_simplified_with_a_notice(memd, tmp_path):
    (tmp_path / "area.wkt").write_text(shapely.Point(120, 38.7).buffer(0.5, quad_segs=600).wkt)
    code, _, err = memd("coverage", BOHAI, "--area", tmp_path / "area.wkt", "--json")
    assert code == 0 and "simplified outwards" in err

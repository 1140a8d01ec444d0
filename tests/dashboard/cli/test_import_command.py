import pytest

from dashboard.api import distances
from memd_core.formats import parse_scenario, read_scenario
from tests.support import FIXTURES, case

INPUTS, FAULTS = FIXTURES / "inputs", FIXTURES / "faults"
BASE = ("--base", FIXTURES / "bohai.json")


@pytest.fixture
def table(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def printed(outcome):
    assert outcome.code == 0, outcome.err
    return parse_scenario(outcome.out.encode())


def test_only_the_given_list_is_replaced(memd):
    outcome = memd("import", "--points", INPUTS / "chinese-gbk.csv", *BASE)
    scenario = printed(outcome)
    assert [point.name for point in scenario.points] == ["甲", "乙"]
    assert scenario.changed(points=case("bohai").points, name=case("bohai").name, assumed=()) == case("bohai")
    assert "--encoding gb18030" in outcome.err


def test_settings_reach_the_new_lists_and_the_file(memd, tmp_path):
    tables = ("--points", INPUTS / "long.csv", "--reserves", INPUTS / "ports.csv")
    options = (
        "--set",
        "reserves.501.0.status=open",
        "--default",
        "build_cost=7",
        "--column",
        "reserves:name=Region Name",
    )
    outcome = memd("import", *tables, *BASE, *options, "-o", tmp_path / "case.json")
    first = read_scenario(tmp_path / "case.json").reserves[0]
    assert (outcome.code, outcome.out, first.status, first.build_cost, first.name) == (0, "", "open", 7, "Gulf")


def test_bad_rows_of_both_tables_are_listed_and_nothing_is_written(memd, table, tmp_path):
    ports = table("id,lat,lon,cost\nP,38,120,free")
    outcome = memd("import", "--points", INPUTS / "bad-rows.csv", "--reserves", ports, *BASE, "-o", tmp_path / "out")
    assert (outcome.code, outcome.out, (tmp_path / "out").exists()) == (2, "", False)
    assert all(f"bad-rows.csv: line {line}:" in outcome.err for line in (3, 4, 6, 7, 8))
    assert "line 2: cost “free” is not a number" in outcome.err


def test_bad_rows_can_be_skipped(memd):
    outcome = memd("import", "--points", INPUTS / "bad-rows.csv", "--skip-bad-rows", *BASE)
    assert [point.id for point in printed(outcome).points] == ["1", "4", "7"]
    assert outcome.err.count("Skipped:") == 5 and "far from the rest" in outcome.err


def test_a_point_on_land_is_a_bad_row_so_what_is_written_can_be_solved(memd, table):
    # C is 20 nm from the coast, but on the ship channel to Lake Charles.
    points = table((FAULTS / "skip-keeps-inland.csv").read_text("utf-8").strip() + "\nD,29.85,-94.3")
    tables = ("--points", points, "--reserves", FAULTS / "gulf-port.csv")
    refused = memd("import", *tables)
    assert (refused.code, refused.out) == (2, "") and "line 5: “D” is" in refused.err and "inland" in refused.err
    skipped = memd("import", *tables, "--skip-bad-rows")
    assert [point.id for point in printed(skipped).points] == ["A", "B", "C"] and "line 5: “D” is" in skipped.err
    assert distances(printed(skipped)).max() < 200


def test_a_list_that_is_far_off_until_swapped_is_a_question(memd, table):
    ports, points = table("id,lat,lon\nP,57,2", "ports.csv"), table("id,lat,lon\nA,3,55\nB,4,56")
    assert "--axes as-read" in memd("import", "--points", points, "--reserves", ports, *BASE).err
    settled = memd("import", "--points", points, "--reserves", ports, *BASE, "--axes", "points:swapped")
    assert [site.lat for site in printed(settled).sites] == [57, 55, 56] and "--axes" not in settled.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--column", "latt=lat"], "Did you mean 'lat'"),
        (["--column", "lat=missing"], "no column “missing”"),
        (["--column", "lat"], "needs an “=”"),
        (["--where", "point=Z"], "no row has “Z”"),
        (["--decimal", "dot"], "point or comma"),
        (["--encoding", "klingon"], "not known"),
        (["--crs", "EPSG:1"], "not known"),
        (["--sheet", "x"], "no sheet"),
        (["--sheet", "reserves:x"], "no table of reserves"),
        (["--default", "units=-1"], "--default: units"),
        (["--reserves", "absent.csv"], "cannot be read"),
    ],
)
def test_bad_options_give_their_cause(memd, options, cause):
    outcome = memd("import", "--points", INPUTS / "long.csv", *BASE, *options)
    assert (outcome.code, outcome.out) == (2, "") and cause in outcome.err


def test_the_notation_of_degrees_can_be_given(memd, table):
    outcome = memd("import", "--points", table("id,lat,lon\nA,38.30,120.15"), *BASE, "--degrees", "dd.mm")
    assert [(point.lat, point.lon) for point in printed(outcome).points] == [(38.5, 120.25)]


def test_some_table_is_needed(memd):
    outcome = memd("import")
    assert outcome.code == 2 and "--points" in outcome.err


def test_closed_waters_and_channels_are_imported_and_a_site_may_stand_beside_a_channel(memd, table):
    line = '{"type": "LineString", "coordinates": [[119.3, 37.5], [119.3, 36.7]]}'
    cut, pieces = table(line, "cut.geojson"), FAULTS / "two-pieces.geojson"
    alone = printed(memd("import", *BASE, "--closed-waters", pieces, "--set", "closed_waters.2.active=false"))
    assert [(each.name, each.active) for each in alone.closed_waters] == [("two-pieces", True), ("two-pieces 2", False)]

    outcome = memd("import", "--channels", cut, "--points", table("id,lat,lon\nA,36.8,119.3"))
    assert [each.name for each in printed(outcome).channels] == ["cut"]
    assert "channels of" not in outcome.err

    assert "only polygons" in memd("import", "--channels", pieces).err
    assert "--where applies only to tables" in memd("import", "--closed-waters", pieces, "--where", "ice>3").err

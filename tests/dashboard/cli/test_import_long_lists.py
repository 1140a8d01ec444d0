"""`memd import` on lists that must be cut down, and what it says of the case that it makes."""

import csv
import json

import pytest

from memd_core.assumptions import assumptions_of
from memd_core.formats import parse_scenario, read_scenario
from tests.support import FIXTURES

FAULTS = FIXTURES / "faults"
PORT = ("--reserves", FAULTS / "gulf-port.csv")
GULF = ("--points", FAULTS / "gulf-points.csv", *PORT)


@pytest.fixture
def table(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def printed(outcome):
    assert outcome.code == 0, outcome.err
    return parse_scenario(outcome.out.encode())


def assumed(scenario):
    return {each.key: (each.value, each.source or each.rows) for each in assumptions_of(scenario)}


def test_one_area_serves_both_tables_and_a_condition_those_that_have_its_column(memd, table):
    ports = table("name,lat,lon\nCoast port,29.32,-94.78\n" + "".join(f"P{n},50,{n / 10}\n" for n in range(700)))
    tables = ("--points", FAULTS / "filter.csv", "--reserves", ports)
    assert "limit is 200 reserves. Keep fewer with --within" in memd("import", *tables).err
    outcome = memd("import", *tables, "--within", "-130,18,-81,50", "--where", "date>=2022-01-01")
    assert [site.id for site in printed(outcome).sites] == ["Coast port", "A"]
    assert "filter.csv alone" in outcome.err and "1 of the 701 rows" in outcome.err
    assert memd("import", *tables, "--where", "data>=2022").err.count("no column “data”") == 2


def test_a_polygon_file_is_an_area_and_areas_add_up(memd, table):
    corners = [[-94.6, 28.9], [-94.4, 28.9], [-94.5, 29.1], [-94.6, 28.9]]
    area = table(json.dumps({"type": "Polygon", "coordinates": [corners]}), "area.geojson")
    within = ("--within", f"points:{area}")
    assert [point.id for point in printed(memd("import", *GULF, *within)).points] == ["A"]
    assert len(printed(memd("import", *GULF, *within, "--within", "points:-95,28,-94.8,29")).points) == 2


def test_dates_that_could_go_either_way_need_the_flag(memd, table):
    options = ("--points", table("id,lat,lon,day\nA,29,-94.5,01/02/2023\nB,28.8,-94.9,02/01/2023"), *PORT)
    options += ("--where", "day>=2023-02-01")
    asked = memd("import", *options)
    assert asked.code == 2 and "--dates day-first or --dates month-first" in asked.err
    assert [point.id for point in printed(memd("import", *options, "--dates", "month-first")).points] == ["B"]


def test_gathering_comes_after_bad_rows_and_before_the_limit(memd, table):
    rows = "".join(f"{n},{28 + n % 2 / 2},{-94 + n % 20 / 1e3}\n" for n in range(2_100))
    points = ("--points", table(f"id,lat,lon\n{rows}inland,29.85,-94.3"), *PORT, "--skip-bad-rows")
    assert "--gather NM" in memd("import", *points).err
    assert [point.weight for point in printed(memd("import", *points, "--gather", "200")).points] == [2_100]


def test_hundreds_of_bad_rows_are_summed_up_and_the_full_list_is_written(memd, table, tmp_path):
    rows = [f"L{n},31.{n},-97,1" for n in range(150)] + [f"U{n},28,-94,x{n}" for n in range(60)]
    points = table("\n".join(["id,lat,lon,units", "A,28,-94,1", *rows]))
    outcome = memd("import", "--points", points, *PORT, "--bad-rows", tmp_path / "bad.csv")
    assert outcome.code == 2 and len(outcome.err.splitlines()) < 15
    assert "150 bad rows like line 3:" in outcome.err and "60 bad rows like line 153:" in outcome.err
    listed = list(csv.DictReader((tmp_path / "bad.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in listed] == [row.partition(",")[0] for row in rows]
    assert memd("import", "--points", points, "--bad-rows", points).code == 2 and "L149" in points.read_text()


def test_a_river_port_is_accepted_and_its_approach_is_called_an_estimate(memd, table):
    ports = table("name,lat,lon,approach_nm\nRiver,29.85,-94.3,\nSurveyed,29.87,-94.3,34\nCoast,29.32,-94.78,")
    outcome = memd("import", *GULF[:2], "--reserves", ports)
    assert [port.approach_nm for port in printed(outcome).reserves] == [None, 34, None]
    (said,) = [line for line in outcome.err.splitlines() if "estimated approach" in line]
    assert "River (" in said and "Surveyed" not in said and "Coast" not in said


def test_a_setting_cannot_put_a_point_on_land(memd):
    outcome = memd("import", *GULF, "--set", "points.A.lat=31")
    assert outcome.code == 2 and "inland" in outcome.err


def test_the_case_has_its_own_name_and_says_what_it_inherited(memd):
    outcome = memd("import", *GULF)
    scenario = printed(outcome)
    assert scenario.name == "Gulf"
    assert assumed(scenario)["currency"] == ("CNY", "Bohai Sea") and assumed(scenario)["points.units"] == (5, 2)
    assert "fleet, costs and currency (from Bohai Sea)" in outcome.err and "--set fleet.speed_kn=" in outcome.err
    assert printed(memd("import", *GULF, "--name", "Texas")).name == "Texas"
    assert printed(memd("import", *GULF, "--set", "name=Texas")).name == "Texas"


def test_what_the_user_gives_is_not_assumed_then_or_in_a_later_import(memd, table, tmp_path):
    given = ("--set", "fleet.speed_kn=25", "--set", "currency=USD", "--default", "units=5")
    memd("import", *GULF, *given, "-o", tmp_path / "first.json")
    first = assumed(read_scenario(tmp_path / "first.json"))
    assert not {"fleet.speed_kn", "currency", "points.units"} & first.keys() and "points.latest_h" in first
    points = table("id,lat,lon,units,expected_h,latest_h\nA,29,-94.5,5,2,8")
    second = assumed(printed(memd("import", "--points", points, "--base", tmp_path / "first.json")))
    assert second == {key: value for key, value in first.items() if not key.startswith("points.")}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--within", "-98,18,-81"], "four numbers"),
        (["--within", "98W,18N,81W,31N"], "neither a file nor a box"),
        (["--within", "absent.kml"], "cannot be read"),
        (["--within", "0,0,1,1"], "The rows reach from west -94.9"),
        (["--where", "id"], "or one of"),
        (["--dates", "iso"], "day-first or month-first"),
        (["--gather", "nan"], "nautical miles"),
        (["--gather", "reserves:5"], "only points"),
    ],
)
def test_bad_filters_give_their_cause(memd, options, cause):
    outcome = memd("import", *GULF, *options)
    assert (outcome.code, outcome.out) == (2, "") and cause in outcome.err

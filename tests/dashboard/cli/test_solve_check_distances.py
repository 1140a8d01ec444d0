import json
import re

import pytest

from dashboard import api
from tests.support import FIXTURES

NOMINAL = FIXTURES / "small/nominal.json"
QUICK = ("--workers", 1, "--effort", 0.2)


@pytest.fixture
def plan_file(memd, tmp_path):
    assert memd("solve", NOMINAL, *QUICK, "-o", tmp_path / "plan.json").code == 0
    return tmp_path / "plan.json"


def test_solve_speaks_to_people_and_keeps_progress_apart(memd):
    code, out, err = memd("solve", NOMINAL, *QUICK, "--set", "reserves.C.name=[bold]:ship: 港")
    assert code == 0
    assert out.startswith("Build at [bold]:ship: 港. 3 ships")
    assert "775.41" in out
    assert "Routing ships" in err
    assert "Routing ships" not in out


def test_json_and_the_file_hold_the_same_plan_with_every_setting_applied(memd, tmp_path):
    path = tmp_path / "plan.json"
    code, out, _ = memd(
        "solve", NOMINAL, *QUICK, "--set", "fleet.dispatch_cost=7", "--bound-seconds", "2", "--json", "-o", path
    )
    plan = json.loads(out)
    assert code == 0
    assert plan == json.loads(path.read_bytes())
    assert plan["scenario"]["fleet"]["dispatch_cost"] == 7
    assert 0 < plan["lower_bound"] <= plan["costs"]["lower"]


def test_a_plan_file_alone_gives_its_plan_again(memd, plan_file):
    assert (
        json.loads(memd("solve", plan_file, *QUICK, "--json").out)["routes"]
        == json.loads(plan_file.read_bytes())["routes"]
    )


def test_no_plan_is_exit_3_with_the_reasons(memd):
    code, out, _ = memd("solve", FIXTURES / "bohai.json", "--set", "policy.window_scale=0.1")
    assert code == 3
    assert "Point 8: the nearest reserve, Dalian" in out


def test_check_passes_a_good_plan_and_lists_broken_rules(memd, plan_file):
    assert memd("check", NOMINAL, plan_file)[::2] == (0, "")
    code, out, err = memd(
        "check", NOMINAL, plan_file, "--set", "uncertainty.time_ratio=1", "--set", "reserves.C.stock=1"
    )
    assert code == 1
    assert "- deadline: Ship" in out
    assert "- stock: C" in out
    assert "gives time_penalty as" in err


def test_check_needs_only_the_decisions(memd, plan_file):
    plan = json.loads(plan_file.read_bytes())
    routes = [
        {"reserve": route["reserve"], "stops": [{"point": s["point"], "level": s["level"]} for s in route["stops"]]}
        for route in plan["routes"]
    ]
    plan_file.write_text(json.dumps({"format": "memd-plan", "version": 1, "open_reserves": ["C"], "routes": routes}))
    verdict = json.loads(memd("check", NOMINAL, plan_file, "--json").out)
    assert verdict == {"valid": True, "violations": [], "costs": pytest.approx(plan["costs"])}


def test_distances(memd):
    arguments = ("distances", "bohai", "--set", "distance.mode=great_circle")
    miles = json.loads(memd(*arguments, "--json").out)["nm"]
    assert (len(miles), round(miles[0][1])) == (46, 85)  # Dalian to Yingkou.
    assert f"{miles[3][6 + 37]:.1f}" in next(line for line in memd(*arguments).out.splitlines() if "point 38" in line)


def test_distances_go_round_closed_waters_and_name_what_they_cut_off(memd):
    def box(name, west, south, east, north):
        return {"name": name, "polygon": [[west, south], [east, south], [east, north], [west, north]]}

    points = [{"id": "P", "lon": 120.5, "lat": 39, "demands": []}, {"id": "Q", "lon": 120, "lat": 38.5, "demands": []}]
    lists = {
        "reserves": [{"id": "R", "lon": 119.5, "lat": 39, "build_cost": 1}],
        "points": points,
        "closed_waters": [box("Range", 119.9, 38.8, 120.1, 39.2), box("Ice", 119.9, 38.4, 120.1, 38.6)],
    }
    arguments = ["distances", "bohai", "--json", *(f"--set={key}={json.dumps(rows)}" for key, rows in lists.items())]
    _, out, err = memd(*arguments)
    direct = json.loads(memd(*arguments, "--set", "closed_waters.Range.active=false").out)["nm"][0][1]
    _, round_it, none = json.loads(out)["nm"][0]
    assert round_it > direct + 5 and none is None
    assert "“Range”.\n" in err and "“Ice”, which cuts off point Q." in err


def test_classes_are_shown_only_where_they_are_used(memd, plan_file):
    assert "Craft at each port" not in memd("check", plan_file, plan_file).out
    assert "Class" not in memd("solve", NOMINAL, *QUICK).out
    tug = {"id": "tug", "name": "Tug", "capacity": 999, "speed_kn": 30, "dispatch_cost": 0, "cost_per_nm": 0}
    mixed = ("--set", f"ship_classes={json.dumps([tug])}", "--set", "ship_classes.tug.count=50")
    out = memd("solve", NOMINAL, *QUICK, *mixed, "-o", plan_file).out
    tugs = sum(route.ship_class == "tug" for route in api.read_plan(plan_file).routes)
    assert re.search(r"Ship +Class +Reserve.*\n.*\n +1 +Tug", out)
    for printed in (out, memd("check", plan_file, plan_file).out):
        assert re.search(rf"Left idle +– +{50 - tugs}\b", printed)
    home = api.read_plan(plan_file).routes[0].reserve
    code, _, err = memd("check", plan_file, plan_file, "--set", f"reserves.{home}.ships.standard=1")
    assert code == 1 and "sends only those listed: none of tug" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "bohia"), "The presets are: bohai"),
        (("solve", FIXTURES), "cannot be read"),
        (("solve", FIXTURES / "small/expected.json"), "format: must be"),
        (("solve", NOMINAL, "--set", "fleet.speed=3"), "Did you mean 'fleet.speed_kn'?"),
        (("solve", NOMINAL, "--seconds", "-1"), "seconds: must be"),
        (("solve", NOMINAL, "--bound-seconds", "0"), "--bound-seconds: must be"),
        (("solve", NOMINAL, "--algorithm", "magic"), "magic"),
        (("solve", NOMINAL, "-o", FIXTURES / "nowhere" / "plan.json"), "there is no folder"),
        (("check", NOMINAL, NOMINAL), "format: must be 'memd-plan'"),
    ],
)
def test_bad_input_is_exit_2_with_the_cause(memd, arguments, cause):
    code, out, err = memd(*arguments)
    assert (code, out) == (2, "")
    assert cause in err


def test_an_oversized_file_is_refused(memd, tmp_path):
    (tmp_path / "big.json").write_bytes(b" " * (50 * 2**20 + 1))
    code, _, err = memd("solve", tmp_path / "big.json")
    assert code == 2
    assert "limit of 50 MB" in err


def test_the_python_api_does_the_same(tmp_path):
    scenario = api.load_scenario(NOMINAL, {"policy.reserve_count": 2})
    api.save(api.prove(api.solve(scenario, workers=1, effort=0.1), seconds=2), tmp_path / "plan.json")
    plan = api.read_plan(tmp_path / "plan.json")
    assert len(plan.open_reserves) == 2
    assert api.check(scenario, plan).valid
    assert api.distances(scenario).shape == (6, 6)


def test_one_outlier_is_refused_with_the_flag_that_serves_the_rest(memd, tmp_path):
    files = ("--points", FIXTURES / "faults/one-outlier.csv", "--reserves", FIXTURES / "faults/gulf-port.csv")
    scenario, plan_file = tmp_path / "gulf.json", tmp_path / "plan.json"
    assert memd("import", *files, "-o", scenario).code == 0
    code, _, err = memd("solve", scenario, *QUICK)
    assert code == 3
    assert "Assumed, not given: fleet" in err
    flag = err.rpartition("add: ")[2].split()

    code, out, err = memd("solve", scenario, *QUICK, *flag, "-o", plan_file)
    assert code == 0
    assert out.startswith("Build at Coast port. Left out: 1 of 3 points")
    assert re.search(r"Far +1 +5 +Too far", out)
    assert "add: " not in err
    assert {stop.point for route in api.read_plan(plan_file).routes for stop in route.stops} == {"A", "B"}

    assert "It leaves out 5 units at 1 point" in memd("check", plan_file, plan_file).out
    assert [each["point"] for each in json.loads(memd("check", plan_file, plan_file, "--json").out)["unserved"]] == [
        "Far"
    ]


def test_stock_and_ships_are_given_for_the_worst_case(memd):
    what_if = ("uncertainty.demand_ratio=0.5", "uncertainty.gamma=99", "uncertainty.time_ratio=0.1")
    out = memd("solve", NOMINAL, *QUICK, *(word for setting in what_if for word in ("--set", setting))).out
    units = sum(point.units for point in api.load_scenario(NOMINAL).points)
    assert f"{1.5 * units:g} ({units:g})" in out.partition("Stock to hold")[2].partition("Costs")[0]
    assert "Ships, in the worst case" in out


def test_json_is_ascii(memd):
    out = memd("solve", NOMINAL, *QUICK, "--set", "name=渤海", "--json").out
    assert out.isascii()
    assert json.loads(out)["scenario"]["name"] == "渤海"

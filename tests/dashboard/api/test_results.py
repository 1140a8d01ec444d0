import json
import re

import numpy as np
import pytest

from dashboard import api
from tests.support import case

HOSTILE = '<img src=x onerror="alert(1)"> $x$'
SMALL = case("small/nominal", {"name": HOSTILE, "reserves.C.name": HOSTILE})
QUICK = {"effort": 0.01, "workers": 1}


@pytest.fixture(scope="module")
def plan():
    return api.solve(SMALL, **QUICK)


def test_a_sweep_has_a_row_for_each_combination_whether_or_not_it_has_a_plan():
    frame = api.sweep(SMALL, {"policy.reserve_count": np.array([1, 9]), "fleet.dispatch_cost": range(7, 9)}, **QUICK)
    assert frame.iloc[:, :2].to_numpy().tolist() == [[1, 7], [1, 8], [9, 7], [9, 8]]
    assert list(frame.status[2:]) == ["infeasible"] * 2 and frame.total[2:].isna().all()
    assert list(frame.dispatch[:2]) == [7 * frame.ships[0], 8 * frame.ships[1]]
    assert frame.plan[1].costs.total == frame.total[1]
    assert "Plan(infeasible" in frame._repr_html_()


def test_a_stopped_sweep_keeps_its_rows():
    frame = api.sweep(SMALL, {"fleet.dispatch_cost": [1, 2]}, should_stop=lambda: True, **QUICK)
    assert len(frame) == 2 and frame.status.isna().all()


def test_stress_gives_the_commands_figures(plan, memd, tmp_path):
    api.save(plan, tmp_path / "plan.json")
    printed = json.loads(memd("stress", tmp_path / "plan.json", "--time-ratio", 1, "--samples", 500, "--json").out)
    (row,) = api.stress(plan, time_ratio=1, samples=500).itertuples()
    assert 0 < row.failed == printed["failed"]
    assert [row.failed_low, row.failed_high] == printed["intervals"]["failed"]
    assert row.total_p95 == printed["costs"]["total"]["p95"]
    ships = api.stress(plan, time_ratio=1, samples=500, by_ship=True)
    assert list(ships.ship) == [each["ship"] for each in printed["weakest_routes"]]


def test_a_geodataframe_has_the_features_of_the_geojson_file(plan, tmp_path):
    features = json.loads(api.export(plan, tmp_path / "plan.geojson").read_bytes())["features"]
    frame = api.to_geodataframe(plan)
    assert frame.crs == "EPSG:4326"
    assert list(frame.name) == [each["properties"]["name"] for each in features]
    reserves = api.to_geodataframe(plan, kind="reserve", crs=3857)
    assert tuple(reserves[reserves.open].id) == plan.open_reserves
    assert "calls" not in reserves and reserves.to_crs(4326).geometry.x[0] == pytest.approx(SMALL.reserves[0].lon)


def test_a_notebook_shows_scenarios_plans_and_studies_with_names_as_text(plan):
    none = api.solve(api.with_settings(SMALL, {"policy.reserve_count": 9}), **QUICK)
    for shown, pictures in ((SMALL, 0), (none, 0), (plan, 1), (api.study(plan, "outage"), 1)):
        html = shown._repr_html_()
        assert "&lt;img src=x" in html and "$x$" not in re.sub('alt=".*?"', "", html)
        assert html.count("<img") == html.count('<img src="data:image/png') == pictures
        assert len(str(shown)) < 1000


def test_a_notebook_shows_no_figure_of_a_plan_that_breaks_its_rules(plan):
    html = plan.changed(routes=plan.routes[1:])._repr_html_()
    assert "does not match its own scenario" in html and "<table" not in html


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda plan: api.solve("bohai"), "scenario: must be a Scenario, but is a str"),
        (lambda plan: api.check(SMALL, "plan.json"), "plan: must be a Plan"),
        (lambda plan: api.export(plan, "plan.png", ship="1"), "ship: must be a whole number"),
        (lambda plan: api.sweep(SMALL, {"fleet.capacity": 5}), "values as a list"),
        (lambda plan: api.sweep(SMALL, ["fleet.capacity"]), "vary: must be"),
        (lambda plan: api.sweep(SMALL, {}, algorithm="magic"), "algorithm: must be"),
        (lambda plan: api.stress(plan, seed=-1), "seed: must be at least 0"),
        (lambda plan: api.stress(plan, samples=0.5), "samples: must be a whole number"),
        (lambda plan: api.study(plan, "luck"), "no study 'luck'"),
        (lambda plan: api.export(SMALL, "plan.png"), "plan: must be a Plan"),
        (lambda plan: api.export(plan, "plan.png", language="fr"), "en or zh"),
        (lambda plan: api.export(plan, "plan.png", page="a9"), "no size 'a9'"),
        (lambda plan: api.to_geodataframe(plan, kind="ship"), "reserve, point, route"),
        (lambda plan: api.to_geodataframe(plan, crs="flat"), "not a known coordinate system"),
    ],
)
def test_bad_arguments_are_input_errors(plan, call, cause):
    with pytest.raises(api.InputError, match=cause):
        call(plan)

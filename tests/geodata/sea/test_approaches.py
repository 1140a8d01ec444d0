import json

import numpy as np
import pytest

from dashboard import api
from geodata.sea.approaches import approaches_of
from geodata.travel import approach_notices, placement_problem, travel_for, with_approach_notices
from memd_core.formats import save
from tests.geodata.sea.test_placement import BEACH, BISCAY, behind_the_beach
from tests.geodata.voyages import miles_along, scenario_at

INLAND = behind_the_beach(10)
# Some 8 nm from Lake Ladoga, and three times as far from the Gulf of Finland.
KARELIA, LADOGA, GULF_OF_FINLAND = (30.3, 60.55), (31.5, 60.7), (28.0, 60.0)


def with_approach(scenario, nm):
    return scenario.changed(reserves=(scenario.reserves[0].changed(approach_nm=nm),))


def test_an_estimated_approach_is_half_again_the_straight_line_in_miles_hours_and_track():
    scenario = scenario_at([INLAND, BISCAY])
    approach, travel = approaches_of(scenario)["P0"], travel_for(scenario)
    assert (approach.nm, approach.given) == (pytest.approx(1.5 * miles_along([INLAND, approach.mouth])), False)
    assert approach.nm == pytest.approx(15, abs=0.3)
    track = travel.track(0, 1)
    assert track[:2] == (INLAND, approach.mouth) and travel.track(1, 0) == track[::-1]
    assert travel.nm[0, 1] == travel.nm[1, 0] == pytest.approx(approach.nm + miles_along(track[1:]))
    assert travel.hours[0, 1] == pytest.approx(travel.nm[0, 1] / 25)
    assert travel.nm[0, 0] == 0
    assert approaches_of(scenario) == {"P0": approach}


@pytest.mark.parametrize(("position", "mouth"), [(INLAND, BEACH), (behind_the_beach(2), BEACH), ((-1.5, 44.45),) * 2])
def test_given_miles_are_obeyed_up_a_river_on_the_coast_and_afloat(position, mouth):
    scenario = scenario_at([position, BISCAY])
    travel_for(scenario)
    nm = travel_for(with_approach(scenario, 40)).nm
    assert nm[0, 1] == pytest.approx(40 + miles_along([mouth, BISCAY]), abs=0.3)
    assert approach_notices(with_approach(scenario, 40), {"P0"}) == ()


def test_the_current_does_not_run_up_an_approach():
    scenario = scenario_at([INLAND, BISCAY], current_kn=5, current_to_deg=90)
    short, long = (travel_for(with_approach(scenario, nm)).hours for nm in (0, 50))
    assert short[0, 1] > short[1, 0]
    assert long - short == pytest.approx(np.array([[0, 2], [2, 0]]))


def test_a_lake_with_no_point_on_it_is_passed_over():
    to_sea, to_lake = scenario_at([KARELIA, GULF_OF_FINLAND]), scenario_at([KARELIA, GULF_OF_FINLAND, LADOGA])
    assert approaches_of(to_sea)["P0"].mouth[1] < 60.3 and np.isfinite(travel_for(to_sea).nm[0, 1])
    assert approaches_of(to_lake)["P0"].mouth[1] > 60.4 and np.isfinite(travel_for(to_lake).nm[0, 2])


def test_only_a_reserve_may_stand_up_a_river_and_only_within_60_miles():
    scenario = scenario_at([])
    assert placement_problem(scenario, "Depot", *INLAND, reserve=True) is None
    assert "within 3 nm" in placement_problem(scenario, "Wreck", *INLAND)
    assert "within 60 nm" in placement_problem(scenario, "Paris", 2.35, 48.86, reserve=True)


def test_a_plan_tells_of_the_estimates_that_it_uses_and_of_no_others():
    scenario = scenario_at([INLAND, BISCAY])
    dearer = scenario.reserves[0].changed(id="Dear", name="Dear", lat=44.5, build_cost=1e6)
    plan = api.solve(scenario.changed(reserves=(*scenario.reserves, dearer)), workers=1, effort=0.05)
    (notice,) = with_approach_notices(with_approach_notices(plan)).notices
    assert "Reserve P0" in notice and "estimate" in notice


def test_in_another_mode_an_approach_is_kept_and_said_to_have_no_effect(memd, tmp_path):
    save(with_approach(scenario_at([INLAND, BISCAY], "great_circle"), 40), path := tmp_path / "case.json")
    outcome = memd("distances", path, "--json")
    assert json.loads(outcome.out)["nm"][0][1] == pytest.approx(miles_along([INLAND, BISCAY]))
    assert "no effect" in outcome.err

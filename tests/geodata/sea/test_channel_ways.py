import numpy as np
import pytest

from dashboard import api
from geodata.sea.approaches import approaches_of
from geodata.sea.channel_names import lines_named, shown_name
from geodata.travel import approach_notices, placement_problem, travel_for
from memd_core.language import in_language
from tests.geodata.voyages import box, closing, miles_along, scenario_at, with_channels

# Across Calabria, from sea to sea. It is some 200 nm round.
WEST, EAST = (16.0, 38.85), (16.8, 38.85)
CANAL = [(16.1, 38.85), (16.7, 38.85)]
# From the Bay of Biscay some 75 nm into the Landes, with a bend.
BISCAY, RIVER = (-2.0, 44.0), [(-1.5, 44.0), (-0.5, 44.0), (0.2, 43.8)]


def test_a_channel_is_used_and_named_where_it_is_shorter_and_nowhere_else():
    scenario = scenario_at([WEST, EAST, (15.5, 38.6)])
    travel, before = travel_for(with_channels(scenario, CANAL)), travel_for(scenario)
    assert travel.nm[0, 1] == travel.nm[1, 0] == pytest.approx(miles_along([WEST, EAST]), abs=0.01)
    assert travel.nm[0, 1] < before.nm[0, 1] / 3 and travel.nm[0, 2] == before.nm[0, 2]
    assert (travel.channels(0, 1), travel.channels(0, 2)) == (("C0",), ())
    track = travel.track(1, 2)
    assert (track[0], track[-1]) == (EAST, (15.5, 38.6)) and miles_along(track) == pytest.approx(travel.nm[1, 2])


def test_miles_decide_the_way_and_the_limit_holds_back_only_faster_classes():
    scenario = with_channels(scenario_at(CANAL, speed_kn=25), CANAL, speed_kn=2)
    slow = {**dict(scenario.classes[0]), "id": "slow", "speed_kn": 1}
    travel, miles = travel_for(scenario.changed(ship_classes=[slow])), miles_along(CANAL)
    assert travel.hours[0, 1] == travel.hours[1, 0] == pytest.approx(miles / 2)
    assert travel.of_class(1).hours[0, 1] == pytest.approx(miles)


def test_the_drift_acts_at_sea_and_not_in_a_channel():
    scenario = with_channels(scenario_at([RIVER[-1], BISCAY], current_kn=5, current_to_deg=90), RIVER, speed_kn=10)
    travel, coast = travel_for(scenario), (-1.36, 44.0)
    at_sea, on_river = miles_along([BISCAY, coast]), miles_along([coast, *RIVER[1:]])
    assert travel.hours[0, 1] == pytest.approx(on_river / 10 + at_sea / 20, rel=0.01)
    assert travel.hours[1, 0] == pytest.approx(on_river / 10 + at_sea / 30, rel=0.01)


def test_sites_within_three_miles_join_a_channel_and_a_reserve_farther_off_has_an_approach_to_it():
    near, far, foot = (-0.7, 44.04), (-0.7, 44.1), (-0.7, 44.0)
    scenario = with_channels(scenario_at([far, near, BISCAY]), RIVER)
    assert placement_problem(scenario_at([]), "Wreck", *near) and placement_problem(scenario, "Wreck", *far)
    travel = travel_for(scenario)
    assert travel.nm[1, 2] == pytest.approx(miles_along([near, foot, BISCAY]), abs=0.2)
    assert approaches_of(scenario)["P0"].nm == pytest.approx(1.5 * miles_along([far, foot]), abs=0.2)
    assert travel.nm[0, 1] == pytest.approx(9 + 2.4, abs=0.3)
    assert approaches_of(with_channels(scenario_at([near, BISCAY]), RIVER)) == {}


def test_channels_join_where_they_cross_or_one_ends_on_another():
    crossing, branch = [(-0.8, 43.8), (-0.8, 44.3)], [(-0.797, 44.2), (-0.4, 44.2)]
    scenario = with_channels(scenario_at([branch[-1], BISCAY]), branch, crossing, RIVER)
    travel = travel_for(scenario)
    assert travel.nm[0, 1] == pytest.approx(miles_along([branch[-1], (-0.8, 44.2), (-0.8, 44.0), BISCAY]), abs=0.3)
    assert travel.channels(0, 1) == ("C0", "C1", "C2")
    assert approach_notices(scenario, ()) == ()
    assert "C0 does not reach open water" in approach_notices(with_channels(scenario, branch), ())[0]


def test_a_channel_that_nothing_touches_changes_nothing_even_with_no_sites():
    for scenario in (scenario_at([WEST, EAST]), scenario_at([])):
        assert travel_for(with_channels(scenario, RIVER[1:])).nm.tolist() == travel_for(scenario).nm.tolist()
        assert travel_for(closing(with_channels(scenario, CANAL), box(0, 0, 1, 1))).cut_off == {}


def test_a_channel_across_180_is_sailed_the_short_way():
    # Taveuni lies on the meridian.
    line = [(179.9, -16.85), (-179.8, -16.85)]
    travel = travel_for(with_channels(scenario_at(line), line))
    assert travel.nm[0, 1] == pytest.approx(miles_along(line)) and travel.channels(0, 1) == ("C0",)


def test_a_closed_polygon_shuts_a_channel_and_cuts_off_what_lies_beyond():
    across = with_channels(scenario_at([WEST, EAST]), CANAL)
    assert (
        travel_for(closing(across, box(16.4, 38.8, 16.41, 38.9))).nm[0, 1] == travel_for(with_channels(across)).nm[0, 1]
    )
    up_river = with_channels(scenario_at([BISCAY, (-0.9, 44.0), RIVER[-1]]), RIVER)
    assert travel_for(closing(up_river, box(-0.7, 43.9, -0.6, 44.1))).cut_off == {2: "A0"}


@pytest.mark.parametrize(
    ("name", "ends", "shut"),
    [
        ("Corinth Canal", [(23.3, 37.85), (22.7, 38.1)], box(22.97, 37.9, 22.99, 37.97)),
        ("Panama Canal", [(-79.4, 8.7), (-80.0, 9.6)], box(-79.8, 9.03, -79.5, 9.05)),
    ],
)
def test_a_built_in_canal_is_named_in_a_plan_and_shut_by_a_polygon(name, ends, shut):
    scenario = scenario_at(ends)
    (route,) = api.solve(scenario, workers=1, effort=0.05).routes
    assert route.channels == (name,) and lines_named(scenario, route.channels)[0].built_in
    with in_language("zh"):
        assert "运河" in shown_name(name)
    closed = travel_for(closing(scenario, shut))
    assert closed.nm[0, 1] > 2 * route.distance_nm and name not in closed.channels(0, 1)


def test_canals_lead_from_lake_to_lake_and_out_to_sea():
    travel = travel_for(scenario_at([(-81.0, 42.2), (-66.0, 49.5)]))
    assert np.isfinite(travel.nm[0, 1]) and "Welland Canal" in travel.channels(0, 1)

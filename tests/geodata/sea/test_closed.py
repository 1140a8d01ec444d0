from itertools import combinations

import numpy as np
import pytest
import shapely

from geodata.coast.frame import Frame, wrap
from geodata.sea import atlas
from geodata.sea.placement import landfall_of
from geodata.travel import approach_notices, travel_for
from memd_core.formats import read_scenario
from tests.geodata.sea.test_placement import BISCAY, behind_the_beach
from tests.geodata.sea.test_routes import COASTS, crossings
from tests.geodata.voyages import box, closing, miles_along, scattered, scenario_at
from tests.support import FIXTURES, case

# From shore to shore across the head of Liaodong Bay.
BARRIER = [(120.0, 40.5), (122.3, 39.8), (122.3, 39.9), (120.0, 40.6)]
HEAD_OF_BAY, BOHAI_SEA = (121.6, 40.5), (120.0, 39.0)


def random_polygon(random, west, south, east, north):
    """Its corners go round a centre in order, so it never crosses itself. Longitudes run on past 180°."""
    count = random.integers(4, 12)
    angles = (np.arange(count) + random.uniform(0, 0.9, count)) * 2 * np.pi / count
    offsets = np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(0.03, 0.25, (count, 1))
    return random.uniform((west, south), (east, north)) + offsets * (east - west, north - south)


def check_random_closures(coast, seed):
    random, frame = np.random.default_rng(seed), Frame(*coast)
    positions = scattered(coast, 8, seed=seed, accept=lambda at: not landfall_of(at).inland)
    polygons = [random_polygon(random, *coast) for _ in range(4)]
    written = [[(wrap(lon), lat) for lon, lat in polygon.tolist()] for polygon in polygons]
    open_nm, some_nm = (travel_for(closing(scenario_at(positions), *written[:count])).nm for count in (0, 2))
    travel = travel_for(closing(scenario_at(positions), *written))
    assert (open_nm <= some_nm + 1e-6).all() and (some_nm <= travel.nm + 1e-6).all()
    closed = shapely.union_all([shapely.Polygon(polygon) for polygon in polygons])
    for leg in combinations(range(8), 2):
        if np.isfinite(travel.nm[leg]):
            track = travel.track(*leg)
            assert not closed.intersects(shapely.LineString(frame.unwrap_path(track)))
            assert miles_along(track) == pytest.approx(travel.nm[leg], abs=1e-5)
    legs = [leg for leg in combinations(range(8), 2) if np.isfinite(travel.nm[leg]) and not travel.channels(*leg)]
    assert not legs or crossings([travel.track(*leg) for leg in legs]) == 0
    return (travel.nm > open_nm + 0.01).sum()


@pytest.mark.parametrize(("seed", "coast"), list(enumerate(["Bohai", "Aegean", "Fiji", "Aleutians"])))
def test_no_way_enters_random_polygons_and_closing_water_shortens_none(seed, coast):
    assert check_random_closures(COASTS[coast], seed) > 0, "Nothing is in the way, so this shows nothing."


@pytest.mark.parametrize("lon", [-30, 180])
def test_a_way_round_a_square_in_open_sea_goes_by_two_of_its_corners(lon):
    start, end, west, east = (wrap(lon - 1), -20.1), (wrap(lon + 1), -20.1), wrap(lon - 0.3), wrap(lon + 0.3)
    travel = travel_for(closing(scenario_at([start, end]), box(west, -20.3, east, -19.7)))
    assert travel.nm[0, 1] == pytest.approx(miles_along([start, (west, -20.3), (east, -20.3), end]), rel=2e-4)


def test_polygons_that_share_a_side_or_are_given_twice_leave_no_gap():
    scenario, halves = scenario_at([(-31, 0), (-29, 0)]), [box(-30.2, -1, -29.8, 0), box(-30.2, 0, -29.8, 1)]
    whole = travel_for(closing(scenario, box(-30.2, -1, -29.8, 1))).nm[0, 1]
    assert travel_for(closing(scenario, *halves, halves[0][::-1])).nm[0, 1] == pytest.approx(whole, abs=1e-3)


def test_a_polygon_too_large_for_one_projection_is_closed_whole():
    ends = [(-135, 5), (-135, -5)]
    travel = travel_for(closing(scenario_at(ends), box(-152, -1, -115, 1)))
    assert travel.nm[0, 1] == pytest.approx(miles_along([ends[0], (-152, 1), (-152, -1), ends[1]]), rel=1e-4)


def test_a_site_that_is_cut_off_is_told_by_which_area():
    inside, passed_round = (119.0, 38.0), box(120.7, 39.5, 120.9, 39.9)
    scenario = scenario_at([BOHAI_SEA, HEAD_OF_BAY, inside, (120.0, 38.5)])
    travel = travel_for(closing(scenario, passed_round, BARRIER, box(118.9, 37.9, 119.1, 38.1)))
    assert travel.cut_off == travel.without_tracks().cut_off == {1: "A1", 2: "A2"}
    assert np.isfinite(travel.nm[0]).tolist() == np.isfinite(travel.hours[0]).tolist() == [True, False, False, True]


@pytest.mark.parametrize("inland_nm", [2, 10])
def test_an_approach_does_not_cross_closed_waters(inland_nm):
    scenario = closing(scenario_at([behind_the_beach(inland_nm), BISCAY]), box(-1.24, 44.3, -1.23, 44.6))
    assert travel_for(scenario).nm.tolist() == [[0, np.inf], [np.inf, 0]]
    assert travel_for(scenario).cut_off == {0: "A0", 1: "A0"}


def test_aircraft_and_other_modes_ignore_closed_waters_and_a_notice_says_so():
    scenario = closing(scenario_at([BOHAI_SEA, HEAD_OF_BAY]), BARRIER)
    aircraft = {**dict(scenario.classes[0]), "id": "air", "flies": True}
    flown = travel_for(scenario.changed(ship_classes=[aircraft])).of_class(1)
    direct = scenario.changed(distance={"mode": "great_circle"})
    assert flown.nm[0, 1] == travel_for(direct).nm[0, 1] == pytest.approx(miles_along([BOHAI_SEA, HEAD_OF_BAY]))
    assert not flown.cut_off
    assert approach_notices(scenario, ()) == ()
    assert "closed waters have no effect" in approach_notices(direct, ())[0]


def test_no_cached_way_outlives_a_change_of_waters():
    scenario = case("bohai", {"distance.mode": "sea"})
    small, large = (closing(scenario, box(120, 38.7, east, 38.9)) for east in (120.2, 120.6))
    off = large.changed(closed_waters=[large.closed_waters[0].changed(active=False)])
    totals = [travel_for(each).nm.sum() for each in (scenario, small, large, off)]
    assert totals[3] == totals[0] < totals[1] < totals[2]
    atlas.forget()
    assert [travel_for(each).nm.sum() for each in (scenario, small, large, off)] == totals


def test_ships_go_round_the_one_area_that_many_floes_make():
    floes = read_scenario(FIXTURES / "faults" / "many-floes.json")
    assert travel_for(floes).nm[0, 1] == pytest.approx(148.9, abs=0.1)


@pytest.mark.parametrize("middle", [-30, 180])
def test_ships_sail_in_a_hole_and_round_a_piece_in_it_but_do_not_leave_it(middle):
    def square(half):
        return [(wrap(middle + lon), lat) for lon, lat in box(-half, 5 - half, half, 5 + half)]

    sites = scenario_at([(wrap(middle + east), 5) for east in (-0.5, 0.5, 3)])
    ice = {"name": "Ice", "polygon": square(2), "holes": [square(1)], "pieces": [[square(0.2)]]}
    travel = travel_for(sites.changed(closed_waters=[ice]))

    assert travel.nm[0, 1] == pytest.approx(travel_for(closing(sites, square(0.2))).nm[0, 1], abs=1e-3)
    assert travel.nm[0, 1] > 65
    assert travel.cut_off == {2: "Ice"}

import math
import subprocess
import sys
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodata.travel import placement_problem, travel_for
from tests.geodata.voyages import SPHERE, hours_along, miles_along, scenario_at
from tests.support import FIXTURES

DEGREE_NM = 6371.0088 / 1.852 * math.pi / 180
# One degree due east along the equator and one due north, in the open Atlantic.
EAST, NORTH = [(-20, 0), (-19, 0)], [(-20, 0), (-20, 1)]
anywhere = st.tuples(st.floats(-180, 180), st.floats(-90, 90))


@given(anywhere, anywhere)
def test_great_circle_miles_and_track_agree_with_pyproj(start, end):
    travel = travel_for(scenario_at([start, end], "great_circle"))
    track = travel.track(0, 1)
    assert travel.nm[0, 1] == travel.nm[1, 0] == pytest.approx(miles_along([start, end]), abs=1e-6)
    assert (track[0], track[-1]) == (start, end)
    assert miles_along(track) == pytest.approx(travel.nm[0, 1], abs=1e-6)
    assert max(map(miles_along, pairwise(track))) <= 50 + 1e-6


@pytest.mark.parametrize("mode", ["great_circle", "sea"])
@pytest.mark.parametrize(
    ("leg", "sea_state", "out_kn", "back_kn"),
    [
        (EAST, {}, 25, 25),
        (EAST, {"current_kn": 5, "current_to_deg": 90}, 30, 20),
        # Square on the beam, 7 of the ship's 25 knots go to holding the track: 24 are left, either way.
        (EAST, {"current_kn": 7, "current_to_deg": 0}, 24, 24),
        # A north wind blows towards the south, and 3% of 40 kn is 1.2 kn.
        (NORTH, {"wind_kn": 40, "wind_from_deg": 0}, 23.8, 26.2),
        (NORTH, {"current_kn": 3, "current_to_deg": 0, "wind_kn": 15, "wind_from_deg": 270, "leeway": 1}, 23, 17),
        (EAST, {"current_kn": 2, "current_to_deg": 90, "wind_kn": 20, "wind_from_deg": 90, "leeway": 0.1}, 25, 25),
    ],
)
def test_speed_made_good_is_as_worked_out_by_hand(mode, leg, sea_state, out_kn, back_kn):
    travel = travel_for(scenario_at(leg, mode, **sea_state))
    assert travel.nm == pytest.approx(np.array([[0, DEGREE_NM], [DEGREE_NM, 0]]))
    assert travel.hours == pytest.approx(np.array([[0, DEGREE_NM / out_kn], [DEGREE_NM / back_kn, 0]]))


def test_a_long_leg_is_timed_along_its_changing_heading():
    # Yokohama to San Francisco sets out north-east and arrives heading south-east.
    start, end = (140, 35), (-123, 37.7)
    travel = travel_for(scenario_at([start, end], "great_circle", current_kn=6))
    fine = [start, *SPHERE.npts(*start, *end, 3000), end]
    assert travel.hours[0, 1] == pytest.approx(hours_along(fine, 25, 0, 6), rel=1e-6)
    assert travel.hours[1, 0] == pytest.approx(hours_along(fine[::-1], 25, 0, 6), rel=1e-6)


def test_a_matrix_keeps_its_miles_and_takes_its_heading_from_the_great_circle():
    nm = [[0, 90, 10], [120, 0, 60], [20, 40, 0]]
    travel = travel_for(scenario_at([*EAST, EAST[0]], "matrix", nm=nm, current_kn=5, current_to_deg=90))
    assert travel.nm.tolist() == nm
    # The first and last sites share a position, so there is no heading between them.
    assert travel.hours == pytest.approx(np.array([[0, 3, 0.4], [6, 0, 3], [0.8, 40 / 30, 0]]))


def test_poles_and_antipodes_have_finite_hours():
    positions = [(0, 90), (0, -90), (0, 0), (180, 0), (10, 80), (-170, 80)]
    travel = travel_for(scenario_at(positions, "great_circle", current_kn=5, current_to_deg=30))
    for leg in permutations(range(len(positions)), 2):
        assert travel.nm[leg] / 30 <= travel.hours[leg] <= travel.nm[leg] / 20


@pytest.mark.parametrize("mode", ["great_circle", "sea"])
@pytest.mark.parametrize("positions", [[], EAST[:1], [EAST[0]] * 3, [(180, -16.9), (-180, -16.9)]])
def test_no_sites_or_one_position_give_only_zeros(mode, positions):
    travel = travel_for(scenario_at(positions, mode, current_kn=1))
    assert travel.nm.tolist() == travel.hours.tolist() == [[0] * len(positions)] * len(positions)


@pytest.mark.parametrize("mode", ["great_circle", "sea"])
def test_writing_to_the_matrices_does_not_spoil_the_next_call(mode):
    scenario = scenario_at(EAST, mode, current_kn=7)
    first = travel_for(scenario)
    first.nm[:] = first.hours[:] = -1
    assert travel_for(scenario).nm[0, 1] == pytest.approx(DEGREE_NM)
    assert travel_for(scenario).hours[0, 1] == pytest.approx(DEGREE_NM / 24)


def test_only_sea_routes_mind_where_a_site_stands():
    assert placement_problem(scenario_at([], "great_circle"), "Beijing", 116.4, 39.9) is None
    assert placement_problem(scenario_at([], "sea"), "Beijing", 116.4, 39.9).startswith("Beijing is 7")


def test_great_circles_load_no_heavy_library():
    program = (
        "import sys; from geodata.travel import travel_for; from memd_core.formats import read_scenario;"
        "travel_for(read_scenario(sys.argv[1])); print({'numba', 'shapely', 'scipy', 'pandas'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", program, FIXTURES / "bohai.json"], capture_output=True, text=True)
    assert run.stdout.strip() == "set()", run.stderr

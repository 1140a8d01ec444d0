import numpy as np
import pytest

from geodata.sea.outward import afloat, ways_out
from geodata.sea.placement import landfall_of
from geodata.travel import travel_for
from tests.geodata.sea.test_channel_ways import CANAL
from tests.geodata.voyages import box, closing, scenario_at, with_channels

CASES = {
    # An estimated approach to the planner's own canal, and a closed area.
    "Calabria": ((16.4, 38.95), (15.3, 38.0, 17.3, 39.3), [CANAL], [box(16.8, 38.6, 17.0, 39.2)]),
    # Up a built-in river, with a built-in canal to another sea.
    "Hamburg": ((9.983, 53.542), (7.5, 53.6, 12.0, 55.2), [], []),
    "Adam's Bridge": ((79.85, 6.95), (78.5, 8.0, 81.0, 10.5), [], []),
}


@pytest.mark.parametrize("name", CASES)
def test_miles_and_hours_are_those_of_a_point_at_each_position(name):
    port, (west, south, east, north), channels, closed = CASES[name]
    positions = np.random.default_rng(0).uniform((west, south), (east, north), (30, 2))
    wet = afloat(positions)
    assert wet.tolist() == [not landfall_of((lon, lat)).inland for lon, lat in positions.tolist()]
    scenario = scenario_at([port, *positions[wet]], current_kn=3, current_to_deg=70)
    scenario = closing(with_channels(scenario, *channels, speed_kn=6), *closed)
    ways, travel = ways_out(scenario, ["P0"], positions), travel_for(scenario)
    assert ways.nm[0, wet] == pytest.approx(travel.nm[0, 1:], abs=1e-6)
    assert ways.hours(scenario.classes[0])[0, wet] == pytest.approx(travel.hours[0, 1:], abs=1e-6)
    assert np.isinf(ways.nm[0, ~wet]).all() and 0 < wet.sum() < len(wet)


def test_long_ways_may_be_left_out():
    scenario, positions = scenario_at([(16.0, 38.85)]), [(15.5, 38.85), (16.8, 38.85)]
    assert np.isfinite(ways_out(scenario, ["P0"], positions, within_nm=60).nm).tolist() == [[True, False]]

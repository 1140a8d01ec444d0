"""Voyages whose miles are well known, through the built-in channels and round the closed passages."""

import pytest

from geodata.travel import travel_for
from tests.geodata.voyages import scenario_at


@pytest.mark.parametrize(
    ("start", "end", "nm", "name"),
    [
        # The canal is 53 nm, and Cuxhaven lies 16 nm below its western locks. Round Skagen is about 470.
        ((10.18, 54.37), (8.71, 53.88), 70, "Kiel Canal"),
        # The canal is 3.4 nm, and each position is about 2 nm off an end. Round the Peloponnese is over 300.
        ((22.93, 37.975), (23.04, 37.895), 7.2, "Corinth Canal"),
        # From Amsterdam's central station to the piers at IJmuiden is 27 km.
        ((4.90, 52.38), (4.53, 52.466), 14.6, "North Sea Canal"),
        # From Port Said to Suez is 162 km.
        ((32.31, 31.26), (32.56, 29.93), 87.5, "Suez Canal"),
        # From deep water to deep water is 82 km.
        ((-79.92, 9.39), (-79.52, 8.885), 44, "Panama Canal"),
        # Rouen lies 120 km up the Seine's meanders, and half that as the crow flies.
        ((1.07, 49.445), (0.10, 49.44), 65, "Seine"),
        # From Lake Ontario to Lake Erie is 43 km, past Niagara Falls.
        ((-79.22, 43.25), (-79.255, 42.86), 24, "Welland Canal"),
    ],
)
def test_a_voyage_takes_the_channel_and_names_it(start, end, nm, name):
    travel = travel_for(scenario_at([start, end]))
    assert travel.nm[0, 1] == pytest.approx(nm, rel=0.1)
    assert list(travel.channels(0, 1)) == [name]


@pytest.mark.parametrize(
    ("start", "end", "least_nm", "most_nm"),
    [
        # Either side of Adam's Bridge, 18 nm apart. Sri Lanka is 235 nm long and 120 wide.
        ((79.55, 8.95), (79.55, 9.25), 550, 700),
        # Either side of the Johor Causeway, 3 nm apart. Singapore is 27 nm long and 14 wide.
        ((103.745, 1.452), (103.79, 1.47), 50, 75),
    ],
)
def test_a_voyage_goes_round_a_closed_passage(start, end, least_nm, most_nm):
    assert least_nm < travel_for(scenario_at([start, end])).nm[0, 1] < most_nm

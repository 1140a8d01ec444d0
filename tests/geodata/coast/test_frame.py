import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodata.coast.frame import Frame


def test_a_box_across_180_runs_on_past_it():
    frame = Frame.around([(178, -18), (-178, -16), (179.5, -17)])
    assert frame == Frame(178, -18, 182, -16)
    assert [frame.unwrap(lon) for lon in (177, -179, -170)] == [177, 181, 190]


def test_a_box_across_greenwich_is_left_as_it_is():
    assert Frame.around([(-5, 50), (8, 54)]) == Frame(-5, 50, 8, 54)


def test_no_positions_give_the_charted_world():
    assert Frame.around([]) == Frame(-180, -75, 180, 75)


def test_a_path_is_drawn_the_short_way_and_may_grow_the_box():
    frame, path = Frame(178, -18, 182, -16), [(-178, -16), (179, -15), (177, -18)]
    assert frame.unwrap_path(path) == [(182, -16), (179, -15), (177, -18)]
    assert frame.including(path) == Frame(177, -18, 182, -15)


@given(st.lists(st.integers(-180, 180), min_size=1, max_size=6))
def test_the_box_holds_every_position_and_none_is_narrower(lons):
    frame = Frame.around((lon, 0) for lon in lons)
    assert all(frame.west <= frame.unwrap(lon) <= frame.east for lon in lons)
    assert frame.east - frame.west == pytest.approx(min(max((lon - west) % 360 for lon in lons) for west in lons))

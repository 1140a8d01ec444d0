import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from dashboard.reports.exports.drawing.canvas import Box
from dashboard.reports.exports.routemap.viewport import Viewport

BOX, PADDING = Box(40, 60, 640, 480), (30, 20)
SPHERE = Geod(a=6371008.8, b=6371008.8)


@pytest.mark.parametrize("start", [(120, 38.5), (179.6, -17), (15, 78), (-60, -64), (0, 0)])
@pytest.mark.parametrize("bearing", [0, 50, 90])
def test_a_mile_on_the_map_is_a_mile_on_the_scale_bar(start, bearing):
    end = SPHERE.fwd(*start, bearing, 200 * 1852)[:2]
    view = Viewport([start, end], BOX, PADDING)

    assert math.dist(*view.places([start, end])) / view.points_per_nm == pytest.approx(200, rel=0.001)


@settings(max_examples=60)
@given(st.lists(st.tuples(st.floats(-180, 180), st.floats(-90, 90)), min_size=1, max_size=5))
def test_any_positions_are_in_view_and_have_coast_round_them(positions):
    view = Viewport(positions, BOX, PADDING)
    places, extent = view.places(positions), view.extent()

    assert (places >= BOX.grown(-19)[:2]).all()
    assert (places <= BOX.grown(-19)[2:]).all()
    assert all(extent.south - 1e-6 <= lat <= extent.north + 1e-6 for _, lat in positions)


def test_the_north_arrow_follows_its_meridian():
    view = Viewport([(-10, 70), (40, 80)], BOX, PADDING)
    corner = np.array([600.0, 440.0])
    angle = view.north_at(corner)

    here, ahead = view.position_at([corner, corner + np.array([-math.sin(angle), math.cos(angle)])])

    assert angle > 0.3  # East of the centre, meridians lean west.
    assert ahead[0] == pytest.approx(here[0], abs=1e-3)
    assert ahead[1] > here[1]

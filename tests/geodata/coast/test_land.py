import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from geodata.coast.land import TOLERANCES, land_in
from geodata.coast.rings import LAND_FILE, pack, unpack


@pytest.mark.parametrize("tolerance", TOLERANCES)
def test_the_bohai_sea_is_water_with_land_round_it_at_every_level(tolerance):
    land = land_in(115, 35, 125, 42, tolerance)
    assert land.is_valid
    assert land.bounds == (115, 35, 125, 42)
    assert shapely.contains_xy(land, [116.4, 120.8, 120.0, 123.5], [39.9, 37.0, 38.8, 37.0]).tolist() == [1, 1, 0, 0]


def test_a_tolerance_saves_vertices_and_keeps_the_shape():
    fine, coarse = land_in(115, 35, 125, 42), land_in(115, 35, 125, 42, 0.05)
    assert shapely.get_num_coordinates(coarse) < shapely.get_num_coordinates(fine) / 10
    assert coarse.area == pytest.approx(fine.area, rel=0.01)


@pytest.mark.parametrize("middle", [180, -180, 540])
@pytest.mark.parametrize(("south", "north"), [(66, 68), (-16.9, -16.8), (-85, -80)], ids=["Chukotka", "Fiji", "Ross"])
def test_land_on_180_has_no_seam(middle, south, north):
    land = land_in(middle - 1, south, middle + 1, north)
    assert land.is_valid
    assert land.contains(shapely.Point(middle, (south + north) / 2).buffer(0.005))


def test_the_whole_world_is_29_per_cent_land_wherever_it_is_cut():
    for west in (-180, 20):
        land = land_in(west, -90, west + 360, 90, 0.1)
        equal_area = shapely.transform(
            shapely.segmentize(land, 1), lambda at: np.c_[at[:, 0], np.sin(np.radians(at[:, 1]))]
        )
        assert land.is_valid
        assert equal_area.area / 720 == pytest.approx(0.29, abs=0.005)


@pytest.mark.parametrize("box", [(-30, -10, -25, -5), (50.5, 41.5, 51.5, 42.5), (116, 39, 116, 40)])
def test_the_ocean_the_caspian_and_a_box_of_no_size_hold_no_land(box):
    assert land_in(*box).is_empty


def test_the_coastline_is_compact_and_licensed():
    sizes = {path.name: path.stat().st_size for path in LAND_FILE.parent.iterdir()}
    assert sum(sizes.values()) < 15e6
    assert {"COPYING", "COPYING.LESSER", "README.md"} <= sizes.keys()


@given(st.lists(st.integers(-(2**29), 2**29)))
def test_packed_numbers_read_back(numbers):
    assert unpack(pack(np.array(numbers))).tolist() == numbers

import math

import pytest

from memd_core.errors import InputError
from memd_core.outlines import unwrapped
from memd_core.settings import with_settings
from memd_core.waters import MAX_SHAPES, MAX_VERTICES
from tests.support import case

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def circle(count):
    return [[math.cos(turn * math.tau / count), math.sin(turn * math.tau / count)] for turn in range(count)]


@pytest.mark.parametrize(
    ("polygon", "cause"),
    [
        ([[0, 0], [1, 1], [1, 0], [0, 1]], "crosses itself at longitude 0.500, latitude 0.500"),
        ([[179, 0], [-179, 1], [-179, 0], [179, 1]], "crosses itself at longitude -180.000"),
        ([[0, 0], [2, 0], [2, 2], [1, 0], [0, 2]], "crosses itself at longitude 1.000, latitude 0.000"),
        ([[0, 0], [1, 1], [2, 2]], "needs three corners"),
        ([], "needs three corners"),
        (circle(MAX_VERTICES + 1), "has 2,001 vertices, and the limit is 2,000"),
    ],
)
def test_an_unsound_polygon_is_refused_by_name_with_its_cause(polygon, cause):
    with pytest.raises(InputError, match=rf"closed_waters\[0\] \(name 'Ice'\).polygon: .*{cause}"):
        with_settings(case("bohai"), {"closed_waters": [{"name": "Ice", "polygon": polygon}]})


@pytest.mark.parametrize("line", [[], [[1, 2]], [[1, 2], [1, 2]], [[180, 2], [-180, 2]]])
def test_a_line_of_one_point_is_refused(line):
    with pytest.raises(InputError, match="at least two different points"):
        case("bohai", {"channels": [{"name": "Cut", "line": line}]})


def test_too_many_shapes_are_refused():
    with pytest.raises(InputError, match="the limit is 100"):
        case("bohai", {"closed_waters": [{"name": "Ice", "polygon": SQUARE}] * (MAX_SHAPES + 1)})


@pytest.mark.parametrize("polygon", [[*SQUARE, SQUARE[0]], [SQUARE[0], *SQUARE], circle(MAX_VERTICES)])
def test_a_sound_polygon_is_kept_as_written(polygon):
    (area,) = case("bohai", {"closed_waters": [{"name": "Ice", "polygon": polygon}]}).closed_waters
    assert [list(corner) for corner in area.polygon] == polygon


@pytest.mark.parametrize(
    ("polygon", "lons"),
    [
        ([(179, 0), (-179, 0), (-179, 1)], [179, 181, 181]),
        ([(-180, 70), (180, 70), (180, 90), (-180, 90)], [-180, 180, 180, -180]),
        ([(0, 70), (120, 70), (-120, 70)], [0, 120, 240, 360, 360, 0]),
    ],
    ids=["across 180", "from edge to edge", "round a pole"],
)
def test_sides_go_the_short_way_unless_that_makes_no_sense(polygon, lons):
    assert unwrapped(polygon)[:, 0].tolist() == lons

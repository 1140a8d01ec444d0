import math

import pytest

from memd_core.errors import InputError
from memd_core.outlines import unwrapped
from memd_core.settings import with_settings
from memd_core.waters import MAX_CLOSED_WATERS, MAX_VERTICES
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
    with pytest.raises(InputError, match="the limit is 500"):
        case("bohai", {"closed_waters": [{"name": "Ice", "polygon": SQUARE}] * (MAX_CLOSED_WATERS + 1)})
    with pytest.raises(InputError, match="the limit is 100"):
        case("bohai", {"channels": [{"name": "Cut", "line": SQUARE}] * 101})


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


HOLE = [[0.4, 0.4], [0.6, 0.4], [0.5, 0.6]]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"holes": [HOLE]}, "need an outline"),
        ({"area": SQUARE, "pieces": [[]]}, "need an outline"),
        ({"area": SQUARE, "holes": [[[2, 0.4], [3, 0.4], [3, 0.6]]]}, "must lie inside"),
        ({"area": SQUARE, "pieces": [[SQUARE, SQUARE]]}, "must not fill it"),
        ({"area": SQUARE, "pieces": [[circle(MAX_VERTICES)]] * 5}, "10,004 vertices, and the limit is 10,000"),
    ],
)
def test_unsound_holes_and_pieces_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        case("bohai", {"coverage": keys})


def test_a_new_area_has_none_of_the_old_ones_holes_and_pieces():
    before = case("bohai", {"coverage.holes": [HOLE], "coverage.area": SQUARE, "coverage.pieces": [[HOLE]]})
    assert [len(rings) for rings in with_settings(before, {"name": "Kept"}).coverage.polygons] == [2, 1]
    assert with_settings(before, {"coverage.area": None}).coverage.model_dump() == {"hours": 4, "area": None}

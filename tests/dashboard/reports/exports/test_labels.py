from itertools import combinations

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.reports.exports.drawing.canvas import Box
from dashboard.reports.exports.drawing.lettering import BODY
from dashboard.reports.exports.routemap.labels import Ink, Label, place_labels

FRAME = Box(0, 0, 120, 90)


def placed_at(places, lines=()):
    labels = [Label(f"Wreck {number}", BODY, x, y, 3) for number, (x, y) in enumerate(places)]
    symbols = [Box(x, y, x, y).grown(3) for x, y in places]
    return place_labels(labels, FRAME, symbols, Ink(FRAME, lines)), symbols


@settings(max_examples=30)
@given(st.lists(st.tuples(st.floats(5, 115), st.floats(5, 85)), min_size=1, max_size=25))
def test_names_cover_no_name_and_no_symbol_and_stay_in_the_frame(places):
    placed, symbols = placed_at(places)
    names = [shapely.box(*each.box) for each in placed]

    assert placed
    assert all(shapely.box(*FRAME).contains(name) for name in names)
    assert not any(one.intersection(other).area for one, other in combinations(names, 2))
    assert not any(name.intersection(shapely.box(*symbol)).area for name in names for symbol in symbols)


def test_a_name_moves_off_a_route():
    route = np.array([(60, 45), (120, 65)])

    (alone,), (beside_route,) = placed_at([(60, 45)])[0], placed_at([(60, 45)], [route])[0]

    assert shapely.LineString(route).intersects(shapely.box(*alone.box))
    assert not shapely.LineString(route).intersects(shapely.box(*beside_route.box))


def test_wrapping_keeps_every_word_and_breaks_chinese_anywhere():
    for text in ("Build at Yingkou and Weifang, with time to spare.", "在秦皇岛港建设应急物资储备库" * 2):
        lines = BODY.wrap(text, 70, most=9)

        assert len(lines) > 1
        assert max(map(BODY.width, lines)) <= 70
        assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert BODY.wrap("word " * 5000, 70, most=2)[1].endswith("…")

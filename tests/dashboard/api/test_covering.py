import geopandas as gpd
import pytest
import shapely

from dashboard import api
from tests.support import case


def test_frames_come_out_and_an_area_goes_in_from_any_crs():
    box = gpd.GeoSeries([shapely.box(119, 38, 121, 39).segmentize(0.05)], crs=4326)
    found = api.coverage(case("bohai"), hours=2, reserves=[4], area=box.to_crs(32651))
    in_degrees = api.coverage(case("bohai"), area="119,38,121,39", best=False)
    assert found.bands.km2.sum() == pytest.approx(in_degrees.to_dict()["water"]["km2"], rel=1e-3)
    assert found.bands.to_crs(6933).area.sum() / 1e6 == pytest.approx(found.bands.km2.sum(), rel=0.005)
    assert (found.points.reached.sum(), set(found.points.reserve)) == (8, {"4"})
    assert list(found.best["count"]) == [1, 2, 3, 4, 5, 6]


def test_points_with_weights_and_no_demand_need_no_plan():
    base = case("bohai")
    near = api.coverage(base, reserves=["4"], water=False).points.reached
    points = [
        each.changed(demands=[], weight=1 if reached else 7) for each, reached in zip(base.points, near, strict=True)
    ]
    found = api.coverage(base.changed(points=points), reserves=["4"], water=False)
    assert found.shares.once == 28 / (28 + 7 * 12)
    assert "25% of the points by weight" in repr(found)


@pytest.mark.parametrize(("owned", "said"), [(1, True), (2, False), (None, False)])
def test_the_answer_says_when_it_counts_on_more_craft_than_are_owned(owned, said):
    scenario = case("bohai", {"fleet.count": owned})
    found = api.coverage(scenario, reserves=["3", "4"], water=False, best=False)
    assert ("you have too few" in repr(found)) == said


def test_the_curve_is_reported_as_it_grows():
    sizes = []
    api.coverage(case("bohai"), water=False, on_progress=lambda _, found: sizes.append(len(found.best_sets)))
    assert sizes == [1, 2, 3, 4]


def test_an_empty_case_says_why_it_has_no_shares():
    found = api.coverage(case("bohai").changed(reserves=[], points=[]))
    assert (found.to_dict()["points"], found.to_dict()["water"], len(found.notices)) == (None, None, 2)
    assert found.bands.empty and found.points.empty and found.best.empty


def test_a_notebook_shows_the_map_and_names_stay_text():
    html = api.coverage(case("bohai", {"reserves.4.name": "<script>"}))._repr_html_()
    assert "data:image/png" in html
    assert "&lt;script&gt;" in html
    assert "<script>" not in html

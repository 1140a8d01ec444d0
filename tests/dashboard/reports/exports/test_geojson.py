import io
import json
from itertools import pairwise

import geopandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from dashboard.api.exporting import file_bytes
from dashboard.reports.exports.geojson import cut_at_antimeridian
from tests.dashboard.reports.exports.plans import (
    AWKWARD_NAMES,
    awkward_plan,
    bohai_plan,
    fiji_plan,
    fleet_plan,
    idle_plan,
    short_plan,
)

SPHERE = Geod(a=6371008.8, b=6371008.8)


def read_back(plan):
    frame = geopandas.read_file(io.BytesIO(file_bytes(plan, "geojson")))
    return [frame[frame.kind == kind] for kind in ("reserve", "point", "route")]


def test_geopandas_reads_back_every_site_and_route():
    plan = bohai_plan()
    reserves, points, routes = read_back(plan)

    assert reserves.crs.to_epsg() == 4326
    assert list(reserves[reserves.open == 1].id) == list(plan.open_reserves)
    assert list(zip(points.geometry.x, points.geometry.y, strict=True)) == [
        (p.lon, p.lat) for p in plan.scenario.points
    ]
    assert points.units.sum() == reserves.units.sum() == routes["load"].sum() == 621
    assert list(routes.distance_nm) == [route.distance_nm for route in plan.routes]
    assert [tuple(line.coords) for line in routes.geometry] == [route.path for route in plan.routes]
    for route in plan.routes:
        for stop in route.stops:
            point = points[points.id == stop.point].iloc[0]
            assert (point.reserve, point[f"level_{stop.level}_arrival_h"]) == (route.reserve, stop.arrival_h)


def test_routes_across_180_are_cut_there_and_keep_their_length():
    plan = fiji_plan()
    routes = read_back(plan)[2]
    collection = json.loads(file_bytes(plan, "geojson"))

    assert "MultiLineString" in set(routes.geom_type)
    assert all(part.bounds[2] - part.bounds[0] < 3 for part in routes.explode().geometry)
    drawn = [SPHERE.geometry_length(line) / 1852 for line in routes.geometry]
    assert drawn == pytest.approx([route.distance_nm for route in plan.routes], rel=1e-4)
    assert collection["bbox"][::2] == pytest.approx([178.42, -178.9])
    assert "crs" not in collection


near_180 = st.one_of(st.sampled_from([180.0, -180.0]), st.floats(170, 180), st.floats(-180, -170))


@given(st.lists(st.tuples(near_180, st.floats(-60, 60)), min_size=1, max_size=6))
def test_cutting_keeps_the_line_and_leaves_no_step_across(path):
    parts = cut_at_antimeridian(path)
    steps = [abs(end[0] - start[0]) for part in parts for start, end in pairwise(part)]

    assert all(len(part) >= 2 and all(abs(lon) <= 180 for lon, _ in part) for part in parts)
    assert sum(steps) == pytest.approx(sum(abs((b[0] - a[0] + 180) % 360 - 180) for a, b in pairwise(path)), abs=1e-9)


def test_names_and_ids_stay_as_typed():
    points = json.loads(file_bytes(awkward_plan(), "geojson"))["features"][2:10]

    assert tuple(point["properties"]["name"] for point in points) == AWKWARD_NAMES
    assert read_back(awkward_plan())[1].id.iloc[0] == "001"


def test_it_gives_what_is_left_out_and_the_estimated_approach():
    features = [feature["properties"] for feature in json.loads(file_bytes(short_plan(), "geojson"))["features"]]

    assert [(each["label"], each["served"]) for each in features if each["kind"] == "point"] == [
        ("Sheen [001]", "all"),
        ("Sheen [002]", "all"),
        ("Far wreck", "none"),
    ]
    assert [each["approach_estimated"] for each in features if each["kind"] in ("route", "approach")] == [True, True]


def test_classes_appear_only_in_a_case_that_has_them():
    reserves, _, routes = read_back(fleet_plan())

    assert list(zip(routes.ship_class, routes.leaves_h, strict=True)) == [
        ("boat", 0.25),
        ("heli", 0),
        ("standard", 1.5),
    ]
    assert list(routes.flies == 1) == [False, True, False]
    assert list(reserves.ships_boat) == [0, 1, 0, 0, 0, 0]
    assert json.loads(file_bytes(fleet_plan(), "geojson"))["idle_craft"] == {"boat": 2}
    assert not {"ship_class", "flies", "leaves_h"} & set(read_back(fiji_plan())[2])


def test_a_plan_with_no_routes_has_only_sites():
    assert [len(frame) for frame in read_back(idle_plan())] == [6, 3, 0]

import io
import json
import re
import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from geodata.polygons import shape_of
from geodata.tables.sources.waters_file import waters_in
from memd_core.errors import InputError
from tests.geodata.tables.readings import fault

RING = [[120, 38], [121, 38], [121, 39], [120, 39], [120, 38]]


def geojson(*features):
    listed = [
        {"type": "Feature", "properties": fields, "geometry": {"type": kind, "coordinates": coordinates}}
        for fields, kind, coordinates in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}).encode()


def test_polygons_are_closed_waters_and_lines_are_channels_with_their_fields():
    hole = [[120.4, 38.4], [120.6, 38.4], [120.5, 38.6], [120.4, 38.4]]
    past_180 = [[179, 0], [181, 0], [181, 1], [179, 0]]
    areas, channels, notices = waters_in(
        geojson(
            ({"名称": "海冰", "active": False}, "MultiPolygon", [[RING, hole], [past_180]]),
            ({"NAME": "Cut", "speed_limi": 8}, "MultiLineString", [[[0, 0], [1, 1]], [[1, 1], [2, 1]]]),
            ({}, "LineString", RING),
            ({"name": "A buoy"}, "Point", [1, 1]),
        ),
        "winter.geojson",
    )
    assert [(each.name, each.active) for each in areas] == [("海冰", False), ("海冰 2", False), ("winter", True)]
    assert areas[1].polygon == ((179, 0), (-179, 0), (-179, 1))
    assert [(each.name, each.line, each.speed_kn) for each in channels] == [("Cut", ((0, 0), (1, 1), (2, 1)), 8)]
    assert areas[0].holes == (((120.4, 38.4), (120.6, 38.4), (120.5, 38.6)),)
    assert not notices


def chart(shapes, fields=lambda row: {}):
    features = [(fields(row), "Polygon", each.__geo_interface__["coordinates"]) for row, each in enumerate(shapes)]
    return waters_in(geojson(*features), "chart.geojson")


@pytest.mark.parametrize("west", [120, 175])
def test_a_chart_of_many_polygons_is_merged_by_its_months_with_its_holes_and_pieces(west):
    cells = [shapely.box(west + x, y, west + x + 1, y + 1) for x in range(11) for y in range(11) if (x, y) != (2, 5)]
    cells.append(shapely.box(west - 3, 0, west - 2, 1))
    spring = shapely.box(0, 0, 1, 1)

    (ice, late), _, notices = chart([*cells, spring], lambda row: {"months": "Dec-Feb" if row < len(cells) else [3, 4]})

    assert (ice.months, len(ice.holes), len(ice.pieces), late.months) == ((12, 1, 2), 1, 1, (3, 4))
    assert shape_of(ice.polygons).area == 121
    assert notices == ["The file's 122 polygons were merged, and their names were not kept."]


def ragged(count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = 1 + 0.2 * np.sin(9 * angles) + 0.005 * np.random.default_rng(0).random(count)
    return shapely.Polygon(np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]))


@pytest.mark.parametrize(
    "shapes",
    [
        [ragged(6_000) - shapely.Point(0, 0).buffer(0.3, quad_segs=600)],
        [shapely.Point(x / 10, y / 10).buffer(0.02, quad_segs=16) for x in range(15) for y in range(15)],
    ],
)
def test_too_many_vertices_are_simplified_outwards_by_no_more_than_the_notice_says(shapes):
    (ice,), _, notices = chart(shapes)
    given, kept = shapely.union_all(shapes), shape_of(ice.polygons)
    miles = float(re.search(r"simplified outwards, by up to (\S+) nm", notices[-1])[1])
    assert kept.covers(given)
    assert given.simplify(1e-4).buffer(miles / 60).covers(kept) and miles < 2


def test_each_placemark_of_a_kml_with_folders_is_read_once():
    ring = " ".join(f"{lon},{lat},0" for lon, lat in RING)
    shapes = [
        f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon>",
        "<LineString><coordinates>1,2 3,4</coordinates></LineString>",
    ]
    folders = "".join(
        f"<Folder><name>F{row}</name><Placemark><name>S{row}</name>{shape}</Placemark></Folder>"
        for row, shape in enumerate(shapes)
    )
    areas, channels, _ = waters_in(f"<kml><Document>{folders}</Document></kml>".encode(), "waters.kml")
    assert [each.name for each in (*areas, *channels)] == ["S0", "S1"]


def test_a_shapefile_on_a_grid_comes_in_degrees(tmp_path):
    layer = geopandas.GeoDataFrame({"name": ["Range"]}, geometry=[shapely.Polygon(RING)], crs=4326).to_crs(32651)
    layer.to_file(tmp_path / "range.shp")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for path in tmp_path.glob("range.*"):
            archive.write(path, path.name)
    (area,), _, _ = waters_in(packed.getvalue(), "range.zip")
    assert area.name == "Range" and shapely.Polygon(area.polygon).hausdorff_distance(shapely.Polygon(RING)) < 0.01


@pytest.mark.parametrize(
    ("feature", "cause"),
    [
        (({"name": "Ice"}, "Polygon", [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]), "“Ice”: the outline crosses itself"),
        (({"name": "Cut"}, "LineString", [[1, 1], [1, 1]]), "“Cut”: a line needs at least two different points"),
        (({"name": "Cut", "speed": "slow"}, "LineString", [[1, 1], [2, 1]]), "speed_kn: must be a number"),
        (({}, "LineString", [[step / 1000, 1] for step in range(2001)]), "2,001 vertices, and the limit is 2,000"),
        (({}, "LineString", [[1, 1]]), "geometry cannot be read"),
        (({"name": "Ice", "months": "cold"}, "Polygon", [RING]), "“Ice”: “cold” is not a month"),
        (({}, "Point", [1, 1]), "no polygon and no line"),
    ],
)
def test_a_shape_that_cannot_be_used_is_named_with_the_cause(feature, cause):
    with pytest.raises(InputError, match=f"^bad.geojson: .*{cause}"):
        waters_in(geojson(feature), "bad.geojson")


def test_a_polygon_with_a_label_point_is_closed_too():
    assert [each.name for each in waters_in(fault("label-point.kml"), "a.kml").closed_waters] == ["West", "East"]


@pytest.mark.parametrize(
    "document",
    [
        {"type": "MultiLineString", "coordinates": [[[0, 0], [1, 1]], [[1, 1], [2, 1]]]},
        {"features": [{"attributes": {}, "geometry": {"paths": [[[0, 0, 5, None], [1, 1, 5, None], [2, 1, 5, 0]]]}}]},
        {"paths": [[[0, 0], [1, 1], [2, 1]]], "spatialReference": {"wkid": 4326}},
    ],
)
def test_other_forms_of_a_line(document):
    (channel,) = waters_in(json.dumps(document).encode(), "cut.json").channels
    assert channel.line == ((0, 0), (1, 1), (2, 1))

"""Areas as sites and as outlines, above all across 180°."""

import json
import math
import sqlite3
import struct
from contextlib import closing
from itertools import permutations

import geopandas
import pytest
import shapely

from geodata.tables.area import FilterArea
from geodata.tables.sources.polygons import polygons_in
from memd_core.errors import InputError
from tests.geodata.tables.readings import fault, places, sites, zipped

CUT = shapely.MultiPolygon([shapely.box(179.5, -17, 180, -16), shapely.box(-180, -17, -178.5, -16)])
JUMPING = shapely.Polygon([(179.5, -17), (-178.5, -17), (-178.5, -16), (179.5, -16)])
RUNNING_ON = shapely.box(179.5, -17, 181.5, -16)


def saved(shape, form, folder, crs=4326):
    if form == "wkt":
        return f'name,WKT\nA,"{shape.wkt}"'.encode()
    layer = geopandas.GeoDataFrame({"name": ["A"]}, geometry=[shape], crs=4326).to_crs(crs)
    layer.to_file(folder / f"a.{form}", driver="KML" if form == "kml" else None)
    return zipped({path.name: path.read_bytes() for path in folder.iterdir()})


def holds(area, *positions):
    return [bool(shapely.intersects_xy(area, *position)) for position in positions]


def test_the_samples(read):
    assert places(read(fault("area-across-180.geojson"))) == [("cut", 180, -16.5)]
    reading = read(fault("display-names.kml"))
    assert sites(reading)[1].units == 22 and places(reading)[2] == ("Dateline", 180, -16.5)


@pytest.mark.filterwarnings("ignore:Longitude 181")
@pytest.mark.parametrize("shape", [CUT, JUMPING, RUNNING_ON], ids=["cut", "jumping", "running on"])
@pytest.mark.parametrize(
    ("form", "crs"),
    [("geojson", 4326), ("kml", 4326), ("wkt", 4326), ("shp", 4326), ("gpkg", 4326), ("gpkg", 3857), ("shp", 3460)],
)
def test_an_area_across_180(read, tmp_path, shape, form, crs):
    content = saved(shape, form, tmp_path, crs)
    (site,) = sites(read(content))
    assert (site.lon, site.lat) == pytest.approx((-179.5, -16.5), abs=0.01)
    area = polygons_in(content, "file")
    assert area.is_valid and area.area == pytest.approx(2, abs=0.01)
    assert holds(area, (179.7, -16.5), (-179, -16.5), (0, -16.5)) == [True, True, False]


@pytest.mark.parametrize("form", ["geojson", "kml", "wkt"])
def test_a_line_across_180_is_a_bad_row_like_any_line(read, tmp_path, form):
    reading = read(saved(shapely.LineString([(179, -17), (-179, -16)]), form, tmp_path))
    assert not reading.sites and "not one position" in f"{reading.refusal} {reading.bad_rows}"


@pytest.mark.parametrize("form", ["geojson", "kml"])
def test_a_hole_is_outside(tmp_path, form):
    shape = shapely.Polygon(JUMPING.exterior, [shapely.box(-179.5, -16.8, -179, -16.2).exterior])
    area = polygons_in(saved(shape, form, tmp_path), "file")
    assert holds(area, (-179.8, -16.5), (-179.2, -16.5)) == [True, False]


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        (shapely.to_geojson(shapely.box(-180, -30, 180, 30)), (10, 0), (10, 40)),
        (shapely.to_geojson(shapely.box(-180, -30, 20, 30)), (-90, 0), (90, 0)),
        ("POLYGON ((0 70, 120 70, -120 70, 0 70))", (170, 80), (170, 60)),
        ("LINESTRING (1 1, 3 1, 3 3, 1 1)", (2.5, 1.5), (1.5, 2.5)),
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", (0.2, 1), (1, 0.2)),
        (
            json.dumps({"features": [{"attributes": {}, "geometry": {"rings": [[[1, 1], [3, 3], [3, 1], [1, 1]]]}}]}),
            (2.5, 1.5),
            (1.5, 2.5),
        ),
    ],
)
def test_other_outlines(text, inside, outside):
    assert holds(polygons_in(text.encode(), "file"), inside, outside) == [True, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("id,lat,lon\nA,38,120", "no polygon"), (shapely.to_geojson(shapely.box(5e5, 4e6, 6e5, 5e6)), "not longitudes")],
)
def test_a_file_with_no_usable_outline(text, cause):
    with pytest.raises(InputError, match=f"area.txt: .*{cause}"):
        polygons_in(text.encode(), "area.txt")


def ids_inside(read, table, area):
    return [site.id for site in sites(read(fault(table), within=FilterArea(polygons_in(fault(area), area))))]


def test_an_area_with_a_label_point_is_an_area_and_as_a_site_stands_at_its_label(read):
    assert ids_inside(read, "label-points.csv", "label-point.kml") == ["west", "east"]
    moved = fault("label-point.kml").replace(b"120.8,38.5", b"120.7,38.4")
    assert places(read(moved)) == [("West", 120.2, 38.5), ("East", 120.7, 38.4)]


def test_a_site_called_west_or_south_stays_where_it_is(read):
    assert places(read("name,lon,lat\nWest,120,38\nEast,121,38")) == [("West", 120, 38), ("East", 121, 38)]
    feature = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [120, 38]}}
    assert places(read(json.dumps(feature | {"properties": {"id": "A", "sector": "W"}}))) == [("A", 120, 38)]


@pytest.mark.parametrize(
    ("area", "ids"), [("round-the-pole.geojson", ["in1", "in2", "in3"]), ("polar-prj.zip", ["in1"])]
)
def test_areas_on_a_polar_grid(read, area, ids):
    assert ids_inside(read, "polar-points.csv", area) == ids


@pytest.mark.parametrize("turn", [0, 25, 90])
def test_a_belt_round_the_pole_with_a_side_along_180(turn):
    outline = shapely.union(shapely.Point(0, 0).buffer(3e6), shapely.box(0, -3.5e6, 1e6, 0))
    belt = outline.difference(shapely.affinity.rotate(shapely.Point(0, 0).buffer(2e6), turn))
    area = polygons_in(json.dumps({**shapely.geometry.mapping(belt), "crs": "EPSG:3031"}).encode(), "file")
    assert all(holds(area, *((lon, -67) for lon in range(-175, 180, 25))))
    assert not any(holds(area, *((lon, lat) for lon in range(-175, 180, 25) for lat in (-80, -50))))


def test_an_unknown_system_asks_for_what_can_be_done():
    text = json.dumps({**shapely.geometry.mapping(RUNNING_ON), "crs": "our own grid"})
    with pytest.raises(InputError, match="Save it in WGS 84"):
        polygons_in(text.encode(), "file")


def test_arcgis_rings_in_any_order():
    boxes = [(0, 0, 6, 6), (10, 0, 12, 2), (1, 1, 5, 5), (2, 2, 4, 4)]  # Two outlines, a hole and an island in it.
    for order in permutations(boxes):
        rings = [shapely.get_coordinates(shapely.box(*each)).tolist() for each in order]
        area = polygons_in(json.dumps({"features": [{"attributes": {}, "geometry": {"rings": rings}}]}).encode(), "f")
        assert holds(area, (0.5, 3), (1.5, 3), (3, 3), (11, 1)) == [True, False, True, True]


def test_surfaces_and_arcs_in_a_geopackage():
    assert polygons_in(fault("multisurface.gpkg"), "file").equals(shapely.box(119, 38, 119.5, 38.5))
    circle = struct.pack("<BIIBII6d", 1, 10, 1, 1, 8, 3, 119, 38, 121, 38, 119, 38)
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(fault("multisurface.gpkg"))
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')
        database.execute("UPDATE m SET geom = ?", [b"GP\0\1\xe6\x10\0\0" + circle])
        database.commit()
        assert polygons_in(database.serialize(), "file").area == pytest.approx(math.pi, rel=0.01)
        database.execute("UPDATE m SET geom = ?", [b"GP\0\1\xe6\x10\0\0" + circle[:30]])
        database.commit()
        with pytest.raises(InputError, match="feature 1: its geometry cannot be read"):
            polygons_in(database.serialize(), "file")

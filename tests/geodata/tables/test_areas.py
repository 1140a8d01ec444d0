"""Areas as sites and as outlines, above all across 180°."""

import json

import geopandas
import pytest
import shapely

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

"""Survey grids, whose X may be north or east, and shifted datums."""

import geopandas
import pytest
from pyproj import Transformer

from tests.geodata.tables.readings import fault, notices, sites, zipped

SEAS = {
    4549: (120.6, 38.8),
    4528: (120.6, 38.8),
    31467: (8.1, 54.1),
    3006: (18.9, 57.9),
    2193: (174.8, -41.4),
    5186: (126.3, 37.3),
    2180: (18.9, 54.6),
    6677: (139.8, 35.3),
    32650: (118.5, 38.5),
    2048: (18.4, -33.9),
}


def at(reading, tolerance=1e-5):
    return [pytest.approx((site.lon, site.lat), abs=tolerance) for site in sites(reading)]


def on_grid(code):
    return Transformer.from_crs(4326, code, always_xy=True).transform(*SEAS[code])


def test_a_chinese_survey_table_has_x_north(read):
    reading = read(fault("gauss-xy-points.csv"), crs="EPSG:4549")
    assert at(reading) == [(120, 38.5), (120.6, 38.8)] and "“X” was read as north" in notices(reading)
    assert at(read(fault("gauss-headers.csv"), crs="EPSG:4549")) == [(120, 38.5)]
    ports = read(fault("gauss-xy-ports.csv"), "reserves", crs="EPSG:4549")
    assert at(ports, 0.01) == [(121.65, 38.93)] and "a little outside" in notices(ports)


@pytest.mark.parametrize("code", [code for code in SEAS if code not in (2180, 6677)])
def test_the_area_of_use_tells_which_way_round_a_table_is(read, code):
    east, north = on_grid(code)
    for cells in (f"{east},{north}", f"{north},{east}"):
        assert at(read(f"id,X,Y\nA,{cells}", crs=f"EPSG:{code}")) == [SEAS[code]]


@pytest.mark.parametrize("code", [2180, 6677])
def test_where_both_ways_fit_the_system_decides_and_the_user_is_asked(read, code):
    east, north = on_grid(code)
    reading = read(f"id,X,Y\nA,{north},{east}", crs=f"EPSG:{code}")
    assert at(reading) == [SEAS[code]] and reading.findings.questions["axes"].assumed == "swapped"
    assert at(read(f"id,X,Y\nA,{east},{north}", crs=f"EPSG:{code}", axes="as-read")) == [SEAS[code]]


@pytest.mark.parametrize(
    "headers",
    [
        "北坐标,东坐标",
        "纵坐标X,横坐标Y",
        "X(北),Y(东)",
        "X坐标(m),Y坐标(m)",
        "X (North),Y (East)",
        "Hochwert,Rechtswert",
        "X-Koordinate,Y-Koordinate",
        "Nord,Øst",
        "N-koordinat,E-koordinat",
        "N,E",
        "NZTM_N,NZTM_E",
        "NZTMY,NZTMX",
        "X좌표,Y좌표",
        "X座標,Y座標",
        "POINT_Y,POINT_X",
    ],
)
def test_grid_headers(read, headers):
    reading = read(f"name,{headers}\nA,4296472.3,552122.1", crs="EPSG:4549")
    assert at(reading) == [(120.6, 38.8)] and "No header" not in notices(reading) and reading.sites[0].id == "A"


def test_of_two_pairs_of_columns_the_named_system_picks_one(read):
    text = "id,X,Y,纬度,经度\nA,4262998.6,500000,38,121"
    assert at(read(text, crs="EPSG:4549")) == [(120, 38.5)] and at(read(text)) == [(121, 38)]


def test_labelled_columns_are_not_turned_round(read):
    reading = read("id,Easting,Northing\nA,4296472.3,552122.1", crs="EPSG:4549")
    assert "outside the area" in reading.bad_rows[0] and reading.findings.questions["axes"].assumed == "as-read"


def test_a_position_outside_the_area_of_use_is_never_silent(read):
    assert "far outside" in notices(read(fault("gauss-xy-points.csv"), crs="EPSG:4549", axes="as-read"))
    assert "look like degrees" in read("id,lat,lon\nA,38.5,120", crs="EPSG:3857").bad_rows[0]
    assert "zone" in read("id,X,Y\nA,4296472.3,40552122.1", crs="EPSG:4549").bad_rows[0]


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_gis_files_are_east_first_in_every_system(read, tmp_path, ending):
    places = geopandas.points_from_xy([139.8, 150], [35.3, 35])
    geopandas.GeoDataFrame({"id": ["A", "B"]}, geometry=places, crs=4326).to_crs(6677).to_file(tmp_path / f"a.{ending}")
    reading = read(zipped({path.name: path.read_bytes() for path in tmp_path.iterdir()}))
    assert at(reading) == [(139.8, 35.3), (150, 35)] and "Feature 2 (id “B”): far outside" in notices(reading)


def test_a_system_in_degrees_takes_every_spelling(read):
    assert at(read("id,lat,lon\nA,38°30′N,120°15′E", crs="EPSG:4490")) == [(120.25, 38.5)]


def test_wgs_84_columns_are_taken_before_shifted_ones(read):
    assert at(read(fault("gcj02.csv"))) == [(121.6547, 38.9289), (120.6, 38.8)]


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ("名称,经度(GCJ-02),纬度(GCJ-02)\n甲,116.410244,39.916404", None),
        ("名称,高德经度,高德纬度\n甲,116.410244,39.916404", None),
        ("坐标系：GCJ-02\n名称,经度,纬度\n甲,116.410244,39.916404", None),
        ("名称,经度,纬度,坐标系\n甲,116.416627,39.922700,BD09", None),
        ("name,bd_lng,bd_lat\nA,116.416627,39.922700", None),
        ("name,lng,lat\nA,116.416627,39.922700", "BD-09"),
    ],
)
def test_shifted_positions_are_converted(read, text, crs):
    reading = read(text, crs=crs)
    assert at(reading, 3e-5) == [(116.404, 39.915)] and "converted from" in notices(reading)


def test_an_old_datum_in_a_header_is_a_question(read):
    assert "NAD27" in read("id,Lat (NAD27),Lon (NAD27)\nA,29,-94").findings.questions["crs"].text

"""Workbooks, JSON and GIS files, and the limits on all of them."""

import datetime
import json
import sqlite3
import struct
from contextlib import closing, suppress

import geopandas
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from memd_core.errors import InputError
from memd_core.formats import to_json
from tests.geodata.tables.readings import demands, fault, notices, places, sample, sites, with_part, workbook, zipped
from tests.support import case

PLACES = [("007", 120.25, 38.5)]
POINT = {"type": "Point", "coordinates": [120.25, 38.5, 0]}
KML = """<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}</Document></kml>"""
PLACEMARK = "<Placemark><name>甲</name>{}<Point><coordinates> 120.25, 38.5,0 </coordinates></Point></Placemark>"


def layer(crs):
    frame = {"id": ["007"], "name": ["秦皇岛"], "demand": [4.125]}
    # Not by `to_crs`, in which pyproj takes an array of one position for a number, and NumPy warns of that.
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(120.25, 38.5)
    return geopandas.GeoDataFrame(frame, geometry=geopandas.points_from_xy([x], [y]), crs=crs)


def shapefile_parts(folder, crs=4326, encoding="utf-8"):
    layer(crs).to_file(folder / "points.shp", encoding=encoding)
    return {f"GIS/{path.name.upper()}": path.read_bytes() for path in folder.iterdir()}


def test_excel_times_padded_ids_and_merged_cells(read):
    def format_cells(book):
        sheet = book["Sheet"]
        sheet["A2"].number_format = "000"
        for column in "ABC":
            sheet.merge_cells(f"{column}2:{column}3")

    rows = [
        ["id", "lat", "lon", "level", "units", "expected", "latest"],
        [7, 38.5, 120.25, 1, 1.125, datetime.time(1, 30), datetime.timedelta(hours=26)],
        [None, None, None, 2, 4, 3, 12],
    ]
    reading = read(workbook({"Sheet": rows}, format_cells))
    assert places(reading) == PLACES and demands(reading.sites[0]) == [(1, 1.125, 1.5, 26), (2, 4, 3, 12)]
    assert reading.sites[0].name == "007" and not reading.findings.questions


def test_each_kind_finds_its_sheet_and_says_so(read):
    content = workbook({name: [["name", "lat", "lon"], [name, 38, 120]] for name in ("Other", "港口", "Incidents")})
    assert [read(content, kind).sites[0].name for kind in ("reserves", "points")] == ["港口", "Incidents"]
    assert read(content).findings.questions["sheet"].assumed == "Incidents"
    assert read(content, sheet="other").sites[0].name == "Other"
    assert "It has: Other" in read(content, sheet="Missing").refusal


def test_a_formula_that_was_never_calculated_is_not_a_blank(read):
    (bad,) = read(workbook({"S": [["id", "lat", "lon", "units"], ["A", 38, 120, "=2+3"]]})).bad_rows
    assert "no value is saved for the formula in D2" in bad


@pytest.mark.parametrize(
    "document",
    [
        [{"id": "007", "lat": 38.5, "lon": 120.25}],
        {"result": {"count": 1, "records": [{"id": "007", "position": {"lat": "38°30′N", "lng": 120.25}}]}},
        [{"id": "007", "location": POINT}],
        [{"id": "007", "coordinates": [120.25, 38.5]}],
        [["id", "lat", "lon"], ["007", 38.5, 120.25]],
        {"id": ["007"], "lat": [38.5], "lon": [120.25]},
        {"007": {"lat": 38.5, "lon": 120.25}},
        {"type": "Feature", "id": "007", "geometry": POINT, "properties": None},
        {
            "type": "FeatureCollection",
            "features": [{"type": "Feature", "geometry": POINT, "properties": {"id": "007"}}],
        },
        {
            "spatialReference": {"wkid": 4326},
            "features": [{"attributes": {"id": "007"}, "geometry": {"x": 120.25, "y": 38.5}}],
        },
    ],
)
def test_json_forms(read, document):
    assert places(read(json.dumps(document))) == PLACES


def test_json_lines(read):
    assert len(sites(read('{"id": 1.10, "lat": 38, "lon": 120}\n{"id": 1.1, "lat": 38, "lon": 120}\n'))) == 2


def test_a_scenario_file_gives_its_own_lists(read):
    scenario = case("bohai", {"reserves.1.unit_costs": [1, None, 3], "points.1.demands": []})
    assert sites(read(to_json(scenario))) == list(scenario.points)
    assert sites(read(to_json(scenario), "reserves")) == list(scenario.reserves)


def test_a_line_is_a_bad_row(read):
    shapes = [POINT, {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}, {"type": "Point", "coordinates": ["x"]}]
    reading = read(json.dumps({"features": [{"type": "Feature", "geometry": shape} for shape in shapes]}))
    assert reading.bad_rows == [
        "feature 2: it is a LineString, not one position.",
        "feature 3: its geometry cannot be read.",
    ]


@pytest.mark.parametrize("ending", ["gpkg", "geojson"])
@pytest.mark.parametrize("crs", [4326, 32650])
def test_gis_files_are_reprojected(read, tmp_path, ending, crs):
    layer(crs).to_file(tmp_path / f"points.{ending}")
    reading = read((tmp_path / f"points.{ending}").read_bytes())
    assert places(reading) == PLACES and (reading.sites[0].name, reading.sites[0].units) == ("秦皇岛", 4.125)
    assert ("converted from" in notices(reading)) == (crs != 4326)


@pytest.mark.parametrize(("encoding", "declared"), [("utf-8", True), ("gbk", True), ("gbk", False)])
def test_a_zipped_shapefile(read, tmp_path, encoding, declared):
    parts = shapefile_parts(tmp_path, 4548, encoding)
    reading = read(zipped({name: part for name, part in parts.items() if declared or not name.endswith(".CPG")}))
    assert places(reading) == PLACES and reading.sites[0].name == "秦皇岛"


def test_a_shapefile_with_parts_missing(read, tmp_path):
    parts = shapefile_parts(tmp_path)
    del parts["GIS/POINTS.PRJ"]
    assert "WGS 84 is assumed" in notices(read(zipped(parts)))
    del parts["GIS/POINTS.DBF"]
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        read(zipped(parts))


@pytest.mark.parametrize(
    "fields",
    [
        '<ExtendedData><Data name="id"><value>007</value></Data></ExtendedData>',
        '<ExtendedData><SchemaData><SimpleData name="ID">007</SimpleData></SchemaData></ExtendedData>',
        "<description><![CDATA[<table><tr><td>id</td><td>007</td></tr></table>]]></description>",
    ],
)
def test_kml_and_kmz(read, fields):
    text = KML.format(f"<Folder>{PLACEMARK.format(fields)}</Folder>")
    assert places(read(text)) == places(read(zipped({"doc.kml": text}))) == PLACES


def test_references_to_other_files_are_not_followed(read, tmp_path):
    other = tmp_path / "other.kml"
    other.write_text(KML.format(PLACEMARK.format("")), "utf-8")
    source = f"<OGRVRTLayer name='x'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    virtual = f"<OGRVRTDataSource>{source}</OGRVRTDataSource>"
    attempts = {
        KML.format(f"<NetworkLink><Link><href>{other.as_uri()}</href></Link></NetworkLink>"): "not followed",
        f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{other.as_uri()}">]><kml>&x;</kml>': "entities",
        zipped({"a.shp": virtual, "a.shx": "", "a.dbf": ""}): "damaged",
    }
    for content, cause in attempts.items():
        with pytest.raises(InputError, match=cause):
            read(content)
    linked = {"type": "Feature", "geometry": POINT, "crs": {"type": "name", "properties": {"name": f"+init={other}:1"}}}
    assert "not known" in read(json.dumps(linked)).refusal


def test_a_geopackage_view_is_not_run(read, tmp_path):
    layer(4326).to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.executescript(
            "CREATE VIEW endless AS "
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n;"
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('endless', 'attributes');"
        )
    assert places(read((tmp_path / "a.gpkg").read_bytes())) == PLACES


@pytest.mark.parametrize(("stated_size", "cause"), [(3 * 2**30, "3,072 MB, and the limit is 50 MB"), (10, "damaged")])
def test_a_small_workbook_that_unpacks_to_gigabytes_or_lies_about_it(read, stated_size, cause):
    content = bytearray(zipped({"[Content_Types].xml": "", "xl/worksheets/sheet1.xml": b" " * 2**20}))
    struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, stated_size)
    with pytest.raises(InputError, match=cause):
        read(bytes(content))


def test_a_sheets_claims_about_its_size_are_not_believed(read):
    content, part = workbook({"S": [["id", "lat", "lon"], ["007", 38.5, 120.25]]}), "xl/worksheets/sheet1.xml"
    for claim in (b"A1:XFD1048576", b"A1:A1"):
        assert places(read(with_part(content, part, lambda xml, claim=claim: xml.replace(b"A1:C2", claim)))) == PLACES
    with pytest.raises(InputError, match="entities"):
        read(with_part(content, part, lambda xml: b'<!DOCTYPE x [<!ENTITY a "aaaa">]>' + xml))


def test_the_limits_are_named(read):
    rows = "".join(f"{number},38,120\n" for number in range(2_001))
    assert "2,001 points, and the limit is 2,000" in read("id,lat,lon\n" + rows).refusal
    assert "limit of 10 levels" in read("id,lat,lon,level,units\nA,38,120,11,5").bad_rows[0]
    for content, cause in {
        b" " * (50 * 2**20 + 1): "limit of 50 MB",
        "id,lat,lon\n" + "1,38,120\n" * 100_001: "limit of 100,000 rows",
        "a," * 5_000: "limit of 1,000 columns",
        "[" * 100_000: "nested too deeply",
        b"\xd0\xcf\x11\xe0": "damaged",
        "": "empty",
    }.items():
        with pytest.raises(InputError, match=cause):
            read(content)


WORDS = st.sampled_from(
    [
        "id",
        "lat",
        "lon",
        "position",
        "level",
        "units",
        "latest 2",
        "cost",
        "unit cost 3",
        "status",
        "max ships",
        "Total",
    ]
)
CELLS = WORDS | st.sampled_from(["", "1", "38.5", "1,200", "1:30", "38N 120E", '"']) | st.text(max_size=6)
TABLES = st.lists(st.lists(CELLS, max_size=7).map(";".join), max_size=5).map("\n".join)
JSON = st.recursive(
    st.none() | st.floats() | CELLS | st.sampled_from(["Feature", "Point"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            WORDS | st.sampled_from(["type", "geometry", "coordinates", "demands", "crs"]), inner, max_size=4
        )
    ),
)


@settings(max_examples=300)
@given(
    TABLES | TABLES.map("id;lat;lon;units;cost\n".__add__) | JSON.map(json.dumps) | st.binary(max_size=60),
    st.sampled_from(["points", "reserves"]),
)
def test_arbitrary_content_gives_sites_or_a_cause(read, content, kind):
    with suppress(InputError):
        reading = read(content, kind)
        assert reading.sites or reading.refusal


@settings(max_examples=60)
@given(st.sampled_from([workbook({"S": [["id", "lat", "lon"], [1, 2, 3]]}), sample("chinese-gbk.csv")]), st.data())
def test_a_damaged_file_gives_sites_or_a_cause(read, content, data):
    place = data.draw(st.integers(0, len(content) - 1))
    with suppress(InputError):
        reading = read(content[:place] + data.draw(st.binary(max_size=2)) + content[place + 1 :])
        assert reading.sites or reading.refusal


@pytest.mark.parametrize("span", [False, True])
def test_a_placemarks_time_is_a_column(read, span):
    content = fault("timestamps.kml")
    if span:
        content = content.replace(b"TimeStamp", b"TimeSpan").replace(b"when", b"begin")
    assert [point.id for point in sites(read(content, where=["time>=2022"]))] == ["B", "C", "D"]

"""Kinds of table that agencies publish, and readings that could go two ways."""

import pytest

from geodata.tables.choices import Defaults
from tests.geodata.tables.readings import demands, notices, places, sites

A = [("A", 120.25, 38.5)]


@pytest.mark.parametrize(
    "text",
    [
        "id,Lat (°N),Lon (°E)\nA,38.5,120.25",
        "Incident No.,Incident Latitude,Incident Longitude\nA,38.5,120.25",
        "caseId,decimalLatitude,decimalLongitude\nA,38.5,120.25",
        "id,X,Y\nA,120.25,38.5",
        "id,X,Y\nA,38.5,120.25",
        'id,Lon/Lat\nA,"120.25, 38.5"',
        'id,Location\nA,"(38.5, 120.25)"',
        "编号,经纬度\nA,120.25，38.5",
        "id,WKT\nA,POINT (120.25 38.5)",
        "id,LAT_DEG,LAT_MIN,LAT_HEMI,LONG_DEG,LONG_MIN,LONG_HEMI\nA,38,30,N,120,15,E",
        "编号,纬度,,,经度,,\n,度,分,秒,度,分,秒\nA,38,30,0,120,15,0",
        "id,Lat D,Lat M,Lat S,Lon D,Lon M,Lon S\nA,38,30,0,120,15,0",
        "编号,事故地点\nA,大连港外（概位：38°30′N/120°15′E）",
        "id,Position,\n,Latitude,Longitude\nA,38.5,120.25",
        "id,lat,lon\n,(deg),(deg)\nA,38.5,120.25",
        "Nr.;Breite;Länge\nA;38,5;120,25",
        "id  lat   lon\nA   38.5  120.25",
        "id lat lon\nA 38.5 120.25",
        "| id | lat | lon |\n|---|---|---|\n| A | 38.5 | 120.25 |",
        'id,lat,lon\n="A",38.5,120.25',
        "A,38.5,120.25",
        "id,lat,lon\nA,38.5,120.25\nTotal,38.5,120.25",
    ],
)
def test_ways_to_give_a_position(read, text):
    assert places(read(text)) == A


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,N/S,lon,E/W\nA,38.5,S,120.25,W",
        "id,Latitude (S),Longitude (°W)\nA,38.5,120.25",
        "id,Latitude,LatEnum,Bearing,Longitude,LongEnum,\nA,38.5,2,S,120.25,2,W",
        "id,南纬,西经\nA,38.5,120.25",
    ],
)
def test_a_hemisphere_outside_the_cell_is_obeyed(read, text):
    assert places(read(text)) == [("A", -120.25, -38.5)]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Level 1,,,Level 2,,\n,,,Demand,Expected,Latest,Demand,Expected,Latest", "6,1.5,8,4,3,12"),
        ("Demand,,Expected (h),,Latest (h),\n,,,1,2,1,2,1,2", "6,4,1.5,3,8,12"),
        ("一级物资需求量,二级物资需求量,一级期望时间,二级期望时间,一级最晚时间,二级最晚时间", "6,4,1.5,3,8,12"),
        (
            "L1 units,L2 units,Total demand,L1 expected (min),L2 expected (min),Deadline 1,Deadline 2",
            "6,4,10,90,180,8,12",
        ),
        ("Level 1,Level 2,expected_1,expected_2,latest_1,latest_2", "6 units,4件,1h30,180 min,08:00:00,0.5 days"),
    ],
)
def test_ways_to_give_demands(read, headers, cells):
    (point,) = sites(read(f"id,lat,lon,{headers}\nA,38.5,120.25,{cells}"))
    assert demands(point) == [(1, 6, 1.5, 8), (2, 4, 3, 12)]


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,lon,level,units\nA,38.5,120.25,Level 1,6\n,,,II,4",
        "序号,名称,纬度,经度,物资等级,需求量\n1,A,38.5,120.25,一级,6\n2,A,38°30′,120.25,二级,4",
    ],
)
def test_ways_to_give_a_row_a_delivery(read, text):
    (point,) = sites(read(text))
    assert (point.id, demands(point)) == ("A", [(1, 6, 2, 8), (2, 4, 2, 8)])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Cost", "1,200,000"),
        ("Cost", "1.200.000,00"),
        ("Cost", "1 200 000"),
        ("Cost", "1'200'000"),
        ("Cost", "12,00,000"),
        ("Cost", "¥1,200,000.00"),
        ("Cost", "120万元"),
        ("Cost", "1.2E+06"),
        ("建设成本（万元）", "120"),
        ("Build cost (million CNY)", "1.2"),
        ("Build cost ('000)", "1200"),
        ("Construction cost (10,000 yuan)", "120"),
        ("Construction cost/10^4 CNY", "120"),
        ("Cost (kEUR)", "1200"),
    ],
)
def test_ways_to_give_a_cost(read, header, cell):
    assert sites(read(f"id\tlat\tlon\t{header}\nA\t38.5\t120.25\t{cell}", "reserves"))[0].build_cost == 1_200_000


def test_a_unit_above_the_table_is_obeyed(read):
    reading = read("储备库一览表\n单位：万元\n名称,纬度,经度,建设成本\n大连,38.9,121.6,20", "reserves")
    assert sites(reading)[0].build_cost == 200_000 and "multiplied by 10,000" in notices(reading)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-3", "negative"),
        ("NaN", "not a number"),
        ("inf", "not a number"),
        ("1e99", "limit"),
        ("3-5", "not a number"),
        (">5", "not a number"),
        ("50%", "not a number"),
        ("2024-03-01 14:00", "date or time of day"),
        ("1", "before the expected time"),
    ],
)
def test_bad_amounts(read, cell, cause):
    (bad,) = read(f"id,lat,lon,units,expected,latest\nA,38,120,5,2,{cell}").bad_rows
    assert bad.startswith("line 2: ") and cause in bad


def test_an_ambiguous_number_is_a_question_that_a_choice_settles(read):
    text = "id;lat;lon;units\nA;38;120;1.250"
    reading = read(text)
    assert reading.sites[0].units == 1250 and "1.25 or 1250" in reading.findings.questions["decimal"].text
    settled = read(text, decimal="point")
    assert settled.sites[0].units == 1.25 and not settled.findings.questions


def test_swapped_columns_are_refused_until_the_user_agrees(read):
    text = "id,lat,lon\nA,120.25,38.5"
    assert "swapped" in read(text).bad_rows[0] and "axes" in read(text).findings.questions
    assert places(read(text, axes="swapped")) == A


def test_an_unmarked_pair_that_fits_both_ways_is_a_question(read):
    reading = read('id,coordinates\nA,"55.5, 3.25"')
    assert places(reading) == [("A", 3.25, 55.5)] and "axes" in reading.findings.questions


def test_one_swapped_row_among_legal_ones_is_noticed(read):
    reading = read("id,lat,lon\nA,55,3\nB,56,4\nC,3.5,55.5\nD,54,2")
    assert "Line 4" in notices(reading) and "swapped?" in notices(reading)


def test_neighbours_across_180_are_not_outliers(read):
    assert "far" not in notices(read("id,lat,lon\nA,-17,179.5\nB,-17,-179.5\nC,-16,179"))


def test_metres_need_a_projection(read):
    text = "id,Easting,Northing\nA,500000,4261293.5"
    assert "crs" in read(text).findings.questions and read(text).refusal
    assert places(read(text, crs="EPSG:32650")) == [("A", 117, pytest.approx(38.5, abs=1e-4))]


def test_a_port_index_is_narrowed_to_one_country(read):
    header = (
        "OID_,World Port Index Number,Region Name,Main Port Name,UN/LOCODE,Country Code,Harbor Size,Latitude,Longitude"
    )
    rows = [f"{n},{n + 500},Coast,Port {n},XX {n},{'Fiji' if n < 3 else 'Other'},Small,-17,178" for n in range(300)]
    text = "\n".join([header, *rows])
    assert "limit is 200 reserves" in read(text, "reserves").refusal
    ports = sites(read(text, "reserves", where=["country code=fiji"]))
    assert [(port.id, port.name) for port in ports] == [("500", "Port 0"), ("501", "Port 1"), ("502", "Port 2")]


@pytest.mark.parametrize(
    "header",
    ["", "Change,Country,Location,Name,NameWoDiacritics,Subdivision,Status,Function,Date,IATA,Coordinates,Remarks\n"],
)
def test_un_locode_with_and_without_its_header(read, header):
    rows = [
        ',"CN",,".CHINA",,,,,,,,',
        ',"CN","DAL","Dalian","Dalian","LN","AS","1-------","1401",,"3855N 12139E",',
        ',"CN","YIK","Yingkou","Yingkou","LN","AI","1-------","1401",,"4040N 12214E",',
    ]
    reading = read(header + "\n".join(rows), "reserves")
    assert [(port.name, port.lon, port.status) for port in reading.sites] == [
        ("Dalian", 121.65, "candidate"),
        ("Yingkou", pytest.approx(122.233333), "candidate"),
    ]


def test_a_level_column_of_words_is_the_severity(read):
    (point,) = sites(read("id,lat,lon,等级,需求量\nA,38,120,较大,6"))
    assert (point.severity, demands(point)) == ("较大", [(1, 6, 2, 8)])


def test_rival_columns_are_named_and_can_be_chosen(read):
    text = "id,Start latitude,Start longitude,End latitude,End longitude\nA,1,2,38.5,120.25"
    assert "not from “End latitude”" in notices(read(text))
    assert places(read(text, columns={"lat": "end latitude", "lon": "5"})) == A


def test_defaults_can_be_changed(read):
    reading = read("id,lat,lon\nA,38,120", defaults=Defaults(units=9, expected_h=3, latest_h=20))
    assert demands(reading.sites[0]) == [(1, 9, 3, 20)]


@pytest.mark.parametrize(
    ("row", "cause"), [("B,38,5,120,25", "5 cells under 3 headers"), ('"B,38.5,120.5\nC,38.1,120.1', "quotation mark")]
)
def test_rows_that_would_slip_are_bad(read, row, cause):
    (bad,) = read(f"id,lat,lon\nA,38.5,120.25\n{row}").bad_rows
    assert bad.startswith("line 3") and cause in bad


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("秦皇岛", "gbk"),
        ("Göteborg Hamn", "cp1252"),
        ("São João", "cp1252"),
        ("Владивосток", "cp1251"),
        ("よこはま港", "cp932"),
        ("부산광역시 인천항 목포 여수 울산 제주", "cp949"),
    ],
)
def test_code_pages(read, name, encoding):
    reading = read(f"name,lat,lon\n{name},38°30'N,120°15'E".encode(encoding))
    assert sites(reading)[0].name == name and "encoding" in reading.findings.questions

"""Degrees and minutes that look decimal, and numbers that stand for no position."""

import random

import pytest

from tests.geodata.tables.readings import fault, notices, places, sites, workbook

A = [("A", 120.258333, 38.504167)]


@pytest.mark.parametrize(
    ("name", "expected", "notice"),
    [
        ("ddmmss-header.csv", [("甲", 120.258333, 38.504167), ("乙", 120.6, 38.8)], "DD.MMSS"),
        ("hundredths-of-minutes.csv", [("X1", 120.263333, 38.5125), ("X2", 120.506667, 38.754667)], "hundredths"),
        ("bar-dms.csv", [("A", 126.091667, 34.504167)], ""),
    ],
)
def test_the_samples(read, name, expected, notice):
    reading = read(fault(name))
    assert places(reading) == expected and notice in notices(reading)


@pytest.mark.parametrize(
    "text",
    [
        "id,Latitude (DD.MMSS),Longitude (DDD.MMSS)\nA,38.3015,120.153",
        "id,Latitude (DD.MM),Longitude (DD.MM)\nA,38.3025,120.155",
        "id,Lat (deg.min),Lon (deg.min)\nA,38.3025N,120.155E",
        "id,Lat (degrees.minutes),Lon (degrees.minutes)\nA,38.3025,120.155",
        "id,Lat (degrees and minutes),Lon (degrees and minutes)\nA,38.3025,120.155",
        "id,lat_deg_min_sec,lon_deg_min_sec\nA,38.3015,120.153",
        "id,Breite (Grad.Minuten),Länge (Grad.Minuten)\nA,38.3025,120.155",
        "id,위도(도분초),경도(도분초)\nA,38.3015,120.153",
        "id,lat,lon\nA,N|38|30|15,120|15|30|E",
        "id,LAT_DMS,LON_DMS\nA,38.3015,120.1530",
        "id,LAT_DMS,LON_DMS\nA,383015,1201530",
        "id,Lat (DDMMSS),Lon (DDDMMSS)\nA,383015,1201530",
        "id,Lat (DDMM.mm),Lon (DDDMM.mm)\nA,3830.25,12015.5",
        "编号,纬度（度分秒）,经度（度分秒）\nA,38.3015,120.1530",
        "编号,纬度(度.分),经度(度.分)\nA,38.3025,120.155",
        "编号,纬度(度分),经度(度分)\nA,3830.25,12015.5",
        "编号,纬度,经度\n,(度.分秒),(度.分秒)\nA,38.3015,120.1530",
        "Positions in DD.MMSS\nid,lat,lon\nA,38.3015,120.1530",
        "id;Lat (dd.mmss);Lon (dd.mmss)\nA;38,3015;120,153",
        'id,Position (DD.MMSS)\nA,"38.3015, 120.1530"',
        "id,Lat (DD.MMSS),Lon (decimal)\nA,38.3015,120.258333",
        "id,Lat (DD),Lon (DD)\nA,38.504167,120.258333",
        "id,Lat (decimal degrees),Lon (decimal degrees)\nA,38.504167,120.258333",
        "id,Lat (DMS),Lon (DMS)\nA,38°30′15″,120°15′30″",
        "Positions on DD.MM.YYYY\nid,lat,lon\nA,38.504167,120.258333",
    ],
)
def test_the_header_says_how_degrees_are_written(read, text):
    assert places(read(text)) == A


def test_a_workbook_drops_the_last_zeros(read):
    content = workbook({"S": [["id", "Latitude (DD.MM)", "Longitude (DD.MM)"], ["A", -38.3, 120]]})
    assert places(read(content)) == [("A", 120, -38.5)]


def test_cells_that_contradict_the_header(read):
    assert "75 minutes" in read("id,Lat (DD.MM),Lon (DD.MM)\nA,38.75,120.1").bad_rows[0]
    assert places(read("id,Lat (DMS),Lon (DMS)\nA,38.75,120.1")) == [("A", 120.1, 38.75)]


@pytest.mark.parametrize(
    ("rows", "notation"),
    [
        ("A,38.3015,120.1530\nB,39.4822,121.3641\nC,37.5509,119.0257", "dd.mmss"),
        (
            "A,38.3025,120.155\nB,39.4882,121.36\nC,37.55,119.02\nD,38.12,120.44\nE,39.07,121.58\nF,37.41,119.33",
            "dd.mm",
        ),
        ("A,3830.25,12015.5", "ddmm.mm"),
    ],
)
def test_a_column_that_only_looks_so_is_a_question(read, rows, notation):
    question = read(f"id,lat,lon\n{rows}").findings.questions["degrees"]
    assert question.assumed == "decimal" and notation.upper() in question.text
    settled = read(f"id,lat,lon\n{rows}", degrees=notation)
    assert places(settled)[:1] == A and not settled.findings.questions


def test_true_decimals_are_seldom_questioned(read):
    chance, asked = random.Random(1), 0
    for count in [3, 5, 10, 30] * 15:
        rows = "".join(f"{n},{chance.uniform(38, 38.5):.4f},{chance.uniform(119, 122):.4f}\n" for n in range(count))
        asked += "degrees" in read("id,lat,lon\n" + rows).findings.questions
    assert asked <= 1


def test_one_slip_does_not_turn_seconds_into_hundredths(read):
    rows = "".join(f"{n},3830{n:02}N 1201530E\n" for n in [*range(40), 75])
    reading = read("id,position\n" + rows)
    assert len(reading.sites) == 40 and "75 seconds" in reading.bad_rows[0]


def test_zero_zero_is_no_position(read):
    reading = read(fault("zero-zero.csv"))
    assert [site.id for site in reading.sites] == ["A", "C"] and "far from" not in notices(reading)
    assert [bad[:19] for bad in reading.bad_rows] == [f"line {line}: no position" for line in (3, 5, 6)]


@pytest.mark.parametrize("cells", ["0.000,-0.0", "0°00′N,0°00′E", "-999,-999", "91,181", "-1,-1", "99.99,999.99"])
def test_other_stand_ins(read, cells):
    assert "no position" in read(f"id,lat,lon\nA,38,120\nB,{cells}").bad_rows[0]


def test_the_equator_and_greenwich_are_places(read):
    assert len(sites(read("id,lat,lon\nA,0,5\nB,4,0"))) == 2

"""Ids, names, weights and approaches, as public registers give them."""

import pytest

from geodata.tables.amounts import amount_columns
from geodata.tables.sources.opening import open_sheets
from tests.geodata.tables.readings import demands, fault, notices, places, sites


def test_a_unique_id_is_the_id_and_the_location_is_the_name(read):
    assert [(site.id, site.name) for site in sites(read(fault("unique-id.csv")))] == [
        ("2023_0001", "Sea"),
        ("2023_0002", "Port"),
        ("2023_0003", "Sea"),
    ]


def test_an_id_that_every_row_shares_is_no_id(read):
    reading = read(fault("all-ids-zero.csv"))
    assert [site.id for site in sites(reading)] == ["1", "2"] and "were numbered" in notices(reading)
    assert "duplicate id" in read("id,lat,lon\nA,38,120\nA,39,121").bad_rows[0]


@pytest.mark.parametrize(
    ("headers", "cells", "taken"),
    [
        ("weight", "3", True),
        ("Risk weight,Cargo", "3,oil", True),
        ("权重", "3", True),
        ("Weight (t)", "3", False),
        ("Cargo weight", "3", False),
        ("Weight,Cargo", "3,oil", False),
        ("Weight", "3 t", False),
    ],
)
def test_a_weight_of_cargo_is_not_how_much_a_point_counts(read, headers, cells, taken):
    assert ("weight" in read(f"id,lat,lon,{headers}\nA,38,120,{cells}").columns) == taken


@pytest.mark.parametrize(
    ("header", "cell"), [("approach_nm", "10"), ("Approach (km)", "18.52"), ("Approach distance", "18.52 km")]
)
def test_an_approach_is_in_nautical_miles(read, header, cell):
    reading = read(f"id,lat,lon,{header}\nA,38,120,{cell}", "reserves")
    amounts = amount_columns(reading.table, reading.columns, ".", "CNY", reading.findings)
    assert amounts["approach_nm"].read(reading.table.rows[0], []) == pytest.approx(10)


@pytest.mark.parametrize("name", ["minutes-apart.csv", "minute-marks.csv"])
def test_minutes_beside_whole_degrees_are_read(read, name):
    reading = read(fault(name), "reserves")
    assert places(reading) == [("Holyhead", -4.62, 53.32), ("Douglas", -4.47, 54.146667)]
    assert "not from" not in notices(reading) and not reading.unread_columns


def test_seconds_beside_minutes_are_read(read):
    assert places(read("id,Lat,Min,Sec,Lon,′,″\nA,53,19,12,-0,37,12")) == [("A", -0.62, 53.32)]


def test_a_row_of_data_is_not_the_header_though_its_words_could_be(read):
    reading = read(fault("first-row-as-header.csv"), columns={"lat": "LDeg", "lon": "LoDeg"})
    assert len(places(reading)) == 4 and places(reading)[0][1:] == (-122.45, 47.65)


def test_names_that_a_shapefile_cut_short(read):
    assert demands(sites(read(fault("short-field-names.zip")))[0]) == [(1, 5, 1, 8), (2, 7, 4, 12), (3, 9, 7, 20)]
    assert "expected_h" in read("id,lat,lon,units_1,expected_h\nA,38,120,5,1").columns
    (port,) = sites(read("id,lat,lon,unit_cost_,unit_cos_1,unit_cos_2,approach_n\nA,38,120,3,2,1,9", "reserves"))
    assert (port.unit_costs, port.approach_nm) == ((3, 2, 1), 9)


def test_whole_ids_lose_the_zero_that_floating_point_gave_them(read):
    table = "id,lat,lon\n9210.0,38,120\n9510.1,39,120"
    assert [site.id for site in sites(read(table, whole_ids=True))] == ["9210", "9510.1"]
    assert [site.id for site in sites(read(table))] == ["9210.0", "9510.1"]
    assert sites(read(f"{table}\n9210,40,120", whole_ids=True))[0].id == "9210.0"


@pytest.mark.parametrize(
    ("kind", "table", "header", "key"),
    [
        ("points", "lat,A,lon\n53,19.2,-4", "A", "lat_min"),
        ("points", "lat,lon,lon_min,B\n53,-4,37,12", "B", "lon_sec"),
        ("points", "lat,lon,Time limit (min)\n53.5,-4.5,90", "Time limit (min)", "latest_h"),
        ("points", "lat,lon,Number of rafts\n53.5,-4.5,9", "Number of rafts", "units"),
        ("reserves", "lat,lon,Stock on hand\n53.5,-4.5,90", "Stock on hand", "stock"),
        ("reserves", "lat,lon,Boats based here\n53.5,-4.5,2", "Boats based here", "max_ships"),
        ("reserves", "lat,lon,Call-out (min)\n53.5,-4.5,20", "Call-out (min)", "ready_h"),
        ("reserves", "lat,lon,constructi\n53.5,-4.5,9000", "constructi", "build_cost"),
        ("reserves", "纬度,经度,现有库存数\n53.5,-4.5,90", "现有库存数", "stock"),
        ("classes", "name,capacity,speed,Fleet size\nTug,5,12,2", "Fleet size", "count"),
        ("classes", "name,capacity,speed,Endurance (h)\nTug,5,12,20", "Endurance (h)", "range_nm"),
    ],
)
def test_an_unread_column_that_matters_is_a_question_until_it_is_answered(read, kind, table, header, key):
    assert read(table, kind).unread_columns == [(header, key, None)]
    taken, left = (read(table, kind, columns={key: answer}) for answer in (header, None))
    assert key in taken.columns and key not in left.columns
    assert not (taken.refusal or taken.unread_columns or left.unread_columns)


def test_other_unread_columns_are_no_question(read):
    table = "lat,Depth,lon,Maximum Vessel Length (m),Min depth,Tugs,Founded\n53.5,12,-4.5,200,8,Yes,1850"
    reading = read(table, "reserves")
    assert len(reading.unread_headers) == 5 and not reading.unread_columns


def test_a_table_of_exactly_the_most_rows_is_opened():
    (sheet,) = open_sheets(b"Register\nid,lat,lon\n" + b"1,38,120\n" * 100_000, "file")
    assert len(sheet.rows) == 100_002

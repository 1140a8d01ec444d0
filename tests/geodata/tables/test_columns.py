"""Ids, names, weights and approaches, as public registers give them."""

import pytest

from geodata.tables.amounts import amount_columns
from geodata.tables.sources.opening import open_sheets
from tests.geodata.tables.readings import fault, notices, sites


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
    amounts = amount_columns(reading.table, reading.columns, ",", None, "CNY", reading.findings)
    assert amounts["approach_nm"].read(reading.table.rows[0], []) == pytest.approx(10)


def test_a_table_of_exactly_the_most_rows_is_opened():
    (sheet,) = open_sheets(b"Register\nid,lat,lon\n" + b"1,38,120\n" * 100_000, "file")
    assert len(sheet.rows) == 100_002

"""One sheet that holds both reserves and points."""

import pytest

from geodata.tables.sources.opening import open_sheets
from tests.geodata.tables.readings import demands, fault, notices, sites


@pytest.mark.parametrize(("name", "bad_lines"), [("two-tables.xlsx", []), ("ports-among-points.xlsx", [7])])
def test_each_list_is_read_alone_and_the_other_is_offered(read, name, bad_lines):
    reserves, points = read(fault(name), "reserves"), read(fault(name), "points")
    assert [(each.id, each.build_cost) for each in sites(reserves)] == [("Holyhead", 120_000), ("Douglas", 90_000)]
    assert [(each.id, *demands(each)) for each in points.sites] == [("Skerries", (1, 6, 2, 4)), ("Kish", (1, 5, 2, 6))]
    assert [row.line for row in points.findings.bad_rows] == bad_lines
    assert "sheet" in reserves.findings.questions and "sheet" in points.findings.questions


def test_a_mixed_table_says_what_was_left_out_and_can_still_be_read_whole(read):
    text = "类型,名称,纬度,经度\n港口,甲,39,118\n事故点,乙,38.5,120\n事故点,丙,38.6,120\n锚地,丁,38.7,120"
    assert [each.id for each in sites(read(text))] == ["乙", "丙"] and "2 of 4" in notices(read(text))
    assert len(sites(read(text, sheet="table"))) == 4


def test_titles_tell_two_tables_with_the_same_header_apart(read):
    text = "Incidents\nname,lat,lon\nA,38.5,120\n\nPorts\nname,lat,lon\nP,39,118"
    assert [[each.id for each in sites(read(text, kind))] for kind in ("points", "reserves")] == [["A"], ["P"]]


@pytest.mark.parametrize(
    "text",
    [
        "Incidents, page 1\nname,lat,lon\nA,38.5,120\nIncidents\nname,lat,lon\nB,38.6,120",
        "name,position,,demand\n,lat,lon,\nA,38.5,120,4",
        "name,lat,lon\nPort Arthur,29.8,-93.9\nPoint Comfort,28.6,-96.5",
        "name,lat,lon,place\nA,38.5,120,Port\nB,38.6,120,At sea",
    ],
)
def test_one_list_is_not_split(text):
    assert len(open_sheets(text.encode(), "file")) == 1

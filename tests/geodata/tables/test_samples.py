"""The sample tables, and the same tables as other programs would save them."""

import csv
import io

import pytest

from tests.geodata.tables.readings import demands, notices, places, sample, sites, workbook
from tests.support import case

SAMPLES = {
    "table-a1.tsv": ("reserves", "utf-8", "\t"),
    "table-a2.tsv": ("points", "utf-8", "\t"),
    "chinese-gbk.csv": ("points", "gbk", ","),
    "semicolon.csv": ("points", "utf-8-sig", ";"),
    "long.csv": ("points", "utf-8", ","),
    "incidents.csv": ("points", "utf-8", ","),
    "ports.csv": ("reserves", "utf-8-sig", ","),
}


def text_of(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


RESAVED = {
    "semicolons": lambda rows: text_of(rows, ";"),
    "bars": lambda rows: text_of(rows, "|"),
    "declared separator": lambda rows: "sep=^\n" + text_of(rows, "^"),
    "utf-16": lambda rows: text_of(rows, "\t").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text_of(rows, "\t").encode("utf-16-be"),
    "gb18030": lambda rows: text_of(rows).encode("gb18030"),
    "all quoted, old Mac lines": lambda rows: text_of(rows, quoting=csv.QUOTE_ALL, lineterminator="\r"),
    "capitals": lambda rows: text_of([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "spaces": lambda rows: text_of([[f" {cell}\xa0" for cell in row] for row in rows]),
    "title and total": lambda rows: text_of([["Ports; points, 2024"], [], *rows, [], ["Total", "", "99"]]),
    "footnote": lambda rows: text_of([*rows, ["Source: the harbour office"]]),
    "header repeated": lambda rows: text_of([*rows[:2], rows[0], *rows[2:]]),
    "columns reversed": lambda rows: text_of([row[::-1] for row in rows]),
    "a hundred other columns": lambda rows: text_of([[*(f"extra {n}" for n in range(100)), *row] for row in rows]),
    "workbook": lambda rows: workbook({"Read me": [["About this list"]], "List": [["Title"], [], *rows]}),
}


def test_the_papers_ports(read):
    reserves = sites(read(sample("table-a1.tsv"), "reserves"))
    assert [reserve.build_cost for reserve in reserves] == [200_000, 180_000, 200_000, 200_000, 180_000, 200_000]
    weifang = reserves[4]
    assert (weifang.name, weifang.lon, weifang.lat) == ("Weifang", pytest.approx(120.318056), pytest.approx(36.066667))


def test_the_papers_points_are_those_of_the_bohai_case(read):
    reading, expected = read(sample("table-a2.tsv")), case("bohai").points
    assert places(reading) == [(point.id, point.lon, point.lat) for point in expected]
    assert [demands(point) for point in reading.sites] == [
        [demand for demand in demands(point) if demand[0] == 1] for point in expected
    ]
    assert "Line 32 (id “31”): “118°31′860″” was read as 118°31.86′E" in notices(reading)


def test_chinese_in_gbk(read):
    reading = read(sample("chinese-gbk.csv"))
    assert places(reading) == [("1", 119.228333, 38.871667), ("2", 120.5, 38.75)]
    assert [point.name for point in reading.sites] == ["甲", "乙"]
    assert demands(reading.sites[0]) == [(1, 6, 2, 8)]
    assert reading.findings.questions["encoding"].assumed == "gb18030"


def test_semicolons_keep_ids_as_typed(read):
    assert {point.id: demands(point) for point in sites(read(sample("semicolon.csv")))} == {
        "2003_0001": [(1, 6, 1.5, 8), (2, 4.5, 4, 12)],
        "007": [(1, 3, 2, 8)],
    }


def test_one_row_a_delivery(read):
    assert {point.id: demands(point) for point in sites(read(sample("long.csv")))} == {
        "A": [(1, 5, 2, 8), (2, 7, 4, 12)],
        "B": [(3, 2, 6, 16)],
    }


def test_incidents_get_stated_default_demands(read):
    reading = read(sample("incidents.csv"))
    assert places(reading) == [("K1", 120.925, 38.625), ("K2", 118.6, 38.916667), ("K3", 118.6, 38.916667)]
    assert demands(reading.sites[0]) == [(1, 5, 2, 8)]
    assert "default: 5 units" in notices(reading) and "expected at 2 h, latest at 8 h" in notices(reading)


def test_ports_take_their_main_name_and_a_stated_cost(read):
    reading = read(sample("ports.csv"), "reserves")
    assert [(port.name, port.build_cost) for port in sites(reading)] == [("North Quay", 2e5), ("East Quay", 2e5)]
    assert "default is used: 200,000" in notices(reading)


def test_every_bad_row_is_listed_with_its_cause(read):
    reading = read(sample("bad-rows.csv"))
    causes = {3: "swapped", 4: "no position", 6: "decimal point", 7: "not a number", 8: "different place"}
    assert [row.line for row in reading.findings.bad_rows] == list(causes)
    assert all(causes[line] in cause for line, cause in reading.findings.bad_rows)
    assert [point.id for point in reading.sites] == ["1", "4", "7"]
    assert "171°24′E (38.7, 171.4) is far from the rest" in notices(reading)


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.parametrize("name", SAMPLES)
def test_saved_another_way_it_reads_the_same(read, name, way):
    kind, encoding, delimiter = SAMPLES[name]
    rows = list(csv.reader(io.StringIO(sample(name).decode(encoding)), delimiter=delimiter))
    rows = [row for row in rows if sum(map(bool, row)) > 1]
    assert sites(read(RESAVED[way](rows), kind)) == sites(read(sample(name), kind))

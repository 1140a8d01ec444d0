"""Cutting a long list down: conditions, dates, areas and gathering."""

from datetime import datetime

import numpy as np
import pytest

from geodata.sphere import arc_nm, vectors_of
from geodata.tables.area import FilterArea, box_in
from geodata.tables.dates import moment_in
from geodata.tables.gathering import gathered
from memd_core.errors import InputError
from memd_core.scenario import Point
from tests.geodata.tables.readings import fault, notices
from tests.support import FIXTURES

FILTER = (FIXTURES / "faults" / "filter.csv").read_bytes()


def column(*cells, header="x"):
    """A table of points A, B, C… with these cells in one more column."""
    rows = [f'{chr(65 + place)},38.{place},120,"{cell}"' for place, cell in enumerate(cells)]
    return "\n".join([f"id,lat,lon,{header}", *rows])


def ids(reading):
    assert reading.refusal is None, reading.refusal
    return "".join(site.id for site in reading.sites)


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("lon<-100", "B"),
        ("year=2023", "A"),
        ("date>=2023-01-01", "A"),
        ("sea~gulf of mexico", "A"),
        ("YEAR != 2023", "B"),
        ("date=2019-02-14", "B"),
        ("date<=2019", "B"),
        ("date>2023-08", "A"),
        ("date<01-02-2023", "B"),
        ("4=north pacific ocean", "B"),
    ],
)
def test_each_operator(read, condition, kept):
    assert ids(read(FILTER, where=[condition])) == kept


@pytest.mark.parametrize(
    ("cells", "where", "kept"),
    [
        (["Oil", "Gas", "oil", "Ore"], ["x=oil", "x=Gas"], "ABC"),
        (["Oil", "Gas", "", "Ore"], ["x!=oil", "x!=Gas"], "CD"),
        (["Oil", ""], ["x="], "B"),
        (["9", "10", "1,200", ""], ["x>9", "x<=1200"], "BC"),
        (["1,5", "1.200", "-2,25"], ["x<2"], "AC"),
        (["007", "7", "7.0"], ["x=7"], "BC"),
        (["007", "7"], ["x=007"], "A"),
        (["9007199254740993", "9007199254740992"], ["x=9007199254740993"], "A"),
        (["<5", "a=b"], ["x=<5", "x=a=b"], "AB"),
        (["2022-12-31 23:59", "2023-01-01T00:00:00Z"], ["x<=2022-12-31"], "A"),
        (["1 Sep 2023", "March 3, 2021", "02-Jan-22", "2022年5月6日"], ["x>=2022"], "ACD"),
        (["12/31/2021 11:00 PM", "1/2/2022 1:00 AM", "2/1/2022"], ["x=2022-01"], "B"),
        (["20211231", "20220101"], ["x>=2022-01-01"], "B"),
        (["202112312330", "202201011000"], ["x>=2022"], "B"),
        (["44561", "44562", "2021"], ["x>=2022"], "AB"),
    ],
)
def test_cells_compare_as_what_they_are(read, cells, where, kept):
    assert ids(read(column(*cells), where=where)) == kept


@pytest.mark.parametrize(
    ("name", "where", "kept"),
    [
        ("epoch-dates.geojson", ["date>=2022"], "BCD"),
        ("epoch-dates.geojson", ["date>1640995200000"], "CD"),
        ("chinese-times.csv", ["发生时间>=2022-01-01"], "BCD"),
        ("serial-dates.csv", ["date>=2022-01-01", "date<=2022-12-31"], "BC"),
        ("serial-dates.csv", ["date>=2022"], "BCD"),
        ("serial-dates.csv", ["date=2022"], "BC"),
        ("serial-dates.csv", ["date>44562"], "CD"),
    ],
)
def test_dates_written_as_numbers_or_in_chinese_are_dates(read, name, where, kept):
    assert ids(read(fault(name), where=where)) == kept


@pytest.mark.parametrize(
    "cell",
    [
        "2021-12-31T23:30:00.000+08:00",
        "12/31/2021 11:30 PM",
        "Fri Dec 31 23:30:00 UTC 2021",
        "Fri, 31 Dec 2021 23:30:00 GMT",
        "Fri Dec 31 2021 23:30:00 GMT+0800 (China Standard Time)",
        "2021年12月31日23时30分",
        "2021年12月31日 星期五 晚上11点30分0秒",
        "2021/12/31 下午11:30",
        "202112312330",
        "20211231T233000Z",
        "44561.9791666667",
        "1640993400",
        "1640993400000.0",
    ],
)
def test_one_moment_in_many_spellings(cell):
    assert moment_in(cell, "month-first") == datetime(2021, 12, 31, 23, 30)


@pytest.mark.parametrize("cell", ["2021-02-30", "2021-12-31 25:00", "2021-12-31 23:75", "23:30", "soon"])
def test_what_is_no_date(cell):
    assert moment_in(cell, "day-first") is None


@pytest.mark.parametrize("condition", ["date>=1994", "date=1995"])
def test_rows_with_a_blank_date_are_counted(read, condition):
    reading = read(column("1995-03-01", "", "1990-01-01", "n/a", header="date"), where=[condition])
    assert ids(reading) == "A" and "nothing under “date” were left out: 2 (lines 3, 5)" in notices(reading)


def test_rows_that_lost_their_minus_are_left_out_with_a_notice(read):
    reading = read(fault("lost-minus.csv"), within=box_in("-125,46,-122,49"))
    assert ids(reading) == "ACE" and "longitudes were west were left out: 3 (lines 3, 5, 7)" in notices(reading)
    assert "latitudes were south" in notices(read("id,lat,lon\nA,-33,151\nB,34,151", within=box_in("150,-35,152,-32")))
    world = "".join(f"P{lon},47,{lon}\n" for lon in range(-179, 180))
    assert "would be inside" not in notices(read(f"id,lat,lon\n{world}", within=box_in("-125,46,-122,49")))


def test_a_header_may_hold_an_operator(read):
    assert ids(read(column("Yes", "No", header="Depth > 10 m"), where=["Depth > 10 m=Yes"])) == "A"


def test_cells_that_cannot_be_compared_are_counted(read):
    reading = read(column("5", "unknown", "7"), where=["x>1"])
    assert ids(reading) == "AC" and any("“unknown” on line 3" in each for each in reading.findings.notices)


def test_the_order_of_dates_is_settled_by_rows_that_are_not_kept(read):
    assert ids(read(column("01-02-2023", "02-01-2023", "13-01-2020"), where=["id!=C", "x>=2023-02-01"])) == "A"
    assert ids(read(column("01-02-2023", "02-01-2023", "01-13-2020"), where=["id!=C", "x>=2023-02-01"])) == "B"


@pytest.mark.parametrize("others", [[], ["13-01-2020", "01-13-2020"]])
def test_an_order_that_cannot_be_told_is_asked_if_it_matters(read, others):
    table = column("01-02-2023", "02-01-2023", *others)
    doubtful = read(table, where=["x>=2023-02-01"])
    assert (doubtful.remedy, doubtful.sites) == ("dates", ()) and "dates" in doubtful.findings.questions
    assert ids(read(table, where=["x>=2023-02-01"], dates="month-first")) == "B"
    assert ids(read(table, where=["x>=2023-01-01"])) == "AB"


@pytest.mark.parametrize(
    ("where", "hint"),
    [
        (["sea=gulf of mexico"], "nearest values are: “Gulf of Mexico; North"),
        (["sea~golf of mexico"], "nearest values are: “Gulf of Mexico; North"),
        (["date>2024"], "from “14-02-2019” to “01-09-2023”"),
        (["year=2023", "lon<-100"], "other conditions (1 do)"),
        (["sea>gulf"], "compares numbers or dates"),
        (["date>soon"], "Write it as 2023-12-31"),
    ],
)
def test_a_miss_says_what_is_there(read, where, hint):
    assert hint in read(FILTER, where=where).refusal


@pytest.mark.parametrize(
    ("box", "kept"),
    [("170,-20,-170,-10", "ABD"), ("170,-20,190,-10", "ABD"), ("-170,-20,170,-10", "C"), ("-180,-17,-175,0", "BD")],
)
def test_a_box_may_cross_180_and_holds_its_edge(read, box, kept):
    assert ids(read("id,lat,lon\nA,-17,178\nB,-17,-175\nC,-17,0.5\nD,-17,180", within=box_in(box))) == kept


@pytest.mark.parametrize("box", ["1,2,3", "18,-98,31,-81", "-98,31,-81,18", "5,0,5,1", "-500,0,5,1"])
def test_a_box_that_is_none_is_refused(box):
    with pytest.raises(InputError):
        box_in(box)


def test_an_outline_drawn_on_another_turn_of_the_globe():
    triangle = FilterArea.of_outline([(530, -20), (550, -20), (550, 0)])
    assert triangle.holds(np.array([(-172, -10), (172, -10), (np.nan, np.nan)])).tolist() == [True, False, False]


def test_rows_that_are_filtered_out_are_not_counted_judged_or_remarked_on(read):
    far = "".join(f"far,10°01′860″N,{place / 100},bad\n" for place in range(7_000))
    reading = read(f"id,lat,lon,units\n{far}none,,,1\nA,38,120,5", within=box_in("119,37,121,39"))
    assert ids(reading) == "A" and not reading.bad_rows
    said = " ".join(reading.findings.all_notices())
    assert "line 7002" in said and "minutes" not in said


def test_gathering_keeps_every_point_near_a_centre_and_all_of_the_weight():
    random = np.random.default_rng(1)
    places = np.column_stack([(random.normal(180, 0.6, 400) + 180) % 360 - 180, random.normal(-17, 0.6, 400)])
    points = [
        Point(id=str(n), lon=lon, lat=lat, demands=[{"level": 1, "units": n + 1, "expected_h": 1, "latest_h": 2}])
        for n, (lon, lat) in enumerate(places.tolist())
    ]
    centres = gathered(points, 20)
    at = vectors_of([(centre.lon, centre.lat) for centre in centres])
    assert 5 < len(centres) < 100 and sum(centre.weight for centre in centres) == 400
    assert all(centre.changed(weight=1) == points[int(centre.id)] for centre in centres)
    assert arc_nm(vectors_of(places)[:, None], at[None]).min(axis=1).max() <= 20
    assert np.sort(arc_nm(at[:, None], at[None]), axis=1)[:, 1].min() > 20
    assert sum(centre.weight for centre in gathered(centres, 60)) == 400


def test_a_point_with_no_demand_does_not_hide_one_that_has():
    due = [{"level": 1, "units": 5, "expected_h": 1, "latest_h": 2}]
    points = [Point(id="idle", lon=0, lat=0, demands=()), Point(id="due", lon=0.01, lat=0, demands=due)]
    assert [(centre.id, centre.weight) for centre in gathered(points, 5)] == [("due", 2)]


def test_a_list_that_is_too_long_names_a_column_to_keep_rows_by(read):
    rows = "".join(f"P{number},50,{number / 10},{'Small' if number % 5 else 'Large'}\n" for number in range(250))
    reading = read(f"name,lat,lon,Harbor Size\n{rows}", "reserves")
    assert "kept by “Harbor Size”: “Small” (200), “Large” (50)." in notices(reading)

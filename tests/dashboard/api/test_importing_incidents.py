"""A record of accidents, as real lists give it, to a scenario that can be replayed."""

from datetime import datetime

import geopandas
import pandas as pd
import pytest

from dashboard import api
from dashboard.page.views.data.incidents import need_cells, needs_in
from dashboard.page.views.data.upload import Upload
from dashboard.reports import summary
from geodata.tables import reading
from memd_core.assumptions import DATED_POINTS, assumptions_of
from memd_core.errors import InputError

GULF = (-98, 26, -93, 30.5)
RECORD = """No,Date,Time,Lat,Lon,Accident type,Amount (m3),Wind speed (kn),Cargo
a,13/02/2020,3:20:00 PM,28.5,-94.5,Oil,1500,12,crude
b,01/03/2020,14.30 LT,28.6,-94.4,Fire,,,crude
c,02/03/2021,n.i.,28.7,-94.3,Oil,unknown,n/a,diesel
ashore,03/03/2021,0930,30.4,-97.7,Oil,3,,diesel
"""
NEEDS = """when,level,units,expected_h,latest_h
,1,4,2,8
Amount (m3)>=1000,1,10,2,8
kind=Fire,1,0,2,8
cargo=crude,2,40,,36
"""


@pytest.fixture
def run(tmp_path):
    """Imports, with any table given as text. Gives the scenario and all that was said."""

    def run(**given):
        for key in given.keys() & {"incidents", "needs", "points"}:
            if isinstance(given[key], str):
                (tmp_path / f"{key}.csv").write_text(given[key], encoding="utf-8")
                given[key] = tmp_path / f"{key}.csv"
        said = []
        return api.import_scenario(**given, on_notice=said.append), "\n".join(said)

    return run


def test_a_record_keeps_its_hours_kinds_and_sizes_and_gets_an_assumed_demand(run):
    scenario, said = run(incidents=RECORD)
    assert [(each.id, str(each.time), each.kind, each.size, each.wind_kn) for each in scenario.incidents] == [
        ("a", "2020-02-13 15:20:00", "Oil", 1500, 12),
        ("b", "2020-03-01 14:30:00", "Fire", None, None),
        ("c", "2021-03-02 00:00:00", "Oil", None, None),
        ("ashore", "2021-03-03 09:30:00", "Oil", 3, None),
    ]
    assert scenario.incident_list.size_unit == "m³"
    assert scenario.incidents.units.tolist() == [5] * 4
    assert ("incidents.units", 4) in {(each.key, each.rows) for each in assumptions_of(scenario)}
    assert not scenario.points and "Removed 40 points of Bohai Sea" in said


def test_the_last_need_that_holds_applies_and_ports_come_from_the_bundled_list(run):
    scenario, said = run(incidents=RECORD, needs=NEEDS, ports="large", within=GULF, where="incidents:No!=ashore")
    demands = [[(due.level, due.units) for due in each.demands] for each in scenario.incidents]
    assert demands == [[(1, 10), (2, 40)], [(2, 40)], [(1, 4)]]
    assert [need.when for need in scenario.incident_list.needs] == ["", "size>=1000", "kind=Fire", "cargo=crude"]
    assert scenario.incident_list.filters == ("No!=ashore", "inside -98, 26, -93, 30.5")
    assert "“cargo=crude” applies to 2 incidents" in said and "World Port Index" in said
    assert "Galveston" in [each.name for each in scenario.reserves]
    assert not any(each.key.startswith("incidents.") for each in scenario.assumed)


def test_a_year_alone_is_a_bad_row_unless_it_is_spread_and_a_wrong_date_always_is(run):
    rows = "id,date,Jahr der Meldung,lat,lon\n" + "".join(f"{n},,2004,38.5,120\n" for n in range(9))
    rows += "own,2007,2004,38.5,120\nwrong,2004-02-30,2004,38.5,120\n"
    with pytest.raises(InputError, match="time=spread"):
        run(incidents=rows)
    scenario, said = run(incidents=rows, defaults={"time": "spread"}, skip_bad_rows=True)
    assert scenario.incidents.years.tolist() == [2004] * 9 + [2007]
    assert len(set(scenario.incidents.months)) > 3 and "“2004-02-30” is not a date" in said
    again, _ = run(incidents=rows, defaults="incidents:time=spread", where="id=7")
    assert again.incidents[0] == scenario.incidents[7]
    assert len(scenario.points) == 40


def test_frames_give_a_levels_tiers_in_rows_of_one_id(run):
    frame = pd.DataFrame(
        {"id": "x", "level": 1, "units": [5, 9], "latest_h": [12, 36], "time": datetime(2020, 1, 2, 3)}
    )
    placed = geopandas.GeoDataFrame(frame, geometry=geopandas.points_from_xy([120] * 2, [38.5] * 2), crs=4326)
    (incident,) = run(incidents=placed.to_crs(3857))[0].incidents
    assert (incident.time, round(incident.lon, 6)) == (datetime(2020, 1, 2, 3), 120)
    assert [(due.units, due.latest_h) for due in incident.demands] == [(5, 12), (9, 36)]


def test_needs_alone_change_the_bases_own_and_its_design_spills_outlast_a_new_record(run):
    gulf = api.load_scenario("gulf")
    spill = gulf.incidents[0].changed(id="worst", time=None)
    gulf = gulf.changed(incidents=[*gulf.incidents, spill])
    needs = pd.DataFrame({"when": [None, "time>=2000"], "level": 2, "units": [1, 2], "latest_h": 9})
    changed, _ = run(base=gulf, needs=needs)
    assert changed.incidents.units[:-1].tolist() == [1 + (year >= 2000) for year in gulf.incidents.years[:-1]]
    assert changed.incidents[-1] == run(base=gulf, incidents=RECORD)[0].incidents[0] == spill
    assert not run(base=gulf, points="lat,lon\n38.5,120\n")[0].incidents
    assert needs_in(need_cells(gulf.incident_list.needs, gulf), gulf) == (gulf.incident_list.needs, [])


def test_a_dated_list_is_a_history_on_the_page_and_has_a_notice_as_points(run):
    one_week = "id,date,lat,lon\na,2020-01-01,38.5,120\nb,2020-01-05,38.6,120\n"
    longer = one_week.replace("01-05", "02-05")
    assert [Upload("list.csv", text.encode()).kinds for text in (one_week, longer)] == [("points",), ("incidents",)]
    assert ["served at once" in run(points=text)[1] for text in (one_week, longer)] == [False, True]
    dated = run(points=longer)[0]
    assert "overstated" in summary.term_sentences(api.solve(dated, effort=0.01, workers=1))[0]
    assert DATED_POINTS not in {each.key for each in assumptions_of(dated)}
    assert DATED_POINTS not in {each.key for each in run(base=dated, points=one_week)[0].assumed}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"incidents": "id,lat,lon\na,38.5,120\n"}, "no column of dates"),
        ({"incidents": RECORD.replace("13/02", "12/02")}, "--dates day-first"),
        ({"incidents": RECORD.replace("01/03/2020", "")}, "line 3: no date is given"),
        ({"incidents": RECORD + RECORD.replace("a,", "e,").partition("\n")[2] * 2}, "the limit is 5 incidents"),
        ({"incidents": RECORD, "needs": NEEDS.replace("cargo=", "flag=")}, "there is no column “flag”"),
        ({"incidents": RECORD, "needs": NEEDS.replace(",40,", ",many,")}, "line 5: units “many” is not a number"),
        ({"incidents": RECORD, "needs": NEEDS.replace(",40,", ",4e8,")}, "sorties"),
        ({"incidents": RECORD, "ports": "large"}, "--within"),
        ({"ports": "huge", "within": GULF}, "not a harbour size"),
        ({"needs": NEEDS}, "no incidents"),
        ({"points": RECORD, "defaults": "time=spread"}, "no table of incidents"),
    ],
)
def test_bad_input_is_named(run, monkeypatch, given, cause):
    monkeypatch.setitem(reading._LIMITS, "incidents", 5)
    with pytest.raises(InputError, match=cause):
        run(**given)

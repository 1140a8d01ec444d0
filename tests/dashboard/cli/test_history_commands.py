import json

import docx
import geopandas as gpd
import openpyxl
import pytest

from dashboard import api
from tests.support import FIXTURES, case

HISTORY = FIXTURES / "history"
SPILL, HOLDINGS = HISTORY / "design-spill.json", HISTORY / "size-holdings.json"
QUICK = ("--effort", 0.1)


def text_of(path):
    document = docx.Document(path)
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    return "\n".join([*(each.text for each in document.paragraphs), *cells])


def test_replay_answers_and_writes_its_files(memd, tmp_path):
    files = [tmp_path / f"replay.{ending}" for ending in ("xlsx", "geojson", "svg", "json")]
    outputs = [part for path in files for part in ("-o", path)]
    outcome = memd("replay", SPILL, "--set", "incidents.I1.name==1+1", *outputs)
    assert outcome.code == 0, outcome.err
    assert outcome.out.startswith("This network would have served 44% of 9 incidents on time, 2023 to 2024.")
    data = json.loads(files[3].read_text())
    assert data == json.loads(memd("replay", SPILL, "--json").out)
    book, features = openpyxl.load_workbook(files[0]), gpd.read_file(files[1])
    assert book["Sorties"].max_row - 1 == sum(len(each["sorties"]) for each in data["each"])
    assert (book["Incidents"]["B2"].value, book["Incidents"]["B2"].data_type) == ("=1+1", "s")
    incidents = features[features["kind"] == "incident"]
    assert incidents["cause"].fillna("").tolist() == [each["cause"] or "" for each in data["each"]]
    assert features[features["kind"] == "reserve"]["stock_2"].tolist() == [60, 30]


def test_replay_takes_the_network_of_a_plan_and_obeys_settings_on_it(memd, tmp_path):
    spill = {
        "id": "S",
        "lon": 120.5,
        "lat": 39.0,
        "demands": [{"level": 1, "units": 5, "expected_h": 9, "latest_h": 12}],
    }
    plan = api.solve(case("bohai", {"incidents": [spill]}), effort=0.02, workers=1)
    api.save(plan, tmp_path / "plan.json")
    (found,) = json.loads(memd("replay", tmp_path / "plan.json", "--json").out)["each"]
    assert found["on_time"] and {each["reserve"] for each in found["sorties"]} <= set(plan.open_reserves)
    emptied = [part for each in plan.open_reserves for part in ("--set", f"reserves.{each}.stocks.1=0")]
    assert "Stock holds it back" in memd("replay", tmp_path / "plan.json", *emptied).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("replay", SPILL, "--from", "soon"), "--from: must be a date such as"),
        (("replay", SPILL, "--from", "2024-01-02", "--until", "2024-01-01"), "The period is empty"),
        (("replay", SPILL, "-o", "replay.docx"), "the name must end in one of"),
        (("replay", SPILL, "-o", SPILL), str(SPILL)),
        (("replay", "bohai"), "There is no incident"),
        (("size", HOLDINGS, "--target", 0.5, "--budget", 9), "but not both"),
        (("size", HOLDINGS, "--seconds", 1, "--effort", 2), "Give only one"),
        (("size", HOLDINGS, "-o", HOLDINGS), str(HOLDINGS)),
    ],
)
def test_bad_input_is_refused(memd, arguments, message):
    outcome = memd(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_size_writes_a_scenario_that_replay_confirms_and_a_report_with_the_same_figures(memd, tmp_path):
    files = [tmp_path / f"sized.{ending}" for ending in ("json", "docx", "xlsx")]
    outputs = [part for path in files for part in ("-o", path)]
    outcome = memd("size", HOLDINGS, "--target", 0.8, "--until", "2024-01-02", *QUICK, "--json", *outputs)
    assert outcome.code == 0, outcome.err
    found = json.loads(outcome.out)
    earlier, later = (
        json.loads(memd("replay", files[0], flag, "2024-01-02", "--json").out) for flag in ("--until", "--from")
    )
    assert found["on_time"] == earlier["on_time"] >= 0.8
    assert found["tested"] == {"incidents": later["incidents"], "on_time": later["on_time"]}
    assert found["scenario"] == json.loads(files[0].read_text())
    assert found["today"]["on_time"] < found["on_time"]
    report = text_of(files[1])
    assert f"for {found['investment']:,.0f} CNY." in report
    assert "The record is too short" in report
    bill = list(openpyxl.load_workbook(files[2])["Prices"].values)
    assert sum(row[-1] for row in bill[1:-1]) == bill[-1][-1] == found["investment"]


def test_size_exits_with_3_and_writes_nothing_when_no_network_will_do(memd, tmp_path):
    outcome = memd("size", HOLDINGS, "--set", "incidents.I3.lon=130", *QUICK, "-o", tmp_path / "sized.json")
    assert outcome.code == 3
    assert "No network can serve 95% of the incidents on time. None can serve more than 87.5%." in outcome.out
    assert "too big for its limits: I3." in outcome.out
    assert not list(tmp_path.iterdir())


def test_the_api_gives_tables_and_a_report_in_chinese(tmp_path):
    sized = api.size(case("history/size-design"), target=0.7, effort=0.1)
    assert sized.reserves["investment"].sum() == sized.investment == sized.options["investment"].iloc[-1]
    replayed = api.replay(sized.scenario)
    assert replayed.on_time == sized.on_time
    assert replayed.each.crs == "EPSG:4326"
    assert replayed.each["sorties"].sum() == len(replayed.each_sortie)
    assert replayed.by_year["incidents"].sum() == replayed.to_dict()["incidents"]
    sized.save(tmp_path / "report.docx", language="zh")
    assert "届时各起设计溢油都能按时保障" in text_of(tmp_path / "report.docx")

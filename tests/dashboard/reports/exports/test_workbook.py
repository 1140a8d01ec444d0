import io

import openpyxl
import pandas as pd
import pytest

from dashboard import api
from dashboard.api.exporting import file_bytes
from dashboard.reports.exports.inputs import settings_of
from dashboard.reports.summary import COST_LABELS
from memd_core.settings import with_settings
from tests.dashboard.reports.exports.plans import (
    AWKWARD_NAMES,
    awkward_plan,
    bohai_plan,
    fleet_plan,
    greedy_plan,
    idle_plan,
    own_case,
    short_plan,
)


def sheets_of(plan, studies=()):
    return pd.read_excel(
        io.BytesIO(file_bytes(plan, "xlsx", studies=studies)), sheet_name=None, dtype=object, engine="openpyxl"
    )


def test_the_figures_read_back_as_the_plans_own_numbers():
    plan = bohai_plan()
    sheets = sheets_of(plan)
    stops = [(ship, stop) for ship, route in enumerate(plan.routes, start=1) for stop in route.stops]
    deliveries = sheets["Deliveries"]

    assert dict(sheets["Costs"].set_index("Cost")["Amount (CNY)"]) == {COST_LABELS[k]: v for k, v in plan.costs}
    assert list(sheets["Ships"]["Distance (nm)"]) == [route.distance_nm for route in plan.routes]
    assert deliveries[["Ship", "Point id", "Level", "Load (units)", "Planned arrival (h)"]].to_numpy().tolist() == [
        [ship, stop.point, stop.level, stop.units, stop.arrival_h] for ship, stop in stops
    ]
    windows = {(p.id, d.level): [d.expected_h, d.latest_h] for p in plan.scenario.points for d in p.demands}
    assert deliveries[["Expected (h)", "Deadline (h)"]].to_numpy().tolist() == [
        windows[stop.point, stop.level] for _, stop in stops
    ]
    first_stops = deliveries[deliveries["Call"] == 1]
    assert list(first_stops["Arrival at full delay (h)"]) == pytest.approx(
        list(1.2 * first_stops["Planned arrival (h)"])
    )
    items = dict(sheets["Summary"].to_numpy())
    assert (items["Total (CNY)"], items["Ships"], items["Seed"]) == (plan.costs.total, len(plan.routes), 7)


def test_the_inputs_are_all_there():
    optional = {"fleet.ready_h": 1, "fleet.count": 9, "fleet.range_nm": 400, "fleet.price": 5, "fleet.max_wind_kn": 30}
    scenario = with_settings(bohai_plan().scenario, optional | {"sea_state.month": 1, "policy.largest_load": 20})
    sheets = sheets_of(bohai_plan())
    sections = ("fleet", "penalty", "sea_state", "uncertainty", "policy")

    every_setting = {f"{section}.{field}" for section in sections for field, _ in getattr(scenario, section)}
    assert {setting.key for setting in settings_of(scenario)} == every_setting - {"fleet.name"} | {"distance.mode"}
    assert sheets["Inputs"].set_index("Setting")["Value"]["Sailing delay δ (%)"] == 20
    assert list(sheets["Reserves"]["Build cost (CNY)"]) == [reserve.build_cost for reserve in scenario.reserves]
    assert sheets["Points"][["Units 1", "Units 2", "Units 3"]].sum().sum() == 621


def test_the_stock_adds_up_to_the_demand_and_one_class_has_no_columns():
    sheets = sheets_of(bohai_plan())
    stock = sheets["Stock"]

    assert stock["In all, nominal (units)"].sum() == 621
    assert (stock["Level 1, worst case (units)"] > stock["Level 1, nominal (units)"]).all()
    assert not {"Craft", "Classes", "Left out"} & set(sheets)
    assert not {"Class", "Leaves (h)", "Flies"} & {*sheets["Ships"], *sheets["Deliveries"]}


def test_classes_are_on_the_ships_beside_the_stock_and_among_the_inputs():
    sheets = sheets_of(fleet_plan())

    assert sheets["Ships"][["Class", "Leaves (h)", "Flies"]].to_numpy().tolist() == [
        ["快艇", 0.25, "No"],
        ["直升机", 0, "Yes"],
        ["Standard ship", 1.5, "No"],
    ]
    assert sheets["Stock"][["Standard ship", "快艇", "直升机"]].to_numpy().tolist() == [[0, 1, 1], [1, 0, 0]]
    assert list(sheets["Craft"]["Left idle"])[1:] == [2, 0]
    assert list(sheets["Classes"]["Speed (kn)"]) == [25, 35, 120]


def test_what_is_left_out_has_a_sheet_with_its_reason():
    sheets = sheets_of(short_plan())

    assert list(sheets["Left out"]["Reason"]) == [each.reason for each in short_plan().unserved]
    assert dict(sheets["Summary"].to_numpy())["Left out (units)"] == 11.5


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("plan_of", [fleet_plan, short_plan])
def test_the_inputs_import_again(plan_of, language, tmp_path):
    scenario, path = plan_of().scenario, tmp_path / "plan.xlsx"
    api.export(plan_of(), path, language=language)

    again = api.import_scenario(points=path, reserves=path, classes=path if scenario.ship_classes else None)

    assert again.sites == scenario.sites
    assert (again.ship_classes, again.fleet) == (scenario.ship_classes, scenario.fleet)


def test_a_scenarios_own_distances_are_among_the_inputs():
    scenario = own_case([("Port", 1, 51)], [("Wreck", 2, 52)], distance={"mode": "matrix", "nm": [[0, 70], [75, 0]]})

    distances = sheets_of(greedy_plan(scenario, ("R1",)))["Distances"]

    assert distances.to_numpy().tolist() == [["Port", 0, 70], ["Wreck", 75, 0]]


def test_no_name_becomes_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(file_bytes(awkward_plan(), "xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]

    assert {cell.data_type for cell in cells} <= {"s", "inlineStr", "n"}
    assert {*AWKWARD_NAMES[:-1], "=秦皇岛 <i>$a$", "001"} <= {cell.value for cell in cells}


def test_a_study_brings_its_table():
    study = api.study(bohai_plan(), "tipping")

    table = sheets_of(bohai_plan(), [study])["1 Tipping points"]

    assert list(table) == list(study.charts[0].table.headers)
    assert list(table.iloc[:, 1]) == [row[1] for row in study.charts[0].table.rows]


def test_a_plan_with_no_routes_keeps_its_headers_and_points():
    sheets = sheets_of(idle_plan())

    assert (len(sheets["Deliveries"]), len(sheets["Points"])) == (0, 3)
    assert "Deadline (h)" in sheets["Deliveries"]

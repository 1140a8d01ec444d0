import io
import json

import pandas as pd
import shapely

from dashboard.api.exporting import file_bytes
from dashboard.api.previews import report_blocks
from dashboard.reports.exports.geojson import feature_collection
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.waters_used import channel_labels, waters_rows, waters_sentence
from geodata.tables.sources.waters_file import waters_in
from memd_core.settings import with_settings
from tests.dashboard.reports.exports.plans import fiji_plan, waters_plan
from tests.dashboard.reports.exports.reading import map_texts, table_with, words_of
from tests.geodata.voyages import box


def ship_through_canal():
    return next(ship for ship, route in enumerate(waters_plan().routes, start=1) if "Kiel Canal" in route.channels)


def test_the_map_names_the_closed_waters_in_force_and_the_channels_used():
    texts = map_texts(waters_plan())

    assert {"冰区", "Kiel Canal", "Closed waters", "Channel"} <= set(texts)
    assert "靶场" not in " ".join(texts)
    assert "Kiel Canal" not in " ".join(map_texts(waters_plan(), Options(ship=3 - ship_through_canal())))


def test_the_orders_name_a_channel_under_the_ship_that_uses_it():
    blocks = report_blocks(waters_plan())
    rows = table_with(blocks, "Calls at").rows
    (by_way,) = [at for at, row in enumerate(rows) if "Kiel Canal (built in" in row[-1]]

    assert rows[by_way - 1][0] == str(ship_through_canal())
    assert "Closed to ships: 冰区." in words_of(blocks)
    assert [row[:3] for row in table_with(blocks, "In force or used").rows[:2]] == [
        ("冰区", "Closed waters", "Yes"),
        ("靶场", "Closed waters", "No"),
    ]


def test_a_planners_own_channel_is_not_called_built_in():
    plan = waters_plan()
    own = plan.scenario.changed(channels=[{"name": "Kiel Canal", "line": [(9.1, 53.9), (10.1, 54.4)]}])

    assert "Kiel Canal" in channel_labels(own, plan.routes)


def test_the_workbook_has_them_among_the_inputs_and_on_the_ships():
    sheets = pd.read_excel(io.BytesIO(file_bytes(waters_plan(), "xlsx")), sheet_name=None, engine="openpyxl")

    assert {"冰区", "靶场", "Kiel Canal"} <= set(sheets["Waters"]["Name"])
    assert "Kiel Canal (built in" in sheets["Ships"]["Channels"][ship_through_canal() - 1]


def test_geojson_has_the_shapes_and_no_route_enters_the_closed_one():
    features = json.loads(file_bytes(waters_plan(), "geojson"))["features"]

    def shapes(kind):
        return [shapely.geometry.shape(each["geometry"]) for each in features if each["properties"]["kind"] == kind]

    (closed,) = shapes("closed_waters")
    assert closed.bounds == (10.3, 54.3, 10.8, 54.62)
    assert not shapely.intersects(closed, shapes("route")).any()
    assert any(each["properties"].get("built_in") for each in features if each["properties"]["name"] == "Kiel Canal")


def test_closed_waters_across_180_are_cut_there_and_have_no_effect_on_great_circles():
    area = {"name": "Swell", "polygon": [(179.5, -17), (179.5, -16.5), (-179.5, -16.5), (-179.5, -17)]}
    direct = fiji_plan().scenario.changed(closed_waters=[area])
    plan = fiji_plan().changed(scenario=with_settings(direct, {"distance.mode": "sea"}))

    parts = shapely.geometry.shape(feature_collection(plan)["features"][-1]["geometry"]).geoms

    assert [(part.area, part.exterior.is_ccw) for part in parts] == [(0.25, True)] * 2
    assert "Swell" in map_texts(plan)
    assert waters_sentence(direct, plan.routes) == ""


def test_holes_pieces_and_months_are_in_the_files():
    shape = {"polygon": box(6, 55, 7, 56), "holes": [box(6.25, 55.25, 6.75, 55.75)], "pieces": [[box(4, 55, 5, 56)]]}
    settings = {"closed_waters": [{"name": "Ice", "months": [12, 1], **shape}], "sea_state.month": 1}
    plan = waters_plan().changed(scenario=with_settings(waters_plan().scenario, settings))

    collection = feature_collection(plan)
    again = waters_in(json.dumps(collection).encode(), "plan.geojson").closed_waters

    assert sorted((len(each.holes), each.months) for each in again) == [(0, (12, 1)), (1, (12, 1))]
    assert collection["bbox"][0] == 4
    assert waters_rows(plan)[0][:3] == ("Ice", "Closed waters, in the months 12; 1", "Yes")

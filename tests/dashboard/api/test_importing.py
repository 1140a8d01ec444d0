import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from dashboard import api
from tests.support import case

BASE = case("bohai")
POINTS = pd.DataFrame(
    {"id": [7, 8, 9], "lon": [120.5, 121.25, 119.75], "lat": [38.5, 38.25, 39.0], "units": [4.0, 0.1, 6.0]}
)
LAYER = gpd.GeoDataFrame(POINTS[["id", "units"]], geometry=gpd.points_from_xy(POINTS.lon, POINTS.lat), crs=4326)
LOCAL_GRID = "+proj=aeqd +lat_0=38 +lon_0=120 +datum=WGS84"


def imported(points, **options):
    return api.import_scenario(points, base=BASE, **options)


def rows(scenario):
    return [(each.id, round(each.lon, 6), round(each.lat, 6), each.units) for each in scenario.points]


@pytest.mark.parametrize(
    "frame",
    [
        POINTS,
        POINTS.set_index("id"),
        POINTS.astype("float32"),
        POINTS.convert_dtypes(),
        POINTS.astype(str),
        POINTS.iloc[::-1].set_axis([5, 5, 5]).iloc[::-1],
        pd.DataFrame(LAYER),
        LAYER,
        LAYER.rename_geometry("where").to_crs(3857),
        LAYER.to_crs(4549),  # Its own axes run north, then east.
        LAYER.to_crs(LOCAL_GRID),
        LAYER.assign(lon=0.0, lat=1.0).to_crs(32651),
        gpd.GeoDataFrame(POINTS),
    ],
)
def test_any_frame_gives_what_its_file_would(frame, tmp_path, capsys):
    POINTS.to_csv(tmp_path / "points.csv", index=False)
    expected = [("7", 120.5, 38.5, 4), ("8", 121.25, 38.25, 0.1), ("9", 119.75, 39, 6)]
    assert rows(imported(frame)) == rows(imported(tmp_path / "points.csv")) == expected
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    "area",
    [
        (120, 38, 122, 38.4),
        np.array([120, 38, 122, 38.4]),
        "120,38,122,38.4",
        shapely.box(120, 38, 122, 38.4),
        gpd.GeoDataFrame(geometry=[shapely.box(120, 38, 122, 38.4), None], crs=4326).to_crs(32651),
    ],
)
def test_an_area_in_any_form_keeps_the_rows_inside(area):
    assert [point.id for point in imported(POINTS, within=area).points] == ["8"]


def test_the_keywords_are_obeyed_and_what_was_assumed_is_told():
    frame = POINTS.rename(columns={"units": "Q"}).assign(
        day=pd.to_datetime(["2021-05-01", "2023-01-02", "2023-03-04"]), latest=pd.to_timedelta([60, 150, None], "min")
    )
    heard = []
    scenario = imported(
        frame,
        where="day>=2022-01-01",
        columns={"points:units": "Q"},
        defaults={"latest_h": np.int64(9)},
        settings={"fleet.capacity": np.int64(7)},
        on_notice=heard.append,
    )
    assert [(point.units, point.demands[0].latest_h) for point in scenario.points] == [(0.1, 2.5), (6, 9)]
    assert (scenario.name, scenario.fleet.capacity) == ("Imported case", 7)
    assert "points: 2 of the 3 rows were kept." in heard
    assert any("Assumed, not given" in line for line in heard)


def test_classes_come_from_a_table_too():
    tugs = pd.DataFrame(
        [{"id": "tug", "capacity": 9, "speed_kn": 12, "dispatch_cost": 5, "cost_per_nm": 1, "count": 2}]
    )
    scenario = api.import_scenario(classes=tugs, base=BASE)
    assert [(each.id, each.count) for each in scenario.ship_classes] == [("tug", 2)]
    assert (scenario.name, scenario.points) == (BASE.name, BASE.points)


def test_a_bad_row_is_named_and_the_traceback_gives_the_keyword_that_skips_it():
    frame = POINTS.assign(lat=[38.5, np.nan, 39.0])
    with pytest.raises(api.InputError, match=r"points: row 2.*latitude is missing") as error:
        imported(frame)
    assert error.value.__notes__ == ["In Python, --skip-bad-rows is the keyword skip_bad_rows."]
    assert [point.id for point in imported(frame, skip_bad_rows=True).points] == ["7", "9"]


@pytest.mark.parametrize(
    ("points", "options", "cause"),
    [
        (None, {}, "nothing to import"),
        ([1, 2], {}, "points: must be a path, a DataFrame or a GeoDataFrame, but is a list"),
        (POINTS.iloc[:0], {}, "no rows"),
        (pd.DataFrame(), {}, "no rows"),
        (POINTS.set_axis(["id", "lon", "lat", "lat"], axis=1), {}, "2 columns are named 'lat'"),
        (LAYER.to_crs(32651).set_crs(None, allow_override=True), {}, "row 1"),
        (POINTS, {"within": LAYER}, "holds no polygon"),
        (POINTS, {"within": (1, 2, 3)}, "four numbers"),
        (POINTS, {"within": 5}, "must be a box"),
        (POINTS, {"gather": -1}, "0 or more"),
    ],
)
def test_bad_input_is_an_input_error(points, options, cause):
    with pytest.raises(api.InputError, match=cause):
        imported(points, **options)


def test_a_question_about_a_column_is_told_or_logged_and_its_answers_work(caplog):
    frame = POINTS.assign(**{"Time limit (min)": 180})
    heard = []
    assert imported(frame, on_notice=heard.append) == imported(frame)
    (question,) = caplog.messages
    assert question.startswith("Question: points: “Time limit (min)” was not read.") and question in heard
    answered = [imported(frame, columns=answer) for answer in re.findall('--column "(.*?)"', question)]
    assert [each.points[0].demands[0].latest_h for each in answered] == [3, 8]
    assert caplog.messages == [question]
    imported(POINTS.assign(**{'"Hard" limit': 6}))
    assert '--column "points:latest_h=5"' in caplog.messages[-1]

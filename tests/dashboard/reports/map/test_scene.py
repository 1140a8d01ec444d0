import json
import re

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from dashboard import api
from dashboard.page.map.events import Inbox
from dashboard.page.map.online import BaseMap
from dashboard.reports.map.base import Sync
from dashboard.reports.map.land import land_of, window_round
from dashboard.reports.map.scene import frame_of, scene_of
from memd_core.model.assembly import plan_of
from memd_core.plan import SearchRecord
from tests.dashboard.reports.test_summary import mixed_plan
from tests.memd_core.tiny import A, B, solution, tiny
from tests.support import case


def across_the_date_line():
    bohai = case("bohai")
    port = bohai.reserves[0].changed(name="Suva", lon=178.42, lat=-18.2)
    points = [bohai.points[0].changed(lon=-179.6, lat=-18.0), bohai.points[1].changed(lon=179.7, lat=-18.4)]
    return bohai.changed(reserves=[port], points=points)


def land_holds(land, lon, lat):
    rings = [
        np.reshape(ring, (-1, 2)).cumsum(axis=0) * land["step"] + (land["west"], land["south"])
        for ring in land["rings"]
    ]
    return sum(shapely.contains_xy(shapely.Polygon(ring), lon, lat) for ring in rings) % 2 == 1


def test_a_case_across_180_degrees_is_drawn_in_one_piece_with_land_on_both_sides():
    scenario = across_the_date_line()
    scene = scene_of(scenario, api.solve(scenario, effort=0.01, workers=1))
    drawn = [site["at"] for site in scene["sites"]] + [
        at for route in scene["routes"] for at in route["out"] + route["back"]
    ]
    assert all(178 < lon < 181 for _, lon in drawn)
    (land,) = scene["land"]
    assert land_holds(land, 178.0, -17.8)  # Viti Levu
    assert land_holds(land, 180.08, -16.8)  # Taveuni, east of the meridian
    assert not land_holds(land, 179.7, -18.4)
    assert "Suva" in [place["name"] for place in land["places"]]


def test_land_reaches_well_beyond_the_sites():
    frame = frame_of(case("bohai"))
    window = window_round(frame)
    assert min(frame.west - window.west, window.east - frame.east) > (frame.east - frame.west) / 2
    assert land_holds(land_of(window), 116.4, 39.9)  # Beijing
    assert not land_holds(land_of(window), 120.0, 38.8)


def test_an_outdated_plan_keeps_its_routes_but_lends_no_arrival_to_a_point():
    plan = api.solve(case("bohai"), effort=0.01, workers=1)
    current, outdated = (
        scene_of(scenario, plan) for scenario in (plan.scenario, case("bohai", {"points.1.lat": 38.7}))
    )
    assert (current["stale"], outdated["stale"]) == (False, True)
    assert len(outdated["routes"]) == len(plan.routes)
    assert "Arrives" in current["sites"][6]["table"][0]
    assert "Arrives" not in outdated["sites"][6]["table"][0]


def test_what_is_left_out_is_marked_and_an_idle_reserve_is_still_open():
    plan = plan_of(tiny({"policy.shortfall": "serve_most"}), solution((A, 0), reserves={A, B}), SearchRecord())
    scene = scene_of(plan.scenario, plan)
    assert [site["look"] for site in scene["sites"]] == ["chosen", "chosen", "part-served", "unserved"]
    _, idle, in_part, left_out = scene["sites"]
    assert "sends no ship" in idle["notes"][0]
    assert [line[-2] for line in in_part["table"][1:]] == ["1.0 h", "Left out"]
    assert plan.unserved[-1].reason in left_out["notes"][-1]
    assert [home["name"] for home in scene["homes"]] == ["A"]


def test_a_hover_gives_the_worst_case_a_repeated_names_id_and_a_weight_only_where_used():
    settings = {"uncertainty.time_ratio": 0.2, "points.P.name": "Sheen", "points.Q.name": "Sheen", "points.Q.weight": 7}
    plan = plan_of(tiny(settings), solution((A, 0, 1), (A, 2)), SearchRecord())
    near, far = scene_of(plan.scenario, plan)["sites"][2:]
    assert far["title"] == "Sheen [Q]"
    assert [line[-2] for line in far["table"]] == ["Arrives, worst case", "3.6 h"]
    assert ("weight" in near["notes"][0], "weight 7" in far["notes"][0]) == (False, True)


def test_a_river_ports_approach_is_drawn_apart_and_called_an_estimate_unless_given():
    bohai = case("bohai", {"distance.mode": "sea"})
    inland = bohai.reserves[3].changed(lon=119.3, lat=40.1)
    for miles in (None, 20):
        scenario = bohai.changed(reserves=[inland.changed(approach_nm=miles)], points=bohai.points[25:26])
        scene = scene_of(scenario, api.solve(scenario, effort=0.01, workers=1))
        (approach,), route = scene["approaches"], scene["routes"][0]
        assert approach["path"][0] == [40.1, 119.3]
        assert approach["path"][1] == route["out"][0] == route["back"][-1]
        said = ["estimated" in " ".join(each["notes"]) for each in (route, scene["sites"][0])]
        assert [approach["estimated"], *said] == [miles is None] * 3


@given(st.text(st.sampled_from("</script>{}_$`\\\"'\n\u2028秦")))
def test_any_text_reaches_the_script_as_data(text):
    literal = Sync({"name": text}).scene.removeprefix("JSON.parse(").removesuffix(")")
    assert not set(literal) & set("<{_\n\u2028")
    assert json.loads(json.loads(literal)) == {"name": text}


def test_resent_events_are_taken_once_and_in_order():
    inbox, events = Inbox(), [{"id": str(number), "action": "undo"} for number in range(100)]
    taken = [event.id for end in range(5, 101, 5) for event in inbox.unseen({"events": events[:end][-20:]})]
    assert taken == [event["id"] for event in events]
    assert inbox.unseen({"events": [{"id": "x", "action": "move", "lat": None}]}) == inbox.unseen(None) == []


@pytest.mark.parametrize(
    "url", ["", "tiles/{z}/{x}/{y}", "http://localhost/{z}/{x}", "http://localhost/{z}/{x}/{y}?k={key}"]
)
def test_a_tile_address_that_cannot_work_is_explained_and_not_used(url):
    assert BaseMap("own", url).problem
    assert BaseMap("own", url).tiles is BaseMap().tiles is None


def test_openstreetmaps_credit_links_to_its_copyright_page_and_tianditu_needs_a_plain_key():
    assert BaseMap("openstreetmap").tiles["link"] == "https://www.openstreetmap.org/copyright"
    assert [BaseMap("tianditu", key=key).tiles for key in ("", "a&b={c}")] == [None, None]


def test_routes_are_coloured_by_class_only_where_there_are_classes():
    *_, plan = mixed_plan()
    scene = scene_of(plan.scenario, plan)
    legend = {each["key"]: each["colour"] for each in scene["classes"]}
    assert len(set(legend.values())) == 2
    assert all(route["colour"] == legend[route["craft"]] for route in scene["routes"])
    (flight,) = [route for route in scene["routes"] if route["flies"]]
    assert flight["title"].startswith("Flight")
    assert re.fullmatch(r"Helicopter · \d+ of 99 units · \d+ nm · leaves at 0.75 h", flight["notes"][1])
    plain = plan_of(tiny(), solution((A, 0, 1), (A, 2)), SearchRecord())
    assert scene_of(plain.scenario, plain)["classes"] == []

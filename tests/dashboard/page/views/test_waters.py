from dashboard.page.state import PageState
from dashboard.page.views.waters import editing
from dashboard.page.views.waters.editing import WatersView
from dashboard.reports.map.scene import scene_of
from geodata.sea.winter import winter_ice_for
from geodata.travel import travel_for
from tests.dashboard.page.support import solved_state
from tests.geodata.sea.test_channel_ways import BISCAY, RIVER
from tests.geodata.voyages import box, scenario_at, with_channels
from tests.support import case


def unsolved(scenario, monkeypatch):
    monkeypatch.setattr(PageState, "solve", lambda *_, **__: None)
    return PageState(scenario)


def test_drawing_reshaping_switching_and_deleting_are_each_one_step_to_undo(monkeypatch):
    state, steps = unsolved(case("bohai"), monkeypatch), []
    for request in (
        {"closed": True, "corners": box(179, 0, 181, 1)},
        {"closed": False, "corners": [(120, 38), (120.123456789, 39)]},
        {"key": "closed_waters:0", "corners": box(179, 0, 182, 1)},
    ):
        steps.append(state.scenario)
        editing.handle(state, "map", request)
    assert state.memory(WatersView).selected == "channels:0"
    assert state.scenario.closed_waters[0].polygon == tuple(box(179, 0, -178, 1))
    assert state.scenario.channels[0].line == ((120, 38), (120.12346, 39))
    drawn = scene_of(state.scenario, None)["waters"][0]["corners"]
    assert [lon for _, lon in drawn] == [179, 182, 182, 179]
    steps.append(state.scenario)
    editing.change(state, "panel", "closed_waters:0", "Switch off", active=False)
    steps.append(state.scenario)
    editing.handle(state, "map", {"delete": "closed_waters:0"})
    assert not state.scenario.closed_waters
    for before in reversed(steps):
        state.undo()
        assert state.scenario == before


def test_a_crossed_polygon_is_refused_and_nothing_is_lost(monkeypatch):
    state = unsolved(case("bohai"), monkeypatch)
    editing.handle(state, "map", {"corners": box(120, 38, 121, 39)})
    before = state.scenario
    editing.handle(state, "map", {"key": "closed_waters:0", "corners": [(120, 38), (121, 39), (121, 38), (120, 39)]})
    assert state.scenario == before and "crosses itself" in state.refusal.problems[0]


def test_a_channel_that_a_point_depends_on_is_not_deleted(monkeypatch):
    state = unsolved(with_channels(scenario_at([BISCAY, RIVER[-1]]), RIVER), monkeypatch)
    editing.delete(state, "map", "channels:0")
    assert state.scenario.channels and "inland" in state.refusal.problems[1]


def test_the_winter_example_shuts_yingkou_and_weifang_and_is_offered_only_in_the_bohai():
    bohai = case("bohai", {"distance.mode": "sea"})
    winter = bohai.changed(closed_waters=winter_ice_for(bohai))
    assert [each.name for row, each in enumerate(bohai.reserves) if row in travel_for(winter).cut_off] == [
        "Yingkou",
        "Weifang",
    ]
    assert all("illustrative" in area.name for area in winter.closed_waters)
    assert winter_ice_for(winter) == winter_ice_for(scenario_at([BISCAY])) == []


def test_the_map_names_a_built_in_channel_only_while_a_route_uses_it():
    state = solved_state(scenario_at([(23.3, 37.85), (22.7, 38.1)]))
    scene = scene_of(state.scenario, state.plan)
    assert [shape["name"] for shape in scene["waters"] if shape["at"]] == ["Corinth Canal"]
    assert any("Corinth Canal" in note for note in scene["routes"][0]["notes"])
    assert scene_of(state.scenario, None)["waters"] == []

import pytest

from dashboard import api
from dashboard.page.map.events import MapEvent
from dashboard.page.state import PageState
from dashboard.page.views.plan import headline
from dashboard.page.views.plan.interaction import focus_of, handle
from memd_core.plan import Plan
from tests.support import case


@pytest.fixture
def state(monkeypatch):
    monkeypatch.setattr(PageState, "solve", lambda *_, **__: None)
    return PageState(case("bohai"))


def do(state, action, **details):
    handle(state, MapEvent(id="1", action=action, **details))


def test_a_move_tells_a_point_from_the_port_with_the_same_id_and_wraps_its_longitude(state):
    do(state, "move", site="point:4", lon=120.5 + 360, lat=38.5)
    assert (state.scenario.points[3].lon, state.scenario.points[3].lat) == (120.5, 38.5)
    assert state.scenario.reserves == case("bohai").reserves
    assert state.undo_stack.undo_label == "Move point 4"


def test_a_new_point_is_typical_and_selected_until_it_is_undone(state):
    do(state, "add", kind="point", lon=120.0, lat=39.0)
    assert focus_of(state).site == "point:41"
    assert [demand.level for demand in state.scenario.points[-1].demands] == [1, 2, 3]
    do(state, "undo")
    assert (focus_of(state).site, state.scenario) == (None, case("bohai"))


def test_a_case_can_be_built_from_nothing(state):
    state.open(state.scenario.changed(reserves=[], points=[]), "Empty")
    assert "This case is empty" in headline.answer_html(state)
    do(state, "add", kind="reserve", lon=179.9, lat=-18.0)
    do(state, "add", kind="point", lon=180.2, lat=-18.0)
    assert state.scenario.reserves[0].build_cost > 0
    assert (state.scenario.points[0].lon, state.scenario.points[0].units) == (-179.8, 5)


def test_events_for_a_site_already_deleted_do_nothing(state):
    for action in ("delete", "delete", "move", "select"):
        do(state, action, site="reserve:4")
    assert (len(state.scenario.reserves), state.revision, focus_of(state).site) == (5, 1, None)


def test_a_picked_ship_is_followed_when_the_ships_are_renumbered(state):
    state.plan = api.solve(state.scenario, effort=0.01, workers=1)
    do(state, "pick", ship=1)
    routes = state.plan.routes
    assert focus_of(state).ship_in(state.plan.changed(routes=routes[::-1])) == len(routes)
    assert focus_of(state).ship_in(state.plan.changed(routes=routes[1:])) is None


def test_the_headline_keeps_nothing_found_apart_from_impossible(state):
    state.plan = Plan(status="unknown", scenario=state.scenario)
    assert "does not prove" in headline.answer_html(state)
    state.plan = Plan(status="infeasible", scenario=state.scenario)
    assert "No plan is possible" in headline.answer_html(state)
    do(state, "delete", site="point:1")
    assert "Out of date" in headline.answer_html(state)

import threading

import pytest

from dashboard import api
from dashboard.page import edits
from dashboard.page.views.coverage.standards import example_standards
from dashboard.page.views.coverage.state import CoverageView, with_only
from dashboard.page.views.plan import required_ports
from memd_core.settings import with_settings
from tests.dashboard.page.support import settled, solved_state
from tests.support import case


def followed(state):
    view = state.memory(CoverageView)
    view.follow(settled(state))
    for task in (view.bands, view.curve, view.trial):
        if task.job is not None:
            task.job.wait()
    return view


@pytest.fixture
def state():
    state = solved_state()
    state.memory(CoverageView).shown = True
    return state


def test_nothing_is_measured_until_it_is_asked_for_or_ahead_of_the_plan(monkeypatch):
    state = solved_state()
    view = followed(state)
    assert (view.bands.job, view.curve.job) == (None, None)
    assert view.of_plan(state).shares.once == 0.7

    view.shown, go, solve = True, threading.Event(), api.solve
    monkeypatch.setattr(api, "solve", lambda *given, **options: go.wait() and solve(*given, **options))
    state.apply(with_settings(state.scenario, {"uncertainty.time_ratio": 0.2}), "Delay")
    view.follow(state)
    waited = (view.bands.job, view.curve.job) == (None, None)
    go.set()
    assert waited
    assert followed(state).bands.result.reserves == state.plan.open_reserves


def test_a_new_standard_keeps_the_plan(state):
    routes = state.plan.routes
    state.apply(with_settings(state.scenario, {"coverage.hours": 2}), "Hours")
    assert not state.solving
    assert state.current_plan.routes == routes
    assert followed(state).bands.result.shares.once == 8 / 40


def test_a_set_is_priced_then_adopted_as_one_step_that_undo_takes_back(state):
    before, cheapest = state.scenario, state.plan
    followed(state).pick(2)
    view = followed(state)
    assert view.bands.result.reserves == view.trial.result.open_reserves == ("1", "3")
    assert state.scenario == before

    priced = view.trial.result
    view.adopt(state)
    assert followed(state).picked is None
    assert state.current_plan.costs == priced.costs
    assert view.before_adoption(state) is cheapest
    assert view.best_sets[0].reserves == ("1", "3")

    state.undo()
    assert (state.scenario, state.plan, view.before_adoption(state)) == (before, cheapest, None)


def test_with_no_plan_all_ports_count_until_a_set_is_adopted():
    base = case("bohai")
    state = solved_state(base.changed(points=[point.changed(demands=[]) for point in base.points]))
    state.memory(CoverageView).shown = True
    view = followed(state)
    assert len(view.bands.result.reserves) == 6
    view.pick(2)
    view.adopt(state)
    assert followed(state).bands.result.reserves == ("1", "3")


def test_an_adopted_count_is_stated_after_a_port_is_deleted_and_can_be_released():
    free = case("bohai", {"reserves.2.status": "closed"})
    assert required_ports.sentence(free) == ""
    left = edits.without_site(with_only(free, ("1", "3")), "reserve:1")
    assert required_ports.sentence(left) == "You require a reserve at Tianjin, and exactly 2 reserves in all."
    assert required_ports.released(left) == edits.without_site(free, "reserve:1")


@pytest.mark.parametrize(
    ("settings", "hours", "too_slow"),
    [
        ({}, 6, False),
        ({"fleet.ready_h": 1.5}, 7.5, False),
        ({"fleet.ready_h": 3}, 8, True),
        ({"fleet.ready_h": 1, "reserves.4.ready_h": 2}, 7, True),
        ({"reserves.4.ready_h": 3, "reserves.4.status": "closed"}, 6, False),
    ],
)
def test_the_helcom_example_never_counts_more_than_6_hours_under_way(settings, hours, too_slow):
    example = example_standards(case("bohai", settings))["helcom"]
    assert (example.hours, "too long" in example.says) == (hours, too_slow)

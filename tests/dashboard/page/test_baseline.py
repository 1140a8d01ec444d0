import pytest

from dashboard.page import baseline, surge
from memd_core.settings import with_settings
from tests.dashboard.page.support import settled, solved_state
from tests.support import case


@pytest.fixture
def state(monkeypatch):
    monkeypatch.setattr(baseline, "SETTLING_S", 3600)
    return solved_state(case("small/nominal"))


def delay(state, ratio):
    state.apply(with_settings(state.scenario, {"uncertainty.time_ratio": ratio}), "Change the delay")
    return settled(state).plan


def test_steps_of_a_held_key_are_not_compared_with_even_if_solved(state):
    first = state.plan
    assert state.baseline is None
    for ratio in (0.01, 0.02, 0.03):
        delay(state, ratio)
    assert state.baseline == (first, "Compared with the plan for a sailing delay of 0%.")


def test_a_plan_settles_with_time_or_when_another_control_is_used(state, monkeypatch):
    second = delay(state, 0.01)
    state.apply(with_settings(state.scenario, {"fleet.capacity": 40}), "Change Capacity")
    assert state.baseline is None  # The plan on show is out of date.
    assert settled(state).baseline == (second, "Compared with the plan before “Change Capacity”.")
    third = delay(state, 0.02)
    monkeypatch.setattr(baseline, "SETTLING_S", 0)
    delay(state, 0.03)
    assert state.baseline.plan is third


def test_a_pinned_plan_is_compared_with_until_it_is_removed(state):
    first = state.plan
    state.compare_with(state.pin())
    second = delay(state, 0.01)
    state.apply(with_settings(state.scenario, {"fleet.capacity": 40}), "Change Capacity")
    assert settled(state).baseline == (first, "Compared with Pin 1.")
    state.unpin("Pin 1")
    assert state.baseline.plan is second


@pytest.mark.parametrize(("key", "value", "both"), [(surge.SURGE, 0.05, (0.05, 3)), (surge.GAMMA, 1.0, (0.2, 1))])
def test_raising_surge_or_budget_from_0_raises_the_other_in_one_step(state, key, value, both):
    other = surge.GAMMA if key == surge.SURGE else surge.SURGE
    surge.change(state, key, "Raise", value)
    assert (state.scenario.uncertainty.demand_ratio, state.scenario.uncertainty.gamma) == both
    assert "Raised to" in surge.note_on(state, other)
    assert settled(state).baseline.sentence == "Compared with the plan for no demand surge."
    state.undo()
    assert (state.scenario, state.undo_stack.undo_label) == (case("small/nominal"), None)
    assert "Raised to" not in surge.note_on(state, other)


def test_a_budget_put_back_to_0_stays_there(state):
    surge.change(state, surge.SURGE, "Surge", 0.1)
    surge.change(state, surge.GAMMA, "Budget", 0.0)
    surge.change(state, surge.SURGE, "Surge", 0.2)
    assert state.scenario.uncertainty.gamma == 0
    assert "No effect" in surge.note_on(state, surge.SURGE)

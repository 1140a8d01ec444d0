import json
import threading
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest

from dashboard import api
from dashboard.api import sizing as sizing_api
from dashboard.page.autosaving import resumed
from dashboard.page.state import PageState
from dashboard.page.storage.autosave import Autosave, Draft
from dashboard.page.views.history import editing
from dashboard.page.views.history.sizing.state import Sizer, aims_of, untils
from dashboard.page.views.history.sizing.view import answer_html
from dashboard.page.views.history.state import choices_of, network_now
from memd_core.replay.network import network_of, with_network
from memd_core.replay.outcome import IncidentVerdict
from memd_core.settings import with_settings
from tests.dashboard.page.support import QUICK, settled, solved_state

CASES = Path(__file__).parents[4] / "fixtures" / "history"


def opened(name="size-holdings", **question):
    state = PageState(api.load_scenario(CASES / f"{name}.json"), QUICK)
    sizer = state.memory(Sizer)
    sizer.open(state.scenario)
    vars(sizer).update({"percent": 85.0, "until": None} | question)
    return state, sizer


def followed(state):
    sizer = settled(state).memory(Sizer)
    sizer.follow(state)
    if sizer.job is not None:
        sizer.job.wait()
        sizer.follow(state)
    return sizer


def searched(state):
    state.memory(Sizer).want()
    return followed(state)


def answer(state):
    return answer_html(state, followed(state), None)


def change(state, settings):
    state.apply(with_settings(state.scenario, settings), "Change")


def reloaded(state):
    views = json.loads(json.dumps(state.views.as_json(), allow_nan=False))
    return resumed(Autosave("0" * 16, Draft(scenario=state.scenario, extras={"views": views})))


def test_any_network_of_the_curve_is_adopted_on_the_case_as_it_was_sized():
    state, sizer = opened()
    case = state.scenario
    assert searched(state).option.investment == 1550
    for option in reversed(sizer.sizing.curve):
        sizer.picked = option.investment
        sizer.adopt(state, option)
        assert state.scenario == with_network(case, option.network)
        assert api.replay(state.scenario).tally == option.used
        assert followed(state).is_adopted
        assert "Out of date" not in answer(state)
    while state.undo_stack.undo_label:
        state.undo()
    assert state.scenario == case
    assert followed(state).is_settled


def test_an_answer_is_out_of_date_while_the_case_differs_and_cannot_be_adopted():
    state, sizer = opened()
    searched(state)
    change(state, {"fleet.speed_kn": 9})
    changed = state.scenario
    sizer.adopt(state, sizer.option)
    assert state.scenario is changed
    assert "Out of date" in answer(state)
    assert "out of date" in answer(reloaded(state))
    state.undo()
    change(state, {"name": "Renamed"})
    assert followed(state).is_settled
    sizer.percent = 50.0
    assert "For the last question" in answer(state)


def test_the_question_and_the_answer_survive_a_reload_even_after_adopting():
    state, sizer = opened(aim="budget", budget=1600.0, until=datetime(2024, 1, 1))
    before = searched(state).sizing
    sizer.adopt(state, before.chosen)
    sizer.picked = before.curve[0].investment
    again = followed(reloaded(state))
    assert again.is_settled
    assert again.question(state.scenario) == before.question == (None, 1600, datetime(2024, 1, 1))
    assert again.sizing.to_data() == before.to_data()
    assert (again.sizing.curve, again.option) == (before.curve, before.curve[0])


def test_another_case_shows_no_answer_and_undo_brings_it_back():
    state, sizer = opened()
    chosen = searched(state).option
    state.open(api.load_scenario(CASES / "size-all.json"), "Open")
    assert (followed(state).is_open, sizer.sizing) == (False, None)
    state.undo()
    sizer.follow(state)
    sizer.open(state.scenario)
    assert followed(state).option == chosen


@pytest.mark.parametrize("by_an_edit", [False, True])
def test_stopping_keeps_the_best_so_far(monkeypatch, by_an_edit):
    size, has_best, may_go_on = sizing_api.size, threading.Event(), threading.Event()

    def held_up(*arguments, on_progress, **options):
        def report(fraction, best):
            on_progress(fraction, best)
            if best is not None and best.chosen is not None:
                has_best.set()
                may_go_on.wait()

        return size(*arguments, on_progress=report, **options)

    monkeypatch.setattr(sizing_api, "size", held_up)
    monkeypatch.setattr(sizing_api, "is_compiled", lambda: False)
    state, sizer = opened(percent=50.0)
    sizer.want()
    try:
        sizer.follow(state)
        has_best.wait()
        sizer.sizing = None
        assert "compiles the search" in answer_html(state, sizer, None)
        sizer.follow(state)
        assert "Best so far" in answer_html(state, sizer, None)
        first = sizer.option
        sizer.adopt(state, first)
        assert state.undo_stack.undo_label is None
        if by_an_edit:
            change(state, {"fleet.speed_kn": 9})
            sizer.follow(state)
        else:
            sizer.job.stop()
    finally:
        may_go_on.set()
    assert ("Out of date" if by_an_edit else "Stopped early") in answer(state)
    assert sizer.sizing.is_stopped
    assert sizer.option.investment <= first.investment


def test_a_target_out_of_reach_shows_why_and_the_best_that_was_found():
    state, sizer = opened(percent=100.0)
    far = state.scenario.incidents[0].changed(id="far", lat=30.0, lon=124.0)
    state.apply(state.scenario.changed(incidents=[*state.scenario.incidents, far]), "Add")
    searched(state)
    assert "No network can serve 100%" in answer(state)
    assert "None can serve more than 88.9%" in answer(state)
    assert sizer.option == sizer.sizing.curve[-1]
    # In a long record, the last few incidents are not worth their cost.
    sizer.sizing = replace(sizer.sizing, incidents=100)
    assert sizer.option in sizer.sizing.curve[1:-1]
    assert "The one shown below serves" in answer(state)
    sizer.picked = sizer.sizing.curve[0].investment
    assert "Picked from the curve" in answer(state)


def test_the_largest_miss_becomes_a_design_spill_that_the_next_network_serves():
    state, sizer = opened("size-target", percent=25.0)
    dated = state.scenario.incidents
    worst = searched(state).proposal(state, wait_s=None).job.result.worst_miss
    for _ in range(2):
        sizer.require(state, worst)
    (added,) = state.scenario.incidents[len(dated) :]
    assert (added.time, added.lon, added.demands) == (None, dated[worst].lon, dated[worst].demands)
    assert followed(state).is_settled
    assert sizer.proposal(state, wait_s=None).whole.verdicts[-1] == IncidentVerdict.ON_TIME
    assert aims_of(state.scenario) == ["share", "budget", "cure"]


def test_a_cure_asks_for_prices_and_adds_to_the_network_of_the_plan():
    state = solved_state()
    spill = editing.with_due(editing.new_spill(state.scenario, 120.2, 39.3), 900, step=2, level=1, levels=3)
    state.apply(editing.with_spill(state.scenario, spill), "Add")
    choices_of(state).select(incident=spill.id)
    sizer = followed(state)
    sizer.open(state.scenario, "cure")
    assert (sizer.asks_prices, followed(state).sizing) == (True, None)
    searched(state)
    assert "Give the price" in answer(state)
    change(state, {"fleet.price": 50_000})
    assert "Give the price" not in answer(state)
    cure, bohai, planned = searched(state).option, state.scenario, network_now(state)
    (row,) = planned
    assert cure.investment == 5 * (900 - planned[row].stocks[0])
    sizer.adopt(state, cure)
    assert (state.scenario.points, network_of(state.scenario)) == ((), cure.network)
    assert api.replay(state.scenario).verdicts[0] == IncidentVerdict.ON_TIME
    assert (followed(state).is_open, choices_of(state).incident) == (False, spill.id)
    again = reloaded(state)
    again.memory(Sizer).open(again.scenario)
    assert followed(again).is_adopted
    state.undo()
    assert state.scenario == bohai


def test_the_last_quarter_is_held_back_unless_another_time_of_this_record_is_chosen():
    scenario = opened()[0].scenario
    usual, new_year = datetime(2024, 1, 2), datetime(2024, 1, 1)
    assert untils(scenario) == [None, usual, new_year]
    asked = ["usual", None, new_year, datetime(1999, 1, 1)]
    assert [Sizer(until=each).question(scenario).until for each in asked] == [usual, None, new_year, usual]

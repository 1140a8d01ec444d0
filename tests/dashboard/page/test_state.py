import threading
from dataclasses import replace

import pytest

from dashboard import api
from dashboard.page import edits
from dashboard.page.state import LibraryLink, PageState
from memd_core.errors import InputError
from memd_core.language import in_language, language
from memd_core.progress import Progress
from memd_core.settings import with_settings
from tests.dashboard.page.support import QUICK, settled, solved_state
from tests.dashboard.reports.test_summary import mixed_plan
from tests.support import case

DELAYED = case("bohai", {"uncertainty.time_ratio": 0.2})


def test_an_edit_outdates_the_plan_then_resolves_from_it():
    state = solved_state()
    first = state.plan
    state.apply(DELAYED, "Delay")
    assert state.plan is first
    assert state.current_plan is None
    settled(state)
    assert state.current_plan.open_reserves == ("2", "5")
    assert state.current_plan.search.warm_start
    assert state.previous_plan is first


def test_undo_and_redo_bring_back_the_very_plans_without_solving():
    state = solved_state()
    first = state.plan
    state.apply(DELAYED, "Delay")
    second = settled(state).plan
    state.undo()
    assert (state.scenario, state.plan, state.solving) == (case("bohai"), first, False)
    assert (state.undo_stack.undo_label, state.undo_stack.redo_label) == (None, "Delay")
    state.redo()
    assert state.current_plan is second


def test_a_new_edit_ends_the_redo_line_and_an_unchanged_scenario_is_no_edit():
    state = solved_state()
    state.apply(case("bohai"), "Nothing")
    assert (state.undo_stack.undo_label, state.solving) == (None, False)
    state.apply(DELAYED, "Delay")
    state.undo()
    state.set_search(replace(QUICK, seed=7), "Seed")
    assert state.undo_stack.redo_label is None
    assert (settled(state).plan.search.seed, state.plan.search.warm_start) == (7, False)
    state.undo()
    assert state.search == QUICK


def test_a_newer_change_stops_the_older_run_and_its_late_answer_is_ignored(monkeypatch):
    state, solve, release = solved_state(), api.solve, threading.Event()

    def slow_when_delayed(scenario, **options):
        if scenario == DELAYED:
            release.wait()
        return solve(scenario, **options)

    monkeypatch.setattr(api, "solve", slow_when_delayed)
    state.apply(DELAYED, "Delay")
    older = state.job
    state.apply(case("bohai", {"fleet.capacity": 40}), "Capacity")
    settled(state)
    release.set()
    older.wait()
    assert older.stopped
    assert settled(state).current_plan.scenario.fleet.capacity == 40


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda scenario: with_settings(scenario, {"sea_state.current_kn": 30}), "cannot sail against"),
        (lambda scenario: with_settings(scenario, {"fleet.capacity": 0.01}), "10,000 deliveries"),
        (lambda scenario: with_settings(scenario, {"distance.mode": "sea", "points.1.lon": 116.0}), "inland"),
    ],
)
def test_a_refused_edit_says_why_and_changes_nothing(edit, cause):
    state = solved_state()
    assert not state.attempt("control", "Edit", edit)
    assert cause in state.refusal.problems[0]
    assert (state.scenario, state.undo_stack.undo_label, state.plan_is_current) == (case("bohai"), None, True)


def test_no_plan_is_a_current_answer_but_nothing_to_export_or_pin():
    state = solved_state()
    first = state.plan
    state.apply(case("bohai", {"policy.window_scale": 0.1}), "Tighten")
    assert (settled(state).plan.status, state.plan_is_current) == ("infeasible", True)
    assert (state.current_plan, state.pin()) == (None, None)
    state.apply(DELAYED, "Delay")
    assert settled(state).previous_plan is first


def test_a_solver_failure_leaves_the_old_plan_marked_and_can_be_retried(monkeypatch):
    state = solved_state()
    with monkeypatch.context() as patch:
        patch.setattr(api, "solve", lambda *_, **__: 1 / 0)
        state.apply(DELAYED, "Delay")
        assert "ZeroDivisionError" in settled(state).failure[0]
    assert state.plan.found
    assert state.current_plan is None
    state.solve()
    assert (settled(state).failure, state.plan_is_current) == ((), True)


def test_stop_ends_the_charting_of_new_waters_with_no_complaint(monkeypatch):
    def chart_for_ever(scenario, on_progress, **_):
        while True:
            on_progress(Progress("charting", 0.5))

    state = solved_state()
    monkeypatch.setattr(api, "solve", chart_for_ever)
    state.apply(DELAYED, "Delay")
    state.job.stop()
    assert state.job.wait(30)
    assert (settled(state).failure, state.solving, state.current_plan) == ((), False, None)


def test_the_library_link_follows_its_case_through_undo():
    state = solved_state()
    state.library = LibraryLink("A", "1")
    state.open(case("small/nominal"), "Open B", LibraryLink("B", "1"))
    assert (state.plan, state.previous_plan) == (None, None)
    state.library = LibraryLink("B", "2")
    state.undo()
    assert state.library == ("A", "1")
    state.redo()
    assert settled(state).library == ("B", "2")


def test_a_plan_from_a_file_is_shown_only_if_it_passes_the_check():
    state = solved_state()
    plan = state.plan
    state.open(plan.scenario, "Open", plan=plan)
    assert settled(state).plan is plan
    for forged in (plan.changed(routes=plan.routes[1:]), plan.changed(costs=plan.costs.changed(lower=1.0))):
        state.open(plan.scenario, "Open", plan=forged)
        assert settled(state).plan.costs == api.check(plan.scenario, state.plan).costs
        assert api.check(plan.scenario, state.plan).valid


def test_pins_are_not_doubled_or_overwritten():
    state = solved_state()
    assert (state.pin(), state.pin()) == ("Pin 1", "Pin 1")
    state.apply(DELAYED, "Delay")
    assert settled(state).pin() == "Pin 2"
    state.unpin("Pin 1")
    state.undo()
    assert (state.pin(), list(state.pinned)) == ("Pin 3", ["Pin 2", "Pin 3"])


def test_proving_adds_the_bound_to_the_plan_on_show():
    state = solved_state(case("small/nominal"))
    state.prove()
    assert 0 < settled(state).current_plan.lower_bound <= state.plan.costs.lower + 1e-6


def test_deleting_from_a_distance_table_keeps_the_other_distances():
    plain = case("small/nominal")
    table = api.distances(plain) * 1.5
    scenario = with_settings(plain, {"distance.mode": "matrix", "distance.nm": table.tolist()})
    smaller = edits.without_site(scenario, f"reserve:{scenario.reserves[0].id}")
    assert (api.distances(smaller) == table[1:, 1:]).all()
    with pytest.raises(InputError, match="no row for a new site"):
        edits.with_new_site(scenario, "point", 120.0, 39.0)


def test_a_level_window_moves_that_level_alone_and_can_be_moved_back():
    scenario = case("bohai")
    typical = edits.typical_demand(scenario, 2)
    later = edits.with_level_window(scenario, 2, typical.expected_h + 0.5, typical.latest_h + 3)
    assert [(due.expected_h, due.latest_h) for due in later.points[0].demands] == [(1, 7), (3.5, 14), (5, 15)]
    assert edits.with_level_window(later, 2, typical.expected_h, typical.latest_h) == scenario
    squeezed = edits.with_level_window(scenario, 2, 0, 0)
    assert (squeezed.points[0].demands[1].expected_h, squeezed.points[0].demands[1].latest_h) == (0, 0)


def test_a_plan_is_provisional_only_until_the_search_has_its_own(monkeypatch):
    searched, compiled, reported = solved_state().plan, threading.Event(), threading.Event()

    def solve(scenario, *, on_progress, **_):
        on_progress(Progress("compiling", 0.0, searched.changed(search={"stopped": True})))
        reported.set()
        compiled.wait()
        return searched

    monkeypatch.setattr(api, "solve", solve)
    state = PageState(searched.scenario)
    state.solve()
    reported.wait()
    state.collect()
    assert state.provisional and state.current_plan is not None
    compiled.set()
    assert not settled(state).provisional


def test_a_job_speaks_the_language_of_the_tab_that_started_it():
    state = PageState(case("bohai"))
    with in_language("zh"):
        chinese = state.start_job(lambda job: language(), "")
    english = state.start_job(lambda job: language(), "")
    assert [job.wait() and job.result for job in (chinese, english)] == ["zh", "en"]


def test_renaming_a_class_keeps_the_plan():
    *_, plan = mixed_plan()
    state = PageState(plan.scenario)
    state.plan = plan
    state.apply(with_settings(plan.scenario, {"fleet.name": "Tug", "ship_classes.heli.name": "Chopper"}), "Rename")
    assert (state.solving, state.current_plan.routes) == (False, plan.routes)

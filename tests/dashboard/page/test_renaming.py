import threading

import pytest

from dashboard import api
from dashboard.page.renaming import renamed_plan, same_problem
from dashboard.reports.studies.catalogue import presented
from memd_core.settings import with_settings
from memd_core.studies.findings import StudyResult, Swept
from tests.dashboard.page.support import settled, solved_state
from tests.support import case

LABELS = {
    "name": "Mine",
    "currency": "EUR",
    "levels.1.name": "Medicine",
    "reserves.4.name": "North Base",
    "points.1.name": "Wreck",
    "points.1.severity": "Grave",
    "points.1.weight": 4,
    "assumed": [{"key": "fleet.capacity", "value": 30}],
}


def test_new_labels_keep_the_plan_and_its_pin_without_solving():
    state = solved_state()
    first, pin = state.plan, state.pin()
    for key, value in LABELS.items():
        state.apply(with_settings(state.scenario, {key: value}), "Rename")
        assert not state.solving, key
    assert state.current_plan == state.pinned[pin] == first.changed(scenario=case("bohai", LABELS))
    for _ in LABELS:
        state.undo()
    assert (state.current_plan, state.solving) == (first, False)


@pytest.mark.parametrize("settings", [{"points.1.lon": 119}, {"levels.1.unit_cost": 9}, {"reserves.4.stock": 500}])
def test_a_figure_beside_a_label_is_another_problem(settings):
    assert not same_problem(case("bohai"), case("bohai", LABELS | settings))


def test_a_plans_sentences_take_the_new_names():
    state = solved_state(case("bohai", {"fleet.capacity": 7}))
    point = next(point for point in state.scenario.points if any(due.units > 7 for due in point.demands))
    state.apply(with_settings(state.scenario, {f"points.{point.id}.name": "Wreck"}), "Rename")
    assert not state.solving
    assert any("Wreck" in notice for notice in state.current_plan.notices)


def test_renaming_a_port_rewrites_its_name_and_no_other_word():
    settings = {"reserves.A.name": "Point", "points.P3.name": "Point", "fleet.ready_h": 99}
    before, after = (case("small/nominal", settings | {"reserves.A.name": name}) for name in ("Point", "Dover"))
    plan, fresh = (api.solve(each, effort=0.01) for each in (before, after))
    assert any(reason.startswith("Point Point: the nearest reserve, Point,") for reason in plan.reasons)
    from_an_earlier_release = plan.from_data(plan.model_dump(exclude={"codes"}))
    for each in (plan, from_an_earlier_release):
        assert renamed_plan(each, after).reasons == fresh.reasons


def test_renaming_keeps_the_notice_of_an_inland_port_in_its_right_form():
    scenario = case("small/nominal", {"distance.mode": "sea", "reserves.A.name": "A"})
    inland = scenario.reserves[0].changed(lon=-94.3, lat=29.85)
    point = scenario.points[0].changed(lon=-94.3, lat=29.2)
    scenario = with_settings(scenario.changed(reserves=[inland], points=[point]), {"policy.window_scale": 20})
    plan = renamed_plan(api.solve(scenario, effort=0.01), with_settings(scenario, {"reserves.A.name": "River"}))
    assert [notice.partition(". ")[0] for notice in plan.notices] == ["Reserve River (id A) lies inland"]


def test_a_search_goes_on_through_a_renaming(monkeypatch):
    state, solve, release = solved_state(), api.solve, threading.Event()
    monkeypatch.setattr(api, "solve", lambda scenario, **options: release.wait() and solve(scenario, **options))
    state.apply(case("bohai", {"fleet.capacity": 40}), "Capacity")
    job = state.job
    state.apply(with_settings(state.scenario, LABELS), "Rename")
    release.set()
    assert state.job is job and not job.stopped
    assert settled(state).current_plan.scenario == case("bohai", {"fleet.capacity": 40, **LABELS})


def test_a_study_stays_current_and_takes_the_new_names():
    state = solved_state(case("bohai"))
    what_if = state.plan.changed(scenario=with_settings(state.scenario, {"penalty.late_per_h": 1}))
    swept = Swept({"penalty.late_per_h": (1, 2)})
    state.keep_study(StudyResult("custom", state.scenario, swept, (what_if, None), today=state.plan))
    state.apply(with_settings(state.scenario, LABELS), "Rename")
    study = presented(state.studies["custom"])
    assert study.scenario == state.scenario
    assert study.plans[0].scenario == with_settings(state.scenario, {"penalty.late_per_h": 1})
    assert study.charts[0].table.rows[0][1] == "North Base"
    assert not any(old in repr(study.charts) for old in ("Qinhuangdao", "CNY"))


def test_a_setting_that_has_no_effect_keeps_the_plan_and_its_studies():
    state = solved_state(case("bohai"))
    plan = state.plan
    state.keep_study(StudyResult("delay", state.scenario, Swept({"uncertainty.time_ratio": (0.1,)}), today=plan))
    state.apply(with_settings(state.scenario, {"uncertainty.gamma": 4}), "Budget")
    assert (state.solving, state.current_plan.routes) == (False, plan.routes)
    state.apply(with_settings(state.scenario, LABELS), "Rename")
    assert state.studies["delay"].is_current(state.scenario, state.current_plan)

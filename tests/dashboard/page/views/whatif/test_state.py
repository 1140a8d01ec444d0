import threading

from dashboard.page.state import PageState
from dashboard.page.views.whatif.state import WhatIf, choose, is_out_of_date, latest, start
from memd_core.settings import with_settings
from memd_core.studies.findings import StudyResult, Swept
from tests.memd_core.studies.made_up import direct, timetable

RUN_STUDY = "dashboard.page.views.whatif.state.run_study"


def ended(state, key):
    job = state.memory(WhatIf).jobs[key]
    assert job.wait(120)
    assert job.problems == ()
    return job


def test_a_study_runs_once_for_a_scenario_and_is_filed_for_the_report():
    state = PageState(timetable([[4]]))
    choose(state, "tipping")
    first = ended(state, "tipping")
    assert state.studies["tipping"] is latest(state, "tipping") is first.result
    choose(state, "tipping")
    assert ended(state, "tipping") is first


def test_a_study_of_other_inputs_is_run_again():
    state = PageState(timetable([[4]]))
    state.studies["tipping"] = StudyResult("tipping", with_settings(state.scenario, {"fleet.speed_kn": 2}), Swept({}))
    choose(state, "tipping")
    ended(state, "tipping")
    assert state.studies["tipping"].scenario == state.scenario


def test_a_study_of_an_earlier_plan_is_run_again():
    state = PageState(timetable([[4], [3]]))
    state.plan = direct(state.scenario, 0)
    choose(state, "tipping")
    first = ended(state, "tipping").result
    state.plan = direct(state.scenario, 1)
    assert is_out_of_date(state, first)
    choose(state, "tipping")
    assert ended(state, "tipping").result.today == state.plan


def test_a_stopped_run_does_not_displace_a_whole_study(monkeypatch):
    state = PageState(timetable([[4]]))
    whole = state.studies["delay"] = StudyResult("delay", state.scenario, Swept({}))
    part = StudyResult("delay", state.scenario, Swept({}), (direct(state.scenario, 0),), complete=False)
    monkeypatch.setattr(RUN_STUDY, lambda key, options: part)
    start(state, "delay")
    ended(state, "delay")
    assert (state.studies["delay"], latest(state, "delay")) == (whole, part)


def test_a_study_waits_for_the_plan_that_is_being_solved(monkeypatch):
    state, solved = PageState(timetable([[4]])), threading.Event()
    plan = direct(state.scenario, 0)
    state.job = state.start_job(lambda job: solved.wait(120) and plan, "Solving")
    monkeypatch.setattr(RUN_STUDY, lambda key, options: options.result(key, Swept({}), [options.plan]))
    start(state, "outage")
    solved.set()
    assert ended(state, "outage").result.plans == (plan,)

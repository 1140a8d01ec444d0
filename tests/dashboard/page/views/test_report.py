import pytest
from streamlit.testing.v1 import AppTest

from dashboard.page.state import PageState
from dashboard.page.views.report import downloads, pictures, view
from dashboard.page.views.report.state import Report, file_name
from dashboard.page.views.whatif.state import WhatIf, choose
from memd_core.plan import Plan
from memd_core.settings import with_settings
from tests.dashboard.reports.exports.plans import awkward_plan, bohai_plan, fiji_plan, idle_plan
from tests.memd_core.studies.made_up import direct, timetable


def report_view(state):
    from dashboard.page.views.report.view import show

    show(state)


def page_of(plan, scenario=None, job=None):
    state = PageState(scenario or plan.scenario)
    state.plan, state.job = plan, job
    page = AppTest.from_function(report_view, args=(state,), default_timeout=120).run()
    assert not page.exception
    return page


@pytest.mark.parametrize("trouble", ["stale", "unfinished", "no plan"])
def test_only_a_finished_plan_for_the_present_inputs_is_offered(trouble):
    plan = fiji_plan()
    page = page_of(
        Plan(status="infeasible", scenario=plan.scenario) if trouble == "no plan" else plan,
        with_settings(plan.scenario, {"fleet.speed_kn": 24}) if trouble == "stale" else None,
        object() if trouble == "unfinished" else None,
    )

    assert not page.get("download_button")
    assert len(page.info) == 1


def comparison_view(state):
    from dashboard.page.views.whatif.compare import show_comparison

    show_comparison(state)


def test_the_report_takes_the_chosen_studies_of_the_present_plan(monkeypatch):
    state, included = PageState(timetable([[4], [3]])), []
    monkeypatch.setattr("dashboard.page.binding.page_state", lambda: state)
    monkeypatch.setattr("dashboard.page.views.whatif.compare.show_map", lambda *arguments, **options: None)
    monkeypatch.setattr("dashboard.page.views.whatif.compare.show_coverages", lambda *arguments: None)
    monkeypatch.setattr(view, "show_route_map", lambda *arguments: None)
    monkeypatch.setattr(view, "show_files", lambda plan, studies, _: included.append([each.key for each in studies]))
    report, comparison = (
        AppTest.from_function(each, args=(state,), default_timeout=120) for each in (report_view, comparison_view)
    )
    state.plan = direct(state.scenario, 0)
    state.pin()
    assert ("the same plan" in comparison.run().info[0].value, state.studies) == (True, {})

    state.plan = direct(state.scenario, 1)
    comparison.run()
    choose(state, "tipping")
    assert state.memory(WhatIf).jobs["tipping"].wait(120)
    report.run().checkbox[1].uncheck().run()
    assert (included[0], included[-1]) == (["comparison", "tipping"], ["comparison"])

    state.plan = direct(state.scenario, 0)
    assert "left out: Two plans compared and Tipping points" in report.run().caption[0].value
    assert included[-1] == []
    state.unpin("Pin 1")
    assert list(state.studies) == ["tipping"]


def test_a_rerun_makes_no_file_and_draws_no_preview_twice(monkeypatch):
    made, draw = [], pictures.map_bytes
    monkeypatch.setattr(pictures, "map_bytes", lambda *arguments: made.append("preview") or draw(*arguments))
    monkeypatch.setattr(downloads, "file_bytes", lambda *arguments: made.append("file"))

    page = page_of(fiji_plan()).run()

    assert len(page.get("download_button")) == 8
    assert made == ["preview"]


def test_a_title_that_arrives_just_after_the_click_is_in_the_file(monkeypatch):
    memory = Report()

    def export(plan, ending, options, studies):
        memory.report_title = "Annex C"
        return options.title

    monkeypatch.setattr(downloads, "file_bytes", export)

    assert downloads.export_as_chosen(fiji_plan(), "docx", memory.report_options) == "Annex C"


def test_choices_made_for_an_earlier_plan_are_fitted_to_the_present_one():
    assert Report(scope="ship", ship=30).map_options(fiji_plan()).ship == len(fiji_plan().routes)
    assert Report(scope="reserve", reserve="4").map_options(bohai_plan()).reserve == "2"
    assert Report(scope="each", sheet=9).map_options(bohai_plan()).sheet == 2
    assert not Report(scope="each").map_options(idle_plan()).each_ship


def test_a_file_name_keeps_only_letters_and_digits():
    assert file_name(awkward_plan(), "report", "docx") == "渤海-b-x-b-report.docx"

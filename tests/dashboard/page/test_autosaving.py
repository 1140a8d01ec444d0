import gzip
import json
import os
import shutil
import threading
from dataclasses import asdict, replace

import pytest

from dashboard.page.autosaving import resumed
from dashboard.page.state import LibraryLink
from dashboard.page.storage.autosave import WRITER, Autosave, Draft, recent_work, wait_for_saves
from dashboard.page.views.data import filing
from dashboard.page.views.report.state import Report
from dashboard.page.views.whatif.state import WhatIf, choose
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from tests.dashboard.page.support import QUICK, settled
from tests.support import FIXTURES, case


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MEMD_DATA_DIR", str(tmp_path / "data"))
    yield
    wait_for_saves()


def tab_on(scenario, **extras):
    autosave = Autosave(restored=Draft(scenario=scenario, extras={"search": {"effort": QUICK.effort}, **extras}))
    return autosave, settled(resumed(autosave))


def test_inputs_plan_pins_and_library_link_all_come_back():
    autosave, state = tab_on(case("small/nominal"))
    state.pin()
    state.apply(case("small/nominal", {"fleet.speed_kn": 31}), "Speed")
    state.set_search(replace(QUICK, seed=3), "Seed")
    state.library = LibraryLink("Mine", "1")
    settled(state)
    again = settled(resumed(Autosave.resume(autosave.token)))
    for part in ("scenario", "search", "plan", "pinned", "library"):
        assert getattr(again, part) == getattr(state, part), part


def test_an_undo_is_saved_too():
    autosave, state = tab_on(case("small/nominal"))
    state.apply(case("small/time"), "Edit")
    state.undo()
    assert Autosave.resume(autosave.token).restored.scenario == case("small/nominal")


def test_unreadable_plans_do_not_cost_the_scenario():
    _, state = tab_on(case("small/nominal"), plan={"status": "fine"})
    assert state.current_plan.scenario == case("small/nominal")
    assert "could not be read" in state.warnings[0]


def test_a_disk_that_refuses_is_reported_once_and_work_goes_on(tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    _, state = tab_on(case("small/nominal"))
    state.apply(case("small/time"), "Edit")
    assert settled(state).current_plan.scenario == case("small/time")
    wait_for_saves()
    assert len(state.warnings) == 1
    assert "cannot be kept" in state.warnings[0]


def reopened(autosave):
    return settled(resumed(Autosave.resume(autosave.token)))


def with_study(state):
    choose(state, "tipping")
    state.memory(WhatIf).jobs["tipping"].wait()
    return state.studies["tipping"]


REPLACEMENTS = {
    "empty": filing.start_empty,
    "preset": lambda state: filing.open_document(state, case("small/tight"), "Tight"),
    "import": lambda state: state.open(case("small/tight"), "Import", library=state.library),
    "adopt": lambda state: state.adopt(state.pinned["Pin 1"]),
    "reopen": lambda state: filing.open_recent(state, recent_work()[-1]),
}


@pytest.mark.parametrize("way", REPLACEMENTS)
def test_a_replaced_case_stays_in_recent_work_with_its_plan(way):
    Autosave().save(Draft(scenario=case("small/joint")))
    autosave, state = tab_on(case("small/nominal"))
    state.pin()
    state.apply(case("small/time", {"name": "Edited"}), "Edit")
    plan = settled(state).plan
    REPLACEMENTS[way](state)
    assert settled(state).scenario.name != "Edited"
    again = reopened(autosave)
    filing.open_recent(again, next(work for work in recent_work() if work.name == "Edited"))
    assert settled(again).current_plan == plan


def test_edits_do_not_wait_for_the_disk_and_each_replaced_case_keeps_its_last_edit():
    _, state = tab_on(case("small/nominal"))
    disk_is_free = threading.Event()
    WRITER.submit(disk_is_free.wait)
    try:
        for name in "AB":
            state.open(case("small/time", {"name": name}), "Open")
            state.apply(state.scenario.changed(name=f"{name} edited"), "Edit")
    finally:
        disk_is_free.set()
    settled(state)
    assert {work.name for work in recent_work()} == {"A edited", "B edited", case("small/nominal").name}


def test_a_save_from_another_thread_in_the_middle_of_opening_a_case_loses_nothing(monkeypatch):
    _, state = tab_on(case("small/nominal", {"name": "Old"}))
    study_ending, add = threading.Thread(target=state.save), state.undo_stack.add

    def add_and_be_interrupted(step):
        add(step)
        study_ending.start()
        study_ending.join(0.1)

    monkeypatch.setattr(state.undo_stack, "add", add_and_be_interrupted)
    state.open(case("small/time", {"name": "New"}), "Open")
    study_ending.join()
    settled(state)
    assert {work.name for work in recent_work()} == {"New", "Old"}


def test_studies_and_choices_come_back_even_through_a_session_that_never_shows_them():
    autosave, state = tab_on(case("small/nominal"))
    study, report = with_study(state), state.memory(Report)
    report.report_title, report.scope, report.chart = "Winter", "ship", ("tipping", 1)
    state.compare_with(state.pin())
    between = Autosave.resume(autosave.token)
    resumed(between).apply(case("small/nominal", {"fleet.speed_kn": 31}), "Speed")
    again = reopened(between)
    assert (again.studies, again.memory(Report), again.compared_pin) == ({"tipping": study}, report, "Pin 1")
    assert (again.memory(WhatIf).shown, again.warnings) == ("tipping", [])


def test_reopening_work_does_not_make_it_the_latest(tmp_path):
    autosave, state = tab_on(case("small/nominal"))
    with_study(state)
    state.save()
    again = Autosave.resume(autosave.token)
    state = settled(resumed(again))
    state.memory(Report)
    state.save()
    wait_for_saves()
    first, second = (tmp_path / f"data/autosave/{tab.token}.json" for tab in (autosave, again))
    assert first.stat().st_mtime_ns == second.stat().st_mtime_ns


@pytest.mark.parametrize(
    "spoil",
    [
        lambda content: content[:40],
        lambda content: gzip.compress(gzip.decompress(content).replace(b'"findings"', b'"figures"')),
        lambda content: gzip.compress(gzip.decompress(content).replace(b'attachment",2', b'attachment",3')),
    ],
)
def test_a_study_that_cannot_be_read_costs_nothing_else(tmp_path, spoil):
    autosave, state = tab_on(case("small/nominal"))
    with_study(state)
    state.pin()
    wait_for_saves()
    (path,) = tmp_path.rglob("*.json.gz")
    path.write_bytes(spoil(path.read_bytes()))
    again = reopened(autosave)
    assert (again.studies, again.pinned, again.plan) == ({}, state.pinned, state.plan)
    assert "studies could not be read" in again.warnings[0]


def test_a_choice_that_is_no_longer_offered_falls_back_alone():
    _, state = tab_on(case("small/nominal"), views={"report": {"page": "a0", "gone": 1, "report_title": "Kept"}})
    assert state.memory(Report) == Report(report_title="Kept")


def test_only_studies_that_no_work_refers_to_are_deleted(tmp_path):
    autosave, state = tab_on(case("small/nominal"))
    state.keep_study(replace(with_study(state), complete=False))
    wait_for_saves()
    for path in tmp_path.rglob("*.json.gz"):
        os.utime(path, (0, 0))
    assert reopened(autosave).studies == state.studies
    assert len(list(tmp_path.rglob("*.json.gz"))) == 1


def test_the_autosave_of_release_0_1_0_opens_whole(tmp_path):
    released = FIXTURES / "version-1/released/autosave.json"
    (tmp_path / "data/autosave").mkdir(parents=True)
    shutil.copy(released, tmp_path / "data/autosave/0123456789abcdef.json")
    state, written = settled(resumed(Autosave.resume(None))), json.loads(released.read_bytes())
    assert state.scenario == Scenario.from_data(written["scenario"])
    assert state.current_plan == Plan.from_data(written["extras"]["plan"])
    assert state.pinned == {name: Plan.from_data(plan) for name, plan in written["extras"]["pinned"].items()}
    assert (asdict(state.search), state.warnings) == (written["extras"]["search"], [])

from dataclasses import replace

import pytest

from dashboard.page.autosaving import resumed
from dashboard.page.state import LibraryLink
from dashboard.storage.autosave import Autosave, Draft
from tests.dashboard.page.support import QUICK, settled
from tests.support import case


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MEMD_DATA_DIR", str(tmp_path / "data"))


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
    assert len(state.warnings) == 1
    assert "cannot be kept" in state.warnings[0]

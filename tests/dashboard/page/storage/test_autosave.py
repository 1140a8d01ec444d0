import os
import time

import pytest

from dashboard.page.storage import autosave
from dashboard.page.storage.autosave import Autosave, Draft, open_work, recent_work
from memd_core.errors import InputError
from tests.support import case


def draft(name):
    return Draft(scenario=case("small/nominal", {"name": name}), extras={"seed": 3})


def tab_with(folder, name, minutes_ago):
    tab = Autosave.resume(None)
    tab.save(draft(name))
    os.utime(folder / "autosave" / f"{tab.token}.json", (time.time() - 60 * minutes_ago,) * 2)
    return tab


def test_the_first_visit_restores_nothing():
    tab = Autosave.resume(None)
    assert (tab.restored, tab.notices) == (None, [])


def test_an_address_gets_its_own_work_and_a_bare_one_the_latest(folder):
    older, _ = tab_with(folder, "older", 9), tab_with(folder, "newer", 5)
    refreshed = Autosave.resume(older.token)
    assert refreshed.restored == draft("older")
    assert "later work" in refreshed.notices[0]
    assert Autosave.resume(None).restored == draft("newer")
    assert [work.name for work in recent_work()] == ["newer", "older"]


def test_recent_work_lists_drafts_that_differ_only_in_a_limit():
    scenario = case("small/nominal")
    first, *others = scenario.reserves
    for limit in ({}, {"stock": 5}, {"max_ships": 2}, {"ships": {"standard": 1}}, {}):
        Autosave().save(Draft(scenario=scenario.changed(reserves=(first.changed(**limit), *others))))
    assert len(recent_work()) == 4


def test_a_duplicated_tab_and_its_original_go_separate_ways(folder):
    original = tab_with(folder, "start", 1)
    twin, idle_twin = Autosave.resume(original.token), Autosave.resume(original.token)
    twin.save(draft("twin"))
    original.save(draft("original"))
    names = [Autosave.resume(tab.token).restored.scenario.name for tab in (original, twin, idle_twin)]
    assert names == ["original", "twin", "start"]


def test_damaged_work_is_reported_and_left_alone(folder):
    tab_with(folder, "sound", 9)
    token = tab_with(folder, "damaged", 1).token
    path = folder / "autosave" / f"{token}.json"
    path.write_text('{"scenario"')
    by_address, bare = Autosave.resume(token), Autosave.resume(None)
    assert by_address.restored is None and "damaged" in by_address.notices[0]
    assert bare.restored == draft("sound") and "damaged" in bare.notices[0]
    by_address.save(draft("new"))
    assert path.read_text() == '{"scenario"'


@pytest.mark.parametrize("token", ["../outside", "..\\outside", "", "0123456789abcdef\n", "CON"])
def test_an_address_cannot_leave_the_folder(folder, token):
    folder.mkdir()
    (folder / "outside.json").write_text(draft("outside").model_dump_json())
    tab = Autosave.resume(token)
    assert tab.restored is None and "ignored" in tab.notices[0]
    with pytest.raises(InputError):
        open_work(token)


def test_an_unusable_folder_is_a_notice(folder):
    folder.write_text("a file where the folder should be")
    assert "cannot be kept" in Autosave.resume(None).notices[0]


def test_work_is_forgotten_only_when_both_old_and_surplus(folder, monkeypatch):
    monkeypatch.setattr(autosave, "_ALWAYS_KEPT", 1)
    tab_with(folder, "older", 9)
    newer = tab_with(folder, "newer", 5)
    Autosave.resume(newer.token)
    assert len(recent_work()) == 2
    monkeypatch.setattr(autosave, "_KEPT_FOR_S", -1)
    Autosave.resume(newer.token)
    assert [work.name for work in recent_work()] == ["newer"]

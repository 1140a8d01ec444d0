from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.page.storage.library import ConflictError, saved_plans, saved_scenarios
from memd_core.errors import InputError
from memd_core.formats import read_scenario
from memd_core.plan import Plan
from tests.support import case

SMALL = case("small/nominal")
ODD_NAMES = ["秦皇岛", "../../out", "a/b\\c", "C:\\x", "CON", "nul.txt", "Case", "case", ".", "..", "<b>x</b>", "a\0b"]


def test_any_text_is_a_name_and_stays_in_the_folder(folder):
    library = saved_scenarios()
    for name in ODD_NAMES:
        library.save(name, SMALL.changed(name=name))
    assert [library.open(name)[0].name for name in ODD_NAMES] == ODD_NAMES
    files = [path for path in folder.parent.rglob("*") if path.is_file()]
    assert {path.parent for path in files} == {folder / "scenarios"}
    assert len({path.name.lower() for path in files}) == len(files)
    assert all(path.name.isascii() and path.name.split(".")[0].upper() not in ("CON", "NUL") for path in files)


def test_a_saved_file_is_an_ordinary_scenario_file():
    library = saved_scenarios()
    assert read_scenario(library.folder / library.save("a", SMALL).file) == SMALL


def test_a_name_is_never_opened_as_a_path(folder):
    library = saved_scenarios()
    entry = library.save("a", SMALL)
    (folder / "outside.json").write_bytes((library.folder / entry.file).read_bytes())
    with pytest.raises(InputError, match="Nothing is saved"):
        library.open("../outside.json")


def test_the_second_tab_is_told_and_may_then_replace():
    library = saved_scenarios()
    seen_by_both = library.save("a", SMALL).revision
    library.save("a", SMALL.changed(currency="EUR"), seen_by_both)
    with pytest.raises(ConflictError, match="another tab") as conflict:
        library.save("a", SMALL.changed(currency="USD"), seen_by_both)
    with pytest.raises(ConflictError):
        library.delete("a", seen_by_both)
    assert library.open("a")[0].currency == "EUR"
    library.save("a", SMALL.changed(currency="USD"), conflict.value.existing.revision)
    assert library.open("a")[0].currency == "USD"


def test_of_simultaneous_saves_exactly_one_wins():
    def attempt(number):
        try:
            return saved_scenarios().save("a", SMALL.changed(currency=str(number)))
        except ConflictError:
            return None

    with ThreadPoolExecutor(4) as pool:
        assert sum(entry is not None for entry in pool.map(attempt, range(4))) == 1


def test_a_damaged_file_is_reported_and_left_alone():
    library = saved_scenarios()
    path = library.folder / library.save("a", SMALL).file
    path.write_text("{ broken")
    (entry,) = library.entries()
    assert entry.name == "a" and "not valid JSON" in entry.problem
    for action in (lambda: library.open("a"), lambda: library.save("a", SMALL, ""), lambda: library.delete("a", "")):
        with pytest.raises(InputError, match="not valid JSON"):
            action()
    assert path.read_text() == "{ broken"


def test_duplicates_get_free_names_and_deleting_keeps_the_file():
    library = saved_scenarios()
    entry = library.save("a", SMALL)
    assert [library.duplicate("a").name for _ in range(2)] == ["a (copy)", "a (copy 2)"]
    library.delete("a", entry.revision)
    assert {entry.name for entry in library.entries()} == {"a (copy)", "a (copy 2)"}
    assert [read_scenario(path) for path in (library.folder / "deleted").iterdir()] == [SMALL]


@pytest.mark.parametrize(("name", "cause"), [("  ", "Give it a name"), ("x" * 201, "limit is 200")])
def test_unusable_names_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        saved_scenarios().save(name, SMALL)


def test_plans_are_kept_apart_from_scenarios():
    plan = Plan(status="unknown", scenario=SMALL)
    saved_plans().save("a", plan)
    assert saved_plans().open("a")[0] == plan
    assert saved_scenarios().entries() == []

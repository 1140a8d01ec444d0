import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import pytest

from geodata.sea import atlas, store
from geodata.sea.search import Navigator
from geodata.travel import travel_for
from memd_core.formats import save
from tests.geodata.voyages import scattered, scenario_at

KOREA = (125, 33.5, 129.5, 36)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MEMD_CACHE_DIR", str(tmp_path / "cache"))
    atlas.forget()
    return tmp_path / "cache" / "sea"


@pytest.fixture
def searches(monkeypatch):
    """One entry for each site that is searched from."""
    made, tree = [], Navigator.tree
    monkeypatch.setattr(Navigator, "tree", lambda *given, **named: made.append(1) or tree(*given, **named))
    return made


def charted(positions, on_progress=None):
    """Everything that a caller can see, to the last bit."""
    travel = travel_for(scenario_at(positions, current_kn=3, current_to_deg=40), on_progress)
    tracks = [travel.track(*leg) for leg in permutations(range(len(positions)), 2)]
    return travel.nm.tolist(), travel.hours.tolist(), tracks


def test_the_result_does_not_depend_on_the_edits_that_led_to_it(tmp_path, monkeypatch):
    positions = scattered(KOREA, 12)
    positions.append(positions[3])
    at_once = charted(positions)
    atlas.forget()
    monkeypatch.setenv("MEMD_CACHE_DIR", str(tmp_path / "another"))
    for edited in (positions[8:], [*scattered(KOREA, 3, seed=1), *positions[:5:-1]], [*positions[2:], positions[9]]):
        charted(edited)
    assert charted(positions) == at_once


def test_moving_a_site_searches_from_that_site_alone_even_after_a_restart(searches):
    *positions, elsewhere, third = scattered(KOREA, 12)
    charted(positions)
    assert len(searches) == 10
    charted([elsewhere, *positions[1:]])
    assert len(searches) == 11
    atlas.forget()
    charted([third, *positions[1:]])
    assert len(searches) == 12


def test_removing_or_reordering_sites_and_changing_the_weather_search_nothing(searches):
    positions = scattered(KOREA, 6)
    charted(positions)
    charted(positions[:0:-1])
    travel_for(scenario_at(positions, speed_kn=12, wind_kn=30))
    assert len(searches) == 6


def test_another_process_reads_the_same_numbers_without_loading_numba(tmp_path):
    save(scenario := scenario_at(scattered(KOREA, 5), wind_kn=30), tmp_path / "case.json")
    program = (
        "import sys; from geodata.travel import travel_for; from memd_core.formats import read_scenario;"
        "print(travel_for(read_scenario(sys.argv[1])).hours.tolist(), 'numba' in sys.modules)"
    )
    hours = travel_for(scenario).hours.tolist()
    run = subprocess.run([sys.executable, "-c", program, tmp_path / "case.json"], capture_output=True, text=True)
    assert run.stdout.strip() == f"{hours} False", run.stderr


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[: len(whole) // 2], lambda whole: whole[:900] + b"\x55" * 8 + whole[908:]],
    ids=["emptied", "cut short", "overwritten"],
)
def test_a_damaged_cache_is_rebuilt(cache, searches, damage):
    positions = scattered(KOREA, 5)
    expected = charted(positions)
    (file,) = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    for _ in range(2):
        atlas.forget()
        assert charted(positions) == expected
        assert len(searches) == 10


def test_one_scenarios_file_is_never_taken_for_anothers(cache):
    first, second = scattered(KOREA, 4), scattered(KOREA, 4, seed=1)
    expected = charted(first)
    (file,) = cache.iterdir()
    charted(second)
    (other,) = set(cache.iterdir()) - {file}
    file.write_bytes(other.read_bytes())
    atlas.forget()
    assert charted(first) == expected


def test_a_file_of_another_layout_is_passed_over():
    store.save("other", {"sizes": [1, 2]})
    nm, _, _ = charted(scattered(KOREA, 3))
    assert nm[0][1] > 0


def test_a_cache_that_cannot_be_written_is_no_error(cache):
    cache.parent.write_text("A file where the folder should be.")
    nm, _, _ = charted(scattered(KOREA, 3))
    assert nm[0][1] > 0


def test_the_cache_drops_what_was_used_longest_ago(cache, monkeypatch):
    monkeypatch.setattr(store, "MAX_FILES", 2)
    for age, name in enumerate(["used", "unused"]):
        store.save(name, {})
        os.utime(next(cache.glob(f"*-{name}.bin")), (age, age))
    store.load("used")
    store.save("new", {})
    assert [store.load(name) for name in ("used", "unused", "new")] == [{}, None, {}]
    monkeypatch.setattr(store, "MAX_BYTES", 1)
    store.save("too large", {})
    assert list(cache.iterdir()) == []


def test_progress_rises_from_0_to_1_and_is_silent_when_nothing_is_charted():
    positions, fractions = scattered(KOREA, 5), []
    for _ in range(2):
        charted(positions, fractions.append)
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len(set(fractions)) > 10


def test_charting_abandoned_half_way_leaves_nothing_behind(tmp_path, monkeypatch):
    def give_up(fraction):
        if fraction > 0.4:
            raise KeyboardInterrupt

    positions = scattered(KOREA, 6)
    expected = charted(positions)
    atlas.forget()
    monkeypatch.setenv("MEMD_CACHE_DIR", str(tmp_path / "another"))
    with pytest.raises(KeyboardInterrupt):
        charted(positions[::-1], give_up)
    assert charted(positions) == expected


def test_threads_share_the_work_and_do_not_disturb_each_other(tmp_path, monkeypatch, searches):
    cases = [scattered(KOREA, 8, seed=seed) for seed in (0, 1)]
    expected = [charted(positions) for positions in cases]
    atlas.forget()
    monkeypatch.setenv("MEMD_CACHE_DIR", str(tmp_path / "another"))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(charted, cases * 2)) == expected * 2
    assert len(searches) == 32

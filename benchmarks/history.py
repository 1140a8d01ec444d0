"""How quick a replay is, by itself and in the History view in Chromium. Run from a checkout.

python -m benchmarks.history [--only engine|page]

The long record is synthetic: it is drawn from the Gulf preset's incidents, moved by some miles and given new dates.
On the page, the CPU time is the server's, and the wall time runs until the new answer is on screen and on disk.
"""

import argparse
import itertools
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import psutil
from playwright.sync_api import expect, sync_playwright

from dashboard.api import load_scenario
from dashboard.api.history import replay
from memd_core.limits import MAX_INCIDENTS
from memd_core.replay import result
from memd_core.scenario import Scenario
from tests.browser.driver import SOLVE_MS, App, Server, find_chromium, launch, serving

OPEN_RESERVES = 20
REPEATS = 5

_CHANGED = """([place, before]) =>
    document.querySelector(place)?.textContent !== before && !document.querySelector(".outdated")"""
_ZOOM = """async () => {
    const start = performance.now();
    memd.map.zoomIn(0.1, {animate: false});
    await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    return (performance.now() - start) / 1000;
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=("engine", "page"))
    only = parser.parse_args().only
    gulf = load_scenario("gulf")
    long = long_record(gulf)
    replayed = replay(long)  # The ways are now in the disk cache, for the page too.
    print(f"{'The median of ' + str(REPEATS):58}{'wall':>8}{'CPU':>9}  target")
    if only != "page":
        _engine(replayed)
    if only != "engine":
        _page(gulf, long)


def long_record(gulf: Scenario) -> Scenario:
    """Room is left for a design spill."""
    random, count = np.random.default_rng(0), MAX_INCIDENTS - 1
    rows = random.integers(len(gulf.incidents), size=count)
    positions = (gulf.incidents.positions[rows] + random.normal(0, 0.15, (count, 2))).round(4)
    times = np.datetime64("1974-01-01T00:00") + random.integers(0, 50 * 365 * 24 * 60, count)
    incidents = [
        {**dict(gulf.incidents[row]), "id": str(at), "name": str(at), "lon": lon, "lat": lat, "time": str(when)}
        for at, (row, (lon, lat), when) in enumerate(zip(rows.tolist(), positions.tolist(), times, strict=True))
    ]
    held = {"status": "open", "ships": {"standard": 1, "fast": 2}, "stocks": (60, 300)}
    reserves = [each.changed(**held) for each in gulf.reserves[:OPEN_RESERVES]]
    return gulf.changed(incidents=incidents, reserves=reserves)


def _measure(
    name: str, target: str, work: Callable[[], object], cpu: Callable[[], float], repeats: int = REPEATS
) -> float:
    walls, cpus = [], []
    for _ in range(repeats):
        wall_before, cpu_before = time.perf_counter(), cpu()
        work()
        walls.append(time.perf_counter() - wall_before)
        cpus.append(cpu() - cpu_before)
    print(f"{name:58}{statistics.median(walls):6.2f} s{statistics.median(cpus):7.2f} s  {target}", flush=True)
    return statistics.median(cpus)


def _engine(replayed: result.Replay) -> None:
    name = f"{len(replayed.scenario.incidents):,} incidents, {OPEN_RESERVES} open reserves"
    compiled = _measure(name, "0.3 s", partial(replay, replayed.scenario), time.process_time)
    by_rule = partial(result.replay, replayed.scenario, replayed.legs, compiled=False)
    plain = _measure("  by the plain rule, once", "", by_rule, time.process_time, 1)
    print(f"  The compiled rule is {plain / compiled:,.0f} times as fast, in CPU time; the target is 100.")


def _page(gulf: Scenario, long: Scenario) -> None:
    expect.set_options(timeout=SOLVE_MS)
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, sync_playwright() as playwright:
        process = next(each for each in psutil.Process().children() if "streamlit" in each.cmdline())
        chromium = find_chromium(playwright)
        if chromium is None:
            raise SystemExit("No Chromium: put one on PATH, or set MEMD_CHROMIUM.")
        app = App(launch(playwright, chromium).new_page(viewport={"width": 1440, "height": 900}))
        app.page.set_default_timeout(SOLVE_MS)
        measure = partial(_measure, cpu=lambda: sum(process.cpu_times()[:2]))
        _open(app, server.address_of(gulf))
        addresses = [server.address_of(gulf) for _ in range(REPEATS)]
        measure("The Gulf preset, from a new page to its answer", "3 s", lambda: _open(app, addresses.pop()))
        for scenario, name, target in (
            (gulf, "The Gulf preset", "0.5 s"),
            (long, f"{len(long.incidents):,} incidents", "1 s"),
        ):
            _open(app, server.address_of(scenario))
            app.button("Galveston").click()
            measure(f"{name}: a change of craft", target, _editor(app, server, "Fast boat", ".figures", 0, 9))
            measure(f"{name}: a change of stock", target, _editor(app, server, "First response", ".figures", 0, 90))
            app.add("Add spill", -88.4, 28.7)
            spill = _editor(app, server, "First response, due at step 1", ".st-key-outcome .fact", 400, 500)
            measure(f"{name}: a change of a design spill", target, spill)
            print(f"{name + ': the map redrawn after a zoom':58}{app.on_map(_ZOOM):6.2f} s")


def _open(app: App, address: str) -> None:
    app.page.goto(address)
    app.page.wait_for_function("() => document.querySelector('.answer')?.textContent.includes('served')", polling=20)


def _editor(app: App, server: Server, label: str, place: str, *amounts: int) -> Callable[[], None]:
    """Each call types the next of the amounts in the box, and waits for new words in that place."""
    box, turns = app.page.get_by_role("spinbutton", name=label, exact=True), itertools.cycle(amounts)
    saved = server.data_folder / "autosave" / f"{app.token}.json"

    def edit() -> None:
        words, written = app.page.locator(place).text_content(), saved.stat().st_mtime_ns
        box.fill(str(next(turns)))
        box.press("Enter")
        app.page.wait_for_function(_CHANGED, arg=[place, words], polling=20)
        while saved.stat().st_mtime_ns == written:
            time.sleep(0.01)

    app.wait_solved()
    edit()  # The first of its kind is not timed.
    app.wait_solved()
    return edit


if __name__ == "__main__":
    main()

"""From dropping a point on the map to a valid new plan on screen, in Chromium. Run from a checkout."""

import argparse
import statistics
import tempfile

from playwright.sync_api import expect, sync_playwright

from dashboard.api import load_scenario
from memd_core.scenario import Scenario
from tests.browser.driver import SOLVE_MS, App, find_chromium, launch, serving

TARGET_S = 1.5

# Timed inside the map's own frame: from the mouse's release until the routes have been drawn for the new inputs.
_STOPWATCH = """() => {
    const sync = memd.sync;
    window.lap = new Promise((done) => addEventListener("mouseup", () => {
        const start = performance.now();
        memd.sync = (scene) => {
            sync(scene);
            if (!memd.answered(scene) || scene.stale) return;
            memd.sync = sync;
            const valid = scene.routes.length > 0 && scene.editing.tone !== "refusal";
            requestAnimationFrame(() => done(valid ? (performance.now() - start) / 1000 : null));
        };
    }, {once: true, capture: true}));
}"""


def drop_times(app: App, scenario: Scenario, drops: int) -> list[float]:
    """Each drop takes another point a fifth of the way to the middle of the points, once the search is idle."""
    middle = [statistics.fmean(getattr(point, axis) for point in scenario.points) for axis in ("lon", "lat")]
    times = []
    for point in scenario.points[1 :: max(1, len(scenario.points) // drops)][:drops]:
        app.wait_solved()
        app.drag(f"point:{point.id}", 0.8 * point.lon + 0.2 * middle[0], 0.8 * point.lat + 0.2 * middle[1], drop=False)
        app.on_map(_STOPWATCH)
        app.page.mouse.up()
        if (seconds := app.on_map("() => window.lap")) is not None:
            times.append(seconds)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="bohai")
    parser.add_argument("--drops", type=int, default=8)
    options = parser.parse_args()
    scenario = load_scenario(options.scenario)
    expect.set_options(timeout=SOLVE_MS)
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, sync_playwright() as playwright:
        chromium = find_chromium(playwright)
        if chromium is None:
            raise SystemExit("No Chromium: put one on PATH, or set MEMD_CHROMIUM.")
        app = App(launch(playwright, chromium).new_page(viewport={"width": 1440, "height": 900}))
        app.page.goto(server.address_of(scenario, effort=1.0))
        times = drop_times(app, scenario, options.drops)
    if not times:
        raise SystemExit("Every drop was refused or left no plan.")
    print(f"{scenario.name}, {scenario.distance.mode}: {', '.join(f'{seconds:.2f}' for seconds in times)} s")
    print(f"Drop to new plan: median {statistics.median(times):.2f} s, worst {max(times):.2f} s; target {TARGET_S} s")


if __name__ == "__main__":
    main()

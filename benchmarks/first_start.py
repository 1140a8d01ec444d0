"""From opening the page, with nothing compiled or charted, to a Bohai plan by sea. Run from a checkout."""

import argparse
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import SOLVE_MS, App, find_chromium, launch, serving


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, help="Save the first plan's screen here.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        chromium = find_chromium(playwright)
        if chromium is None:
            raise SystemExit("No Chromium: put one on PATH, or set MEMD_CHROMIUM.")
        with serving(folder, variables=dict.fromkeys(("NUMBA_CACHE_DIR", "MEMD_CACHE_DIR"), folder)) as server:
            app = App(launch(playwright, chromium).new_page(viewport={"width": 1440, "height": 900}))
            began = time.perf_counter()
            app.page.goto(server.url)
            app.answer.filter(has_text="Build at").wait_for(timeout=SOLVE_MS)
            print(f"A first checked plan: {time.perf_counter() - began:.1f} s", flush=True)
            if options.picture:
                app.page.screenshot(path=options.picture)
            # Playwright's `expect` would describe the whole page at each look, on a core that the solver needs.
            app.status.wait_for(timeout=SOLVE_MS)
            print(f"{app.status.inner_text()}: {time.perf_counter() - began:.1f} s")


if __name__ == "__main__":
    main()

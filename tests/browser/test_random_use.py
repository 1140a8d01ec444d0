"""Two tabs, used at random and without waiting: no view fails, and no edit is lost.

By default it does the same few actions on any machine, however busy. MEMD_RANDOM_SECONDS makes it go on for so long
instead, and MEMD_RANDOM_SEED varies them. Each is written to the file MEMD_RANDOM_LOG before it is done.
"""

import os
import time
from pathlib import Path
from random import Random

from tests.browser.driver import BROKEN, FAILURE_LOGGED, App
from tests.browser.planner import Planner
from tests.support import case

SECONDS = float(os.environ.get("MEMD_RANDOM_SECONDS", "0"))
SHORT_RUN = ["slide", "drag", "other_tab", "type_cells", "wander"]
REST_OF_RUN = ["design_spill", "other_tab", "reload", "slide"]
SEED = os.environ.get("MEMD_RANDOM_SEED", "0")
# Drawn without replacement, so that a run of a few minutes does everything.
ACTIONS = [
    *["wander", "slide", "type_cells"] * 4,
    *["drag", "design_spill", "study", "stop", "other_tab"] * 2,
    *["type_currency", "undo", "preview", "browse_data", "pin", "fold_sidebar", "switch_language"],
    *["reload", "sleep", "start_again", "duplicate", "replay_example", "size_example"],
]


def actions():
    order = Random(SEED)
    while True:
        yield from order.sample(ACTIONS, len(ACTIONS))


def duplicate(planner, context):
    """A second tab at the same address, which then goes its own way."""
    scenario, twin = planner.check(), App(context.new_page())
    with twin.new_session(planner.app.token):
        twin.page.goto(planner.page.url)
    return Planner(twin, planner.server, scenario)


def test_no_view_fails_and_no_edit_is_lost(open_app, context, server, tmp_path, monkeypatch, whole_journey):
    monkeypatch.setenv("MEMD_DATA_DIR", str(server.data_folder))
    bohai = case("bohai")
    scenario = bohai.changed(points=bohai.points[:12])
    first = Planner(open_app(scenario, effort=0.3), server, scenario)
    tabs, logged = [first, duplicate(first, context)], server.log.stat().st_size
    log, start = Path(os.environ.get("MEMD_RANDOM_LOG", tmp_path / "actions.log")), time.monotonic()
    print(f"Seed {SEED}. The actions are in {log}, and the server's log is {server.log}.")
    fixed = SHORT_RUN + REST_OF_RUN if whole_journey else SHORT_RUN
    with log.open("w", encoding="utf-8", buffering=1) as lines:
        for step, action in enumerate(actions() if SECONDS else fixed):
            elapsed = time.monotonic() - start
            if 0 < SECONDS < elapsed:
                break
            print(f"{elapsed:7.1f} s  step {step}  {action}", end="", file=lines, flush=True)
            try:
                # A tab behind another draws one frame a second, and a click waits for two.
                tabs[0].page.bring_to_front()
                if action == "other_tab":
                    tabs.reverse()
                elif action == "duplicate":
                    tabs[1].check()
                    tabs.pop().page.close()
                    tabs.append(duplicate(tabs[0], context))
                else:
                    # A generator for each step, so that one that finds nothing to do does not shift the rest.
                    lines.write(f": {getattr(tabs[0], action)(Random(f'{SEED} {step}')) or 'nothing to do'}")
                lines.write("\n")
                assert not tabs[0].page.locator(BROKEN).all_inner_texts()
                assert not FAILURE_LOGGED.search(written := server.log.read_bytes()[logged:].decode()), written
            except Exception:
                tabs[0].page.screenshot(path=log.with_suffix(".png"))
                raise
    for tab in tabs:
        tab.check()

"""One server and one browser for all browser tests. Any outside request or exception fails the test."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import BROKEN, FAILURE_LOGGED, STEP_MS, App, find_chromium, launch, serving
from tests.browser.tile_server import serving_tiles
from tests.support import case

_OUTSIDE = re.compile(r"^(?!(?:https?|wss?)://(?:localhost|127\.0\.0\.1)[:/]|file:|data:|blob:|about:)")


@pytest.hookimpl(tryfirst=True)  # Before xdist reads the groups.
def pytest_collection_modifyitems(items):
    """These tests take most of the time, so two processes share them. Each starts one server and one browser."""
    own = [item for item in items if Path(__file__).parent in item.path.parents]
    for place, item in enumerate(item for item in own if not item.get_closest_marker("thorough")):
        item.add_marker(pytest.mark.xdist_group(f"browser-{place % 2}"))
    for item in own:
        item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = find_chromium(playwright)
        if chromium is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("No Chromium: put one on PATH, set MEMD_CHROMIUM, or run `playwright install chromium`.")
        expect.set_options(timeout=STEP_MS)
        with launch(playwright, chromium) as running:
            yield running


@pytest.fixture(scope="session")
def tile_server():
    with serving_tiles() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser, private_folders, tile_server, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("dashboard"), variables={"MEMD_TIANDITU_URL": tile_server.url}) as running:
        yield running


@pytest.fixture(params=[pytest.param(False, id="short"), pytest.param(True, id="whole", marks=pytest.mark.thorough)])
def whole_journey(request):
    """Whether a long test also takes the steps whose kind of check another test keeps."""
    return request.param


@pytest.fixture
def outside_requests():
    """Addresses that the browser was kept from."""
    return []


@pytest.fixture
def context(browser, outside_requests):
    """A 1440×900 window that reaches nothing but this machine."""

    def block(route):
        outside_requests.append(route.request.url)
        route.abort()

    script_errors = []
    with browser.new_context(viewport={"width": 1440, "height": 900}, locale="en-GB") as window:
        window.set_default_timeout(STEP_MS)
        window.route(_OUTSIDE, block)
        window.on("weberror", lambda event: script_errors.append(event.error.stack or event.error.message))
        yield window
        crashes = [text for page in window.pages for text in page.locator(BROKEN).all_inner_texts()]
    assert not outside_requests
    assert not crashes
    assert not script_errors


@pytest.fixture
def page(context):
    return context.new_page()


@pytest.fixture
def open_app(context, server):
    """open_app(scenario, view) gives a new tab, solved at low effort. By default: Bohai, on great circles."""
    logged = server.log.stat().st_size

    def open_tab(scenario=None, view="Plan", *, wait=True, width=None, **search):
        server.put_workers_last()
        app = App(context.new_page())
        if width:
            app.page.set_viewport_size({"width": width, "height": 900})
        app.page.goto(server.address_of(scenario or case("bohai"), **search))
        if wait:
            app.wait_solved()
        if view != "Plan":
            app.go(view)
        return app

    yield open_tab
    log = server.log.read_bytes()[logged:].decode(errors="replace")
    assert not FAILURE_LOGGED.search(log), log

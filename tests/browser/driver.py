"""A real dashboard server, and the page as a user works it. The page's benchmark uses these too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from dashboard.page.storage.autosave import URL_PARAMETER, Draft
from dashboard.page.storage.locking import locked

APP = Path(__file__).parents[2] / "dashboard" / "app.py"
# Long enough for the solver's first compilation on a busy machine. A wait ends as soon as its condition holds.
SOLVE_MS = 240_000
STEP_MS = 120_000
QUICK_EFFORT = 0.05
# An exception, a view that failed, or the page drawn inside its own progress bar.
BROKEN = '[data-testid="stException"], .st-key-crash, .st-key-solver .st-key-header'
FAILURE_LOGGED = re.compile("job failed|view failed|Uncaught app")

_MENU_MS = 3000
# Streamlit names the session to resume as the socket's third protocol.
_DROPPABLE = """window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
        super(url, window.dropping ? protocols.slice(0, 2) : protocols);
        window.socket = this;
    }
};"""
_BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def find_chromium(playwright):
    """MEMD_CHROMIUM, else one on PATH, else Playwright's own; None if there is none."""
    named = [os.environ["MEMD_CHROMIUM"]] if os.environ.get("MEMD_CHROMIUM") else _BROWSER_NAMES
    return next(filter(None, map(shutil.which, [*named, playwright.chromium.executable_path])), None)


def launch(playwright, chromium):
    # With no screen Chromium emulates a GPU, which is slower than drawing without one.
    return playwright.chromium.launch(executable_path=chromium, args=[*_QUIET, "--disable-gpu"])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@dataclass
class Server:
    url: str
    data_folder: Path
    log: Path
    pid: int = 0

    def put_workers_last(self):
        """A search that runs until it is stopped would otherwise take half of the machine from the browser."""
        lowest = getattr(psutil, "IDLE_PRIORITY_CLASS", 19)
        for child in psutil.Process(self.pid).children():
            with suppress(psutil.Error):
                child.nice(lowest)

    def draft(self, token):
        """A tab's autosaved work."""
        folder = self.data_folder / "autosave"
        with locked(folder):
            return Draft.model_validate_json((folder / f"{token}.json").read_bytes())

    def address_of(self, scenario, effort=QUICK_EFFORT):
        """An address that opens on this scenario, as if it were work left from before."""
        token = uuid.uuid4().hex[:16]
        path = self.data_folder / "autosave" / f"{token}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(Draft(scenario=scenario, extras={"search": {"effort": effort}}).model_dump_json(), "utf-8")
        return f"{self.url}/?{URL_PARAMETER}={token}"


@contextmanager
def serving(folder, command=("-m", "streamlit", "run", str(APP)), port=None, variables=None):
    """Run the dashboard from `folder`, which also holds its data and its log."""
    port = port or free_port()
    server = Server(f"http://localhost:{port}", Path(folder, "data"), Path(folder, "server.log"))
    arguments = [sys.executable, *command, "--server.port", str(port), "--server.headless", "true"]
    environment = os.environ | {"MEMD_DATA_DIR": str(server.data_folder), "PYTHONUNBUFFERED": "1", **(variables or {})}
    with server.log.open("ab") as log:
        process = subprocess.Popen(arguments, cwd=folder, env=environment, stdout=log, stderr=log)
    server.pid = process.pid
    try:
        _wait_until_up(server, process)
        yield server
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


def _wait_until_up(server, process):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        try:
            _NO_PROXY.open(f"{server.url}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError(f"The dashboard did not start:\n{server.log.read_text('utf-8')}")


class App:
    """One tab of the dashboard. Sites go by the map's keys, such as "point:38" and "reserve:4"."""

    def __init__(self, page):
        self.page = page
        page.add_init_script(_DROPPABLE)
        self.answer = page.locator(".answer")
        self.panel = page.locator(".st-key-panel")
        self.sidebar = page.get_by_test_id("stSidebar")
        self.status = page.locator(".solver-status")

    def go(self, view):
        self.page.locator(".st-key-view").get_by_text(view, exact=True).click()
        expect(self.page.locator(f".st-key-view-{view.lower().replace('-', '')}")).to_be_attached()

    @property
    def token(self):
        """The name of the tab's autosaved work, from its address."""
        return self.page.evaluate("name => new URLSearchParams(location.search).get(name)", URL_PARAMETER)

    @contextmanager
    def new_session(self, token=None):
        """Waits afterwards until the tab has a session other than that of `token`, by default its present one."""
        before = token or self.token
        yield
        self.page.wait_for_function("before => !location.search.includes(before)", arg=before, polling=100)

    def drop_session(self):
        """As after a laptop's sleep: the browser keeps the page, and the server has forgotten it."""
        with self.new_session():
            self.page.evaluate("window.dropping = true; socket.close()")

    def wait_solved(self):
        """Until nothing is running. After an edit, first wait for some sign of that edit."""
        crash = self.page.get_by_test_id("stException")
        expect(self.status.or_(crash).first).to_be_visible(timeout=SOLVE_MS)
        assert not crash.all_inner_texts()
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")

    def button(self, name):
        # A button with a tooltip is in the page twice, once hidden.
        return self.page.get_by_role("button", name=name).locator("visible=true")

    def undo(self):
        self.button("Undo").click()

    def redo(self):
        self.button("Redo").click()

    def unfold(self, section):
        self.sidebar.locator("summary", has_text=section).click()

    def slider(self, label):
        return self.sidebar.get_by_role("group", name=label, exact=True).get_by_role("slider")

    def slide(self, label, steps, *, tenths=False):
        """By so many stops, or by so many tenths of the slider."""
        up, down = ("PageUp", "PageDown") if tenths else ("ArrowRight", "ArrowLeft")
        for _ in range(abs(steps)):
            self.slider(label).press(up if steps > 0 else down)

    def choose(self, label, option):
        menu, wanted = self.page.get_by_role("combobox", name=label), self.page.get_by_role("option", name=option)
        # The scroll that brings a menu into view, or a section still unfolding, can close it again.
        for _ in range(STEP_MS // _MENU_MS):
            menu.click()
            with suppress(BrowserTimeout):
                return wanted.click(timeout=_MENU_MS)
            menu.blur()
        raise AssertionError(f"The menu {label!r} never offered {option!r}.")

    def stop(self):
        """Press Stop, leaving the mouse and the keyboard's focus where they are."""
        self.button("Stop").dispatch_event("click")

    def map(self, index=0):
        """The inside of a map's frame."""
        return self._frame(index).content_frame

    def on_map(self, script, argument=None, index=0):
        """Run a JavaScript function in a map, once it is drawn. `memd.map` is its Leaflet map."""
        expect(self.map(index).locator(".land canvas").first).to_be_attached()
        return self.map(index).locator("body").evaluate(f"(_, argument) => ({script})(argument)", argument)

    def site(self, key):
        return self.map().locator(f'[data-site="{key}"]')

    def centre_of(self, key):
        box = self.site(key).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def pixel_of(self, lon, lat):
        inside = self.on_map("at => memd.map.latLngToContainerPoint(at)", [lat, lon])
        frame = self._frame(0).bounding_box()
        return frame["x"] + inside["x"], frame["y"] + inside["y"]

    def drag(self, key, lon, lat, *, drop=True):
        self.page.mouse.move(*self.centre_of(key))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel_of(lon, lat), steps=4)
        if drop:
            self.page.mouse.up()

    def add(self, tool, lon, lat, clicks=1):
        self.map().get_by_role("button", name=tool).click()
        self.page.mouse.click(*self.pixel_of(lon, lat), click_count=clicks)

    def _frame(self, index):
        return self.page.locator('iframe[title="streamlit_folium.st_folium"]').nth(index)

"""An impatient planner in one tab, who knows what the scenario should hold.

After an action nothing is waited for. Before one, only what a person would need to see in order to do it.
"""

import time
from contextlib import suppress

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from dashboard.page.storage.autosave import open_work, recent_work
from dashboard.page.views.history.editing import with_due, with_spill, without_spill
from memd_core.settings import setting_value, with_settings
from tests.browser.data_view import section, select, type_in
from tests.browser.driver import STEP_MS

VIEWS = ("Plan", "History", "Data", "What-if", "Report")
SURGE, GAMMA = "uncertainty.demand_ratio", "uncertainty.gamma"
# Each slider's label, its unit, and what one of those is in the scenario.
SLIDERS = {
    "uncertainty.time_ratio": ("Sailing delay δ", "%", 100),
    "policy.window_scale": ("Time windows", "×", 1),
    "fleet.ready_h": ("Time to get under way", " h", 1),
    SURGE: ("Demand surge", "%", 100),
    GAMMA: ("Budget Γ", "", 1),
}
COLUMNS = {"reserves": {"name": 1, "build_cost": 4}, "points": {"name": 1, "severity": 4}}
_STOPS = '[class*="st-key-stop-"]'
_GLANCE_MS = 1500


class Planner:
    """Each action takes a random generator, and gives a line for the log if it did anything."""

    def __init__(self, app, server, scenario):
        self.app, self.page, self.server = app, app.page, server
        self.expected = scenario
        self.dragged = set()
        # The views that are on show or may yet come, since clicks are not waited for.
        self.passing = {"Plan"}

    def wander(self, random):
        """Often away and straight back."""
        start = sorted(self.passing)[0]
        path = random.choice([[random.choice(VIEWS)], [random.choice(VIEWS), start], random.sample(VIEWS, 2)])
        for view in path:
            if len(self.passing | {view}) < len(VIEWS):
                self.page.locator(".st-key-view").get_by_text(view, exact=True).click()
                self.passing.add(view)
                self.page.wait_for_timeout(random.choice([0, 50, 200]))
        return path

    def slide(self, random, keys=tuple(SLIDERS)):
        key = random.choice(keys)
        label, unit, scale = SLIDERS[key]
        value = setting_value(self.expected, key)
        steps = random.randint(1, 4) * (1 if value <= random.choice([0, 0.1, 0.8 if unit != "%" else 0]) else -1)
        raises_both = key in (SURGE, GAMMA) and not (self.expected.uncertainty.demand_ratio or self.gamma)
        if raises_both:
            self.check()
        expect(self.app.slider(label)).to_have_attribute("aria-valuetext", f"{value * scale:g}{unit}")
        self.app.slide(label, steps)
        shown = float(self.app.slider(label).get_attribute("aria-valuetext").removesuffix(unit))
        self._expect(({SURGE: 0.2, GAMMA: 3} if raises_both and shown else {}) | {key: round(shown / scale, 9)})
        if raises_both:
            self.check()
        return f"{label} {steps:+} to {shown:g}{unit}"

    def type_cells(self, random, most=3):
        kind = random.choice(list(COLUMNS))
        field, top = random.choice(list(COLUMNS[kind])), random.randrange(3)
        self._arrive("Data", kind.capitalize())
        select(self.app, COLUMNS[kind][field], top)
        typed = []
        for site in getattr(self.expected, kind)[top : top + random.randint(1, most)]:
            number = random.randrange(100_000, 300_000)
            typed.append(number if field == "build_cost" else f"Typed {number}")
            type_in(self.app, str(typed[-1]))
            self._expect({f"{kind}.{site.id}.{field}": typed[-1]})
        if random.random() < 0.3:
            with self.page.expect_download() as download:
                self.app.button("CSV").click()
            assert str(typed[-1]) in download.value.path().read_text("utf-8"), "The file lacks the last edit."
        elif random.random() < 0.5:
            self.wander(random)
        return f"{kind} {field} from row {top}: {typed}"

    def type_currency(self, random):
        self._arrive("Data", "Levels and costs")
        box, currency = self.page.get_by_role("textbox", name="Currency"), f"C{random.randrange(1000)}"
        expect(box).to_have_value(self.expected.currency)
        box.fill(currency)
        box.press("Enter")
        self._expect({"currency": currency})
        return currency

    def drag(self, random):
        point = random.choice(self.expected.points).id
        self._arrive("Plan")
        if point in self.dragged:
            self.check()
        expect(self.app.site(f"point:{point}")).to_be_visible()
        try:
            self.app.site(f"point:{point}").hover(timeout=4 * _GLANCE_MS)
        except BrowserTimeout:
            return None  # It lies under another.
        x, y = self.app.centre_of(f"point:{point}")
        self.page.mouse.down()
        self.page.mouse.move(x + random.choice([-12, 12]), y + random.choice([-12, 12]), steps=3)
        self.page.mouse.up()
        self.dragged.add(point)
        return f"point {point}"

    def undo(self, random):
        before = self.check()
        line = self.slide(random, ["uncertainty.time_ratio"])
        after, taken_back = self.check(), 0
        # A slider that is moved by several keys may make as many steps.
        while (saved := self._saved()) != before:
            self.app.undo()
            self._until(lambda saved=saved: self._saved() != saved, "Undo changed nothing.")
            taken_back += 1
        self.expected = before
        self._sees_sliders()
        if taken_back == 1 and random.random() < 0.5:
            self.app.redo()
            self.expected = after
            self._sees_sliders()
        return f"{line}; {taken_back} back"

    def design_spill(self, random):
        """Place one if there is none, and then change an amount or delete it."""
        self._arrive("History")
        if not self.expected.incidents:
            before, point = self.check(), random.choice(self.expected.points)
            self.app.button("Add a design spill").click()
            expect(self.app.map().locator(".adding")).to_be_attached()
            self.page.mouse.click(*self.app.pixel_of(point.lon, point.lat))
            self._until(lambda: self._saved().incidents, "No spill was added.")
            self.expected = before.changed(incidents=self._saved().incidents)
        (spill,) = self.expected.incidents
        self.app.site(f"spill:{spill.id}").click()
        if random.random() < 0.3:
            self.app.panel.locator(".st-key-delete-spill button:visible").click()
            self.expected = without_spill(self.expected, spill.id)
            return "deleted"
        units, step = random.randrange(1, 500), random.randrange(3)
        box = self.app.panel.get_by_role("spinbutton", name=f"due at step {step + 1}").first
        box.fill(str(units))
        box.press("Enter")
        changed = with_due(spill, units, step=step, level=1, levels=len(self.expected.levels))
        self.expected = with_spill(self.expected, changed)
        return f"{units} units at step {step + 1}"

    def replay_example(self, random, visit=None):
        """Open the Gulf, press some of what History offers there, and undo it all."""
        before = self.check()
        self._arrive("Data", "Save and open")
        self.page.locator(".st-key-preset-gulf button").click()
        expect(self.app.answer).to_contain_text("would have served")
        self.passing = {"History"}
        places = ".st-key-reserve-list, .st-key-holding-craft, .st-key-close-reserve, .st-key-history-back"
        places, pressed = visit() if visit else places, []
        for _ in range(4):
            pressed.append(self._press_any(random, places))
            self.page.keyboard.press("Escape")  # While a menu is open, the rest of the page has no roles.
            self._drawn()
        self.app.wait_solved()
        while self._saved() != before:
            self.app.undo()
            self.page.wait_for_timeout(_GLANCE_MS)
            self.app.wait_solved()
        self._sees_sliders()
        return pressed

    def size_example(self, random):
        """As `replay_example`, with a sizing that is stopped soon after its first network."""

        def size():
            self.app.button("Find the cheapest network…").click()
            # The page remembers the last question, which may be a budget that was never typed.
            self.app.panel.get_by_text("A share", exact=True).click()
            self.app.panel.get_by_role("spinbutton", name="Share to serve").fill("90")
            self.page.locator(".st-key-sizing-start button").click()
            expect(self.page.locator(".st-key-sizing-table")).to_be_visible()
            self._press_any(random, _STOPS)
            self.app.wait_solved()
            return ".st-key-sizing-adopt, .st-key-sizing-question, .st-key-sizing-require, .st-key-stop-sizing"

        return self.replay_example(random, size)

    def study(self, random):
        self._arrive("What-if")
        return self._press_any(random, '[class*="st-key-offer-"], .st-key-study, .st-key-run-study')

    def preview(self, random):
        self._arrive("Report")
        return self._press_any(random, '[class*="st-key-report-preview"] [data-testid="stButtonGroup"]')

    def browse_data(self, random):
        name = random.choice(["Import", "Save and open", "Levels and costs", "Points"])
        self._arrive("Data", name)
        return name

    def stop(self, random):
        """A slider is moved first, since a search of so small a case is seldom still running."""
        line = self.slide(random)
        with suppress(BrowserTimeout):  # A plan that was found before needs no search.
            self.app.button("Stop").first.wait_for(timeout=_GLANCE_MS)
        return f"{line}; {self._press_any(random, _STOPS) or 'nothing to stop'}"

    def pin(self, random):
        self._arrive("Plan")
        return self._press_any(random, ".st-key-pin")

    def fold_sidebar(self, random):
        """For as long as a wander takes."""
        self.page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
        path = self.wander(random)
        self.page.get_by_test_id("stExpandSidebarButton").click()
        return path

    def switch_language(self, random):
        """To Chinese and straight back."""
        for name in ("中文", "English"):
            self.app.button(name).click()
        self._sees_sliders()
        return "and back"

    def reload(self, random):
        self.check()
        with self.app.new_session():
            self.page.reload()
        self.passing = {"Plan"}
        return "the page"

    def sleep(self, random):
        self.check()
        self.app.drop_session()
        self._sees_sliders()
        return "session dropped"

    def start_again(self, random):
        """Start from empty, perhaps reload, and find the case again in recent work."""
        self._arrive("Data", "Save and open")
        self.app.button("Start from empty").click()
        self._until(lambda: not self._saved().sites, "The case was not emptied.")
        kept = [work for work in recent_work(6) if self._differences(open_work(work.token).scenario) == {}]
        assert kept, "Recent work lacks the case that was replaced."
        if reloading := random.random() < 0.5:
            with self.app.new_session():
                self.page.reload()
            self.passing = {"Plan"}
            self._arrive("Data", "Save and open")
        self.page.locator(f".st-key-work-{kept[0].token} button").click()
        expect(self.page.get_by_text("Opened “")).to_be_visible()
        self._sees_sliders()
        return "with a reload" if reloading else "without a reload"

    def check(self):
        """The autosaved scenario comes to hold every edit, and nothing else."""
        self._until(lambda: not self._differences(self._saved()), lambda: self._differences(self._saved()))
        self.expected, self.dragged = self._saved(), set()
        return self.expected

    @property
    def gamma(self):
        return self.expected.uncertainty.gamma

    def _expect(self, settings):
        self.expected = with_settings(self.expected, settings)

    def _saved(self):
        return self.server.draft(self.app.token).scenario

    def _differences(self, saved):
        """By field, what was expected and what is there. A dragged point may be anywhere but where it was."""
        wanted, found = _fields(self.expected.model_dump()), _fields(saved.model_dump())
        differences = {
            key: (wanted.get(key), found.get(key)) for key in wanted | found if wanted.get(key) != found.get(key)
        }
        for row, point in enumerate(self.expected.points):
            if point.id in self.dragged and not [
                key for key in (f".points.{row}.lon", f".points.{row}.lat") if differences.pop(key, None)
            ]:
                differences[f"point {point.id}"] = "dragged", "not moved"
        return differences

    def _until(self, holds, otherwise):
        deadline = time.monotonic() + STEP_MS / 1000
        while not holds():
            assert time.monotonic() < deadline, otherwise() if callable(otherwise) else otherwise
            self.page.wait_for_timeout(100)

    def _sees_sliders(self):
        for key, (label, unit, scale) in SLIDERS.items():
            shown = f"{setting_value(self.expected, key) * scale:g}{unit}"
            expect(self.app.slider(label)).to_have_attribute("aria-valuetext", shown)
        self._drawn()

    def _drawn(self):
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")

    def _arrive(self, view, part=None):
        """Nobody types in a view that an earlier click is about to take away. Seeing another proves that none is."""
        if self.passing != {view}:
            if view in self.passing:
                self.app.go(next(other for other in VIEWS if other not in self.passing))
            self.app.go(view)
            self._drawn()
            self.passing = {view}
        if part is not None and not self.page.locator(f".st-key-data-{part.split()[0].lower()}").count():
            section(self.app, part)
            self._drawn()

    def _press_any(self, random, places):
        buttons = self.page.locator(f":is({places}) button:enabled:visible")
        share = random.random()
        with suppress(BrowserTimeout):  # It may be gone by then, as Stop is when the search ends.
            if count := buttons.count():
                button = buttons.nth(int(share * count))
                words = button.inner_text(timeout=_GLANCE_MS)
                button.click(timeout=_GLANCE_MS)
                return " ".join(words.split())
        return None


def _fields(data, path=""):
    if not isinstance(data, dict | list | tuple):
        return {path: data}
    parts = data.items() if isinstance(data, dict) else enumerate(data)
    return {key: value for name, part in parts for key, value in _fields(part, f"{path}.{name}").items()}

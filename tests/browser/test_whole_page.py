"""What holds for every view: dropped sessions, narrow windows and the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.browser.data_view import section, select, type_in
from tests.browser.driver import SOLVE_MS
from tests.support import case

MAP_IS_WIDER = "pixels => document.querySelector('.st-key-chart iframe')?.offsetWidth > pixels"
PAGE_IS_NARROWER = "pixels => document.querySelector('[data-testid=stMain]').offsetWidth < pixels"
NOTE_ANY = """selector => new MutationObserver(() => window.noted ||= !!document.querySelector(selector))
    .observe(document.body, {subtree: true, childList: true, attributes: true})"""
FOCUS = """() => {
    const focused = document.activeElement;
    const near = [focused, focused.closest('[data-focus-visible]'), focused.closest('[data-focus-within]')];
    const ringed = near.some(each => each && getComputedStyle(each).outlineStyle !== 'none');
    return [focused.ariaLabel || focused.innerText || focused.tagName, ringed || focused.matches('input[type=text]')];
}"""


def test_a_dropped_session_keeps_studies_and_titles_and_repeats_no_edit(open_app, server):
    app = open_app(case("small/nominal"), view="What-if")
    app.page.locator(".st-key-offer-tipping button:visible").click()
    expect(app.page.locator(".js-plotly-plot").first).to_be_visible(timeout=SOLVE_MS)
    app.go("Report")
    app.page.get_by_role("textbox", name="Title").fill("Winter plan")
    app.page.keyboard.press("Enter")
    app.go("Data")
    select(app, 1, 0)
    type_in(app, "North Base")
    section(app, "Import")  # At once: the table leaves the page before it would have sent the cell.
    app.go("Plan")
    app.site("point:P1").click()
    app.button("Delete").click()
    expect(app.site("point:P1")).to_have_count(0)
    app.map().locator(".leaflet-container").press("ControlOrMeta+Z")
    expect(app.site("point:P1")).to_be_attached()
    before = server.draft(app.token).scenario

    app.drop_session()
    app.wait_solved()
    app.go("Report")
    expect(app.page.get_by_role("textbox", name="Title")).to_have_value("Winter plan")
    expect(app.page.get_by_text("Left out, because")).to_have_count(0)
    app.go("What-if")
    expect(app.page.locator(".js-plotly-plot").first).to_be_visible()
    assert server.draft(app.token).scenario == before == case("small/nominal", {"reserves.A.name": "North Base"})


@pytest.mark.thorough
def test_a_dropped_session_shows_no_other_view_or_section_on_its_way_back(open_app):
    app = open_app(case("small/nominal"), view="Data")
    section(app, "Import")
    app.page.evaluate(NOTE_ANY, ".st-key-view-plan, .st-key-data-reserves")
    app.drop_session()
    app.wait_solved()
    section(app, "Fleet")
    assert not app.page.evaluate("window.noted")


@pytest.mark.thorough
def test_the_data_view_outlasts_quick_visits_to_the_plan_during_a_search(open_app, server):
    app = open_app(wait=False, view="Data", effort=1000)
    section(app, "Levels and costs")
    views = app.page.locator(".st-key-view")
    for pause_ms in (0, 100, 300):
        for view in ("Plan", "Data"):
            views.get_by_text(view, exact=True).click()
            app.page.wait_for_timeout(pause_ms)
    app.stop()
    app.wait_solved()
    expect(app.page.get_by_role("textbox", name="Currency")).to_have_value("CNY")
    assert server.draft(app.token).scenario == case("bohai")


def test_a_narrow_window_has_a_wide_map_and_tab_shows_its_place(open_app):
    app = open_app(case("small/nominal"), wait=False)
    app.page.set_viewport_size({"width": 1920, "height": 1080})
    app.page.wait_for_function(MAP_IS_WIDER, arg=1200)
    app.page.set_viewport_size({"width": 768, "height": 900})
    app.page.reload()
    app.wait_solved()
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    app.page.wait_for_function(MAP_IS_WIDER, arg=700)
    app.page.get_by_test_id("stExpandSidebarButton").press("Enter")
    expect(app.slider("Time windows")).to_be_visible()
    app.page.wait_for_function(MAP_IS_WIDER, arg=400)
    assert app.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    app.slider("Time windows").focus()
    reached = {}
    while "Plan" not in reached and len(reached) < 25:
        app.page.keyboard.press("Tab")
        name, ringed = app.page.evaluate(FOCUS)
        assert name not in reached or name == "INPUT", reached
        reached[name if name != "INPUT" else f"input {len(reached)}"] = ringed
    assert "Plan" in reached
    assert [name[:40] for name, ringed in reached.items() if not ringed] == []


def test_every_view_can_be_reached_and_read_in_a_narrow_window(open_app):
    app = open_app(case("small/nominal"), wait=False, width=820)
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    app.go("What-if")  # By mouse, which Streamlit's own header can block while the sidebar is folded.
    app.page.locator(".st-key-offer-tipping button:visible").click()
    expect(app.page.locator(".js-plotly-plot").first).to_be_visible(timeout=SOLVE_MS)

    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.page.wait_for_function(PAGE_IS_NARROWER, arg=530)
    assert app.page.locator(".st-key-plot-tipping-1").bounding_box()["width"] >= 672
    assert app.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    app.go("Report")
    app.page.wait_for_function("document.querySelector('.st-key-report-picture img')?.offsetWidth > 400")


@pytest.mark.thorough
def test_a_wide_window_unfolds_the_sidebar_that_a_narrow_one_folded(open_app):
    app = open_app(case("small/nominal"), wait=False, width=820)
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    app.page.set_viewport_size({"width": 1440, "height": 900})
    app.page.reload()
    app.wait_solved()
    expect(app.sidebar).to_have_attribute("data-collapsed", "false")

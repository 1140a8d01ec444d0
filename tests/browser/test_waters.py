import pytest
from playwright.sync_api import expect

from tests.support import case


def test_an_area_is_drawn_mended_reshaped_and_undone_on_the_map(open_app, server):
    app = open_app(case("bohai", {"distance.mode": "sea"}))

    def click(*corners):
        for corner in corners:
            app.page.mouse.click(*app.pixel_of(*corner))

    app.map().get_by_role("button", name="Waters", exact=True).click()
    expect(app.button("Add winter ice")).to_be_visible()
    app.map().get_by_role("button", name="Close water").click()
    click((121.8, 40.0), (122.4, 40.6), (122.4, 40.0), (121.8, 40.6), (121.8, 40.0))
    expect(app.map().get_by_role("status")).to_contain_text("crosses itself")
    for _ in range(3):
        app.page.keyboard.press("Backspace")
    click((122.4, 40.0), (122.4, 40.6), (121.8, 40.6), (121.8, 40.0))
    expect(app.panel).to_contain_text("Closed area 1 cuts off Yingkou")

    app.page.mouse.dblclick(*app.pixel_of(122.4, 40.0))
    expect(app.map().locator(".handle.corner")).to_have_count(3)
    expect(app.panel).not_to_contain_text("cuts off Yingkou")
    app.wait_solved()
    app.undo()
    expect(app.map().locator(".handle.corner")).to_have_count(4)
    expect(app.panel).to_contain_text("Closed area 1 cuts off Yingkou")

    months = app.panel.get_by_role("textbox", name="Closed months")
    months.fill("Dec-Feb")
    months.press("Enter")
    expect(app.panel).to_contain_text("Closed area 1 · 12; 1; 2")
    expect(app.panel).not_to_contain_text("cuts off Yingkou")


@pytest.mark.thorough
def test_an_area_is_drawn_renamed_and_deleted_by_keyboard(open_app):
    app = open_app(case("bohai", {"distance.mode": "sea"}))
    keyboard, corners = app.page.keyboard, app.map().locator(".handle.corner")
    centre = "() => memd.map.getCenter().toString()"

    app.map().get_by_role("button", name="Waters", exact=True).press("Enter")
    app.map().get_by_role("button", name="Close water").press("Enter")
    keyboard.press("Enter")
    for arrow in ("ArrowRight", "ArrowDown"):
        before = app.on_map(centre)
        app.on_map("() => { window.panned = new Promise((done) => memd.map.once('moveend', () => done())); }")
        keyboard.press(arrow)
        app.on_map("() => window.panned")
        assert app.on_map(centre) != before
        keyboard.press("Enter")
    keyboard.press("Enter")
    expect(corners).to_have_count(3)

    name = app.panel.get_by_role("textbox", name="Name")
    expect(name).to_have_value("Closed area 1")
    name.fill("Firing range")
    name.press("Enter")
    expect(app.panel.locator(".st-key-waters-list")).to_contain_text("Firing range")
    app.button("Delete").press("Enter")
    expect(corners).to_have_count(0)
    expect(app.panel).not_to_contain_text("Firing range")

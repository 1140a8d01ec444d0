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

import re

import pytest
from playwright.sync_api import expect

from tests.support import case

VIEW = "() => [memd.map.getZoom(), memd.map.getCenter()]"
ODD_NAMES = ["<b>x</b>", "${1}", "{{7*7}}", "*a*", "秦皇岛", ":red[a] :smile: $x$ --> a_div"]


def expect_at(app, key, lon, lat):
    frame = app.site(key).element_handle().owner_frame()
    frame.wait_for_function(
        """([key, at]) => {
            const box = document.querySelector(`[data-site="${key}"]`)?.getBoundingClientRect();
            const wanted = memd.map.latLngToContainerPoint(at);
            return box && wanted.distanceTo([box.x + box.width / 2, box.y + box.height / 2]) < 3;
        }""",
        arg=[key, [lat, lon]],
    )


def test_drag_add_edit_delete_undo_and_refresh(open_app, whole_journey):
    app = open_app()
    app.on_map("() => { memd.map.setView([38.9, 120], 7.5, {animate: false}); }")
    view, home = app.on_map(VIEW), case("bohai").points[1]

    app.drag("point:2", 120.3, 38.3)
    expect(app.page.locator(".figure .change")).to_have_count(4)
    expect_at(app, "point:2", 120.3, 38.3)
    app.undo()
    expect_at(app, "point:2", home.lon, home.lat)
    app.redo()
    expect_at(app, "point:2", 120.3, 38.3)

    app.add("Add point", 120.2, 39.3, clicks=2)
    expect(app.answer).to_contain_text("all 41 points")
    app.panel.get_by_label("Name").fill("Wreck")
    app.panel.get_by_label("Level 1: Deadline").fill("0.1")
    app.button("Apply").click()
    expect(app.panel.get_by_role("alert")).to_contain_text("is before the expected time")
    app.panel.get_by_label("Level 1: Deadline").fill("9")
    app.button("Apply").click()
    expect(app.panel.locator(".title")).to_have_text("Wreck")

    if whole_journey:
        app.add("Add port", 120.75, 37.95)
        expect(app.panel.get_by_label("Severity")).to_have_count(0)
        app.choose("Status", "Must be built")
        app.panel.get_by_label("Most ships").fill("2")
        app.button("Apply").click()
        expect(app.answer).to_contain_text("Port 7")
        app.button("Delete").click()
        expect(app.site("reserve:7")).to_have_count(0)
    app.site("point:2").click()
    app.page.keyboard.press("Delete")
    expect(app.answer).to_contain_text("all 40 points")
    app.page.keyboard.press("Control+z")
    expect(app.answer).to_contain_text("all 41 points")
    # The line about required ports resized the map for a while, and Leaflet then rounds its centre to a whole pixel.
    zoom, centre = app.on_map(VIEW)
    assert (zoom, centre) == (view[0], pytest.approx(view[1], abs=360 / 256 / 2**zoom))

    app.page.reload()
    expect(app.answer).to_contain_text("all 41 points")
    expect_at(app, "point:2", 120.3, 38.3)
    expect(app.site("point:41")).to_have_attribute("aria-label", "Wreck")


def test_sites_are_reached_edited_moved_and_added_by_keyboard(open_app):
    app = open_app()
    press, focused = app.page.keyboard.press, app.map().locator(":focus")
    app.map().locator(".leaflet-container").focus()
    press("Tab")
    expect(focused).to_have_class("dot")
    press("Tab")  # One press passes all the sites and routes.
    expect(focused).to_have_attribute("aria-label", "Zoom in")
    press("Shift+Tab")

    app.site("point:37").focus()
    press("ArrowDown")
    expect(focused).to_have_attribute("data-site", "point:39")
    press("Enter")
    expect(app.panel.locator(".title")).to_have_text("Point 39")
    latitude = app.panel.get_by_label("Latitude").first  # For a moment, the old form and the new are both there.
    before, (x, y) = latitude.input_value(), app.centre_of("point:39")
    for key in ("Shift+ArrowLeft", "Escape", "Shift+ArrowUp", "ArrowUp", "Enter"):
        press(key)
    expect(latitude).not_to_have_value(before)
    assert app.centre_of("point:39") == pytest.approx((x, y - 16), abs=2)
    press("Control+z")
    expect(latitude).to_have_value(before)
    expect(app.button("Undo")).to_be_disabled()

    app.map().get_by_role("button", name="Add point").press("Enter")
    expect(app.map().locator(".cross:visible")).to_be_visible()
    press("Enter")
    expect(app.answer).to_contain_text("all 41 points")


@pytest.mark.thorough
def test_a_drop_on_land_snaps_back_and_says_why(open_app):
    scenario = case("bohai", {"distance.mode": "sea"})
    app = open_app(scenario)
    app.drag("point:2", 118.3, 39.9)
    expect(app.map().get_by_role("status")).to_contain_text(re.compile("Not changed.*inland"))
    expect_at(app, "point:2", scenario.points[1].lon, scenario.points[1].lat)
    expect(app.button("Undo")).to_be_disabled()


def test_odd_names_at_one_position_can_each_be_picked_and_show_as_typed(open_app):
    bohai, title = case("bohai"), " ".join(ODD_NAMES)
    points = [
        point.changed(name=name, lon=120.0, lat=39.0) for point, name in zip(bohai.points, ODD_NAMES, strict=False)
    ]
    port = bohai.reserves[3].changed(name=title)
    levels = [level.changed(name=title) for level in bohai.levels]
    app = open_app(bohai.changed(name=title, reserves=[port], points=points, levels=levels))
    expect(app.answer).to_contain_text(f"Build at {title}.")
    expect(app.panel).to_contain_text(title)
    expect(app.sidebar.locator(".brand")).to_contain_text(title)
    expect(app.map().locator(".legend")).to_contain_text(title)
    expect(app.page.locator(".st-key-arrivals .xtick")).to_contain_text(ODD_NAMES[:-1])
    expect(app.page.locator(".st-key-arrivals .legendtext").first).to_have_text(title)
    app.unfold("Each level")
    label = app.sidebar.get_by_test_id("stNumberInput").first.locator("label")
    assert label.text_content().replace("\u2060", "").startswith(title)
    for point in points:
        app.site(f"point:{point.id}").click()
        expect(app.map().locator(".card strong")).to_have_text([point.name])
        expect(app.panel.locator(".title")).to_have_text(point.name)


@pytest.mark.thorough
def test_an_empty_case_can_start_across_the_date_line(open_app):
    app = open_app(case("bohai").changed(reserves=[], points=[]))
    expect(app.answer).to_contain_text("This case is empty.")
    app.on_map("() => { memd.map.setView([-18, 180], 7, {animate: false}); }")
    app.add("Add point", 180.5, -18.4)
    expect_at(app, "point:1", 180.5, -18.4)
    app.add("Add port", 179.4, -18.2)
    expect(app.answer).to_contain_text("Build at Port 1. 1 ship reaches point 1")
    expect_at(app, "point:1", 180.5, -18.4)
    width = app.centre_of("point:1")[0] - app.centre_of("reserve:1")[0]
    assert app.map().locator("path.route").bounding_box()["width"] == pytest.approx(width, abs=15)

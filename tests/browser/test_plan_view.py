import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import SOLVE_MS
from tests.support import case

# The last routes drawn are the last port's, and lie on top.
SPOT_ON_A_ROUTE = """() => {
    const path = [...document.querySelectorAll("path.grip")].at(-1);
    for (let along = 0; along < path.getTotalLength(); along += 5) {
        const {x, y} = path.getPointAtLength(along).matrixTransform(path.getScreenCTM());
        if (along > 30 && document.elementFromPoint(x, y) === path) return {x, y};
    }
}"""
CLICK_WITH_A_POLL_DUE = """button => {
    for (const end = performance.now() + 300; performance.now() < end; );
    button.click();
}"""


def test_the_answer_follows_the_sliders_and_explains_when_there_is_none(open_app):
    app = open_app()
    expect(app.answer).to_contain_text("Build at Qinhuangdao.")
    expect(app.map().locator(".chosen .label")).to_have_text(["Qinhuangdao"])
    expect(app.page.get_by_text("sailing delay of up to 16.6")).to_be_visible()
    expect(app.panel).to_contain_text(re.compile("Stock to hold.*Qinhuangdao621"))
    expect(app.map().locator(".place.sea").first).to_have_text("Bohai Sea")
    frame = app.page.locator(".st-key-chart iframe").bounding_box()
    assert frame["height"] > 600
    assert frame["y"] + frame["height"] <= 900

    app.slide("Sailing delay δ", 2, tenths=True)
    expect(app.answer).to_contain_text("Build at Yingkou and Weifang.")
    expect(app.map().locator(".chosen .label")).to_have_text(["Yingkou", "Weifang"])
    expect(app.slider("Sailing delay δ")).to_have_attribute("aria-valuetext", "20%")
    expect(app.page.locator(".figure").last).to_contain_text(re.compile("Latest arrival, worst case.*as planned"))
    expect(app.page.locator(".compared")).to_contain_text("Compared with the plan for a sailing delay of")

    app.slide("Time windows", -3, tenths=True)
    expect(app.answer).to_contain_text("No plan is possible.")
    expect(app.panel.locator(".miss").first).to_contain_text(re.compile("the nearest.*deadline.*To mend it"))
    expect(app.map().locator(".site .missed").first).to_be_attached()
    expect(app.map().locator("path.route")).to_have_count(0)
    app.site("reserve:4").click()
    expect(app.panel.locator(".first-reason")).to_contain_text("To mend it")
    app.button("Close").click()

    app.button("Serve what can be served").click()
    expect(app.answer).to_contain_text(re.compile(r"Build at .*Left out: .*of 40 points"))
    expect(app.map().locator(".site .unserved, .site .part-served").first).to_be_attached()
    expect(app.panel).to_contain_text("Too far from every port")
    expect(app.page.locator(".figure").last).to_contain_text("Left out")


@pytest.mark.thorough
def test_ships_are_picked_in_the_table_or_on_the_map_and_filtered(open_app):
    app = open_app(case("bohai", {"uncertainty.time_ratio": 0.2}))
    routes = app.map().locator("path.route")
    app.site("point:38").hover()
    expect(app.map().locator(".card")).to_contain_text(re.compile("Point 38.*Deadline.*Arrives"))
    ships = routes.count()
    app.map().get_by_label("Routes from").select_option(label="Yingkou")
    assert 0 < routes.count() < ships
    app.map().get_by_label("Routes from").select_option(label="All ports")

    app.map().get_by_label("Routes that carry").select_option(label="Level 1")
    expect(app.map().locator('.dimmed [data-site="point:5"]')).to_be_attached()  # It needs only level 3.
    app.map().get_by_label("Routes that carry").select_option(label="All levels")

    app.map().locator("body").click(position=app.on_map(SPOT_ON_A_ROUTE))
    expect(app.panel).to_contain_text("from Weifang")
    expect(app.map().locator("path.lit")).to_have_count(1)
    app.map().get_by_label("Ship to light").select_option(label="Ship 3")
    expect(app.panel).to_contain_text("Ship 3 from")
    app.wait_solved()
    app.page.get_by_test_id("stDataFrame").click(position={"x": 16, "y": 80})
    expect(app.panel).to_contain_text("Ship 2 from")
    expect(app.map().get_by_label("Ship to light")).to_have_value("2")
    grid = app.page.get_by_test_id("stDataFrame")
    grid.hover()
    expect(grid.get_by_label("Search")).to_be_visible()
    expect(grid.get_by_label("Download as CSV")).to_have_count(1)
    expect(grid.get_by_label("Download as CSV")).to_be_hidden()  # It would not keep names from becoming formulas.


def test_odd_values_are_shown_unchanged_and_a_bad_setting_is_refused_in_place(open_app):
    odd = {"uncertainty.time_ratio": 0.1234, "policy.window_scale": 7.5, "sea_state.current_kn": 3}
    app = open_app(case("small/nominal", odd))
    expect(app.slider("Sailing delay δ")).to_have_attribute("aria-valuetext", "12.34%")
    expect(app.slider("Time windows")).to_have_attribute("aria-valuetext", "7.5×")
    expect(app.map().locator(".drift")).to_have_text("Current 3 kn towards 000°")

    app.unfold("Fleet")
    speed = app.sidebar.get_by_label("Speed (kn)")
    before = speed.input_value()
    speed.fill("2")
    speed.press("Enter")
    expect(app.sidebar.get_by_role("alert")).to_contain_text("cannot sail against")
    app.wait_solved()
    expect(speed).to_have_value(before)
    expect(app.button("Undo")).to_be_disabled()


def test_proving_pinning_and_split_notices(open_app):
    app = open_app(case("small/nominal", {"fleet.capacity": 5}))
    expect(app.panel).to_contain_text("split into 2 loads")
    app.button("Prove the bound").click()
    expect(app.panel).to_contain_text(re.compile("above the best possible|proved the least possible"), timeout=SOLVE_MS)
    app.button("Pin plan").click()
    expect(app.button("Pinned")).to_be_disabled()


def test_polling_disturbs_nothing_and_stop_keeps_the_plan_while_another_tab_solves(open_app, context):
    sent = []

    def listen(socket):
        socket.on("framesent", lambda frame: sent.append(frame))

    # Opened first: on a busy machine, loading it could cost the other tab its connection, and so its search.
    other = open_app(case("small/nominal"))
    context.once("page", lambda page: page.on("websocket", listen))
    app = open_app(wait=False, effort=1000)
    expect(app.answer).to_contain_text("Build at", timeout=SOLVE_MS)
    other.slide("Sailing delay δ", 1)
    expect(other.page.locator(".compared")).to_contain_text("Compared with")
    other.wait_solved()
    other.page.close()

    app.site("point:38").click()
    name = app.panel.get_by_label("Name")
    name.fill("half typ")
    app.button("Stop").evaluate(CLICK_WITH_A_POLL_DUE)
    expect(app.status).to_have_text("Stopped early: best plan so far")
    app.wait_solved()
    expect(app.answer).to_contain_text("Build at Qinhuangdao.")
    expect(name).to_have_value("half typ")
    expect(name).to_be_focused()

    assert sum(b"stop-solver" in frame for frame in sent) == 1
    polls = len(sent)
    app.page.wait_for_timeout(1000)  # Five polls would fall in this time.
    assert len(sent) == polls > 0


@pytest.mark.thorough
def test_a_slider_held_through_a_redraw_stays_in_the_hand(open_app):
    app = open_app(wait=False, effort=1000)
    expect(app.answer).to_contain_text("Build at", timeout=SOLVE_MS)
    expect(app.site("point:1")).to_be_visible()
    track = app.sidebar.get_by_role("group", name="Demand surge").bounding_box()
    middle = track["y"] + track["height"] / 2
    app.page.mouse.move(track["x"] + 8, middle)
    app.page.mouse.down()
    app.page.mouse.move(track["x"] + track["width"] / 4, middle, steps=2)
    app.stop()
    app.wait_solved()
    app.page.mouse.move(track["x"] + track["width"] + 5, middle, steps=2)
    expect(app.slider("Demand surge")).to_have_attribute("aria-valuetext", "100%")
    expect(app.button("Undo")).to_be_disabled()
    app.page.mouse.up()
    expect(app.sidebar).to_contain_text("Raised to 3 for you")
    app.undo()
    app.wait_solved()


def test_tianditu_is_asked_for_only_once_chosen_and_its_key_is_kept_nowhere(open_app, server, tile_server):
    app, key = open_app(case("small/nominal")), "0123456789abcdefKEY"
    app.unfold("Search and base map")
    app.choose("Base map", "Tianditu")
    box = app.sidebar.get_by_label("Your Tianditu key")
    box.fill(key)
    assert not tile_server.asked
    box.press("Enter")
    for layer in ("vec", "cva"):
        expect(app.map().locator(f'img.leaflet-tile-loaded[src*="/{layer}_w/wmts"]').first).to_be_attached()
    assert all(re.search(rf"TILEMATRIX=\d+&TILEROW=\d+&TILECOL=\d+&tk={key}$", path) for path in tile_server.asked)
    expect(app.map().get_by_role("link", name="Tianditu")).to_be_visible()

    app.button("Pin plan").click()
    expect(app.button("Pinned")).to_be_disabled()
    app.choose("Base map", "Built-in")
    expect(app.map().locator("img.leaflet-tile")).to_have_count(0)
    assert server.draft(app.token).extras["pinned"]
    assert key not in server.draft(app.token).model_dump_json() + app.page.url + server.log.read_text("utf-8")

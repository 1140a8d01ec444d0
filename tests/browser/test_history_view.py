import re

from playwright.sync_api import expect

from dashboard import api
from tests.browser.driver import App

# The pixels that the incidents' canvas has painted.
_PAINTED = """() => {
    const canvas = document.querySelector(".leaflet-incidents-pane canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((value, index) => index % 4 === 3 && value).length;
}"""
HOSTILE = "<b>${1}{{7*7}} *x*"


def fill(app, label, value):
    box = app.panel.get_by_role("spinbutton", name=label, exact=True)
    box.fill(str(value))
    box.press("Enter")


def test_a_record_is_replayed_narrowed_and_changed(open_app, context, server):
    gulf = api.load_scenario("gulf", {"distance.mode": "great_circle"})
    # More incidents than go with every scene, so that the map must keep their positions, or ask for them again.
    idle = [gulf.incidents[0].model_copy(update={"id": f"idle {at}", "demands": ()}) for at in range(4000)]
    lone = gulf.incidents[2].changed(id="lone", name=HOSTILE, lon=-96.2, lat=27.0)
    app = open_app(gulf.changed(incidents=[*gulf.incidents, *idle, lone]))
    page = app.page
    expect(app.answer).to_contain_text(re.compile(r"would have served \d+% of 1,369 incidents on time, 1970 to 2023\."))
    expect(app.slider("Time to restock")).to_be_visible()
    expect(app.slider("Demand surge")).to_have_count(0)
    expect(app.map().locator(".legend")).to_contain_text("Too far")
    everything = app.on_map(_PAINTED)

    app.go("Plan")
    app.button("Go to History").click()
    expect(app.map().locator(".legend")).to_contain_text("Too far")
    app.wait_solved()
    app.on_map(f"async () => {{ while (!({_PAINTED})()) await new Promise(requestAnimationFrame); }}")
    page.mouse.click(*app.pixel_of(-96.2, 27.0))
    expect(app.panel.locator("h3")).to_have_text(HOSTILE)
    expect(app.panel).to_contain_text("1973-03-09 · 420,000 gallons")
    expect(app.panel.locator(".listing")).to_contain_text("Corpus Christi")
    expect(app.panel.locator(".scatterlayer .trace")).to_have_count(4)
    expect(app.map().locator(".sortie").first).to_be_attached()
    page.keyboard.press("Escape")

    on_time = page.locator(".figure").first
    app.choose("Open a reserve", "Mobile")
    expect(on_time).to_contain_text("▲")
    fill(app, "First response", 0)
    expect(on_time).to_contain_text("▼")
    app.undo()
    expect(app.panel.get_by_role("spinbutton", name="First response")).to_have_value("30")
    app.button("Back").click()

    page.locator('[class*="st-key-chart-month"] .bars .point').nth(8).click(force=True)
    expect(app.answer).to_contain_text("Only incidents in September are counted.")
    app.on_map(f"async () => {{ while (({_PAINTED})() > {everything / 2}) await new Promise(requestAnimationFrame); }}")
    app.wait_solved()
    again = App(context.new_page())
    again.page.goto(page.url + "&lang=zh")
    expect(again.answer).to_contain_text("仅统计 9 月的事故。")
    expect(again.panel.locator(".st-key-reserve-list")).to_contain_text("莫比尔")
    again.page.close()

    app.button("Plan this day").first.click()
    expect(page.locator(".st-key-view-plan")).to_be_attached()
    expect(app.sidebar).to_contain_text("2005-09-05")
    expect(app.map().locator('[data-site^="point:"]')).to_have_count(9)
    app.undo()
    expect(app.answer).to_contain_text("Only incidents in September are counted.")


def test_a_design_spill_is_tried_on_the_plans_network(open_app, whole_journey):
    app = open_app(view="History")
    expect(app.answer).to_contain_text("Would this network have coped?")
    app.button("Import a dated list").click()
    expect(app.page.locator(".st-key-data-import")).to_be_attached()
    app.go("History")
    app.button("Add a design spill").click()
    expect(app.map().locator(".message")).to_contain_text("Click where the design spill lies")
    app.page.mouse.click(*app.pixel_of(120.2, 39.3))
    expect(app.answer).to_contain_text("The network is ready for Design spill 1.")
    expect(app.panel).to_contain_text("Who brings what")

    fill(app, "Hour of step 1", 40)
    expect(app.panel.get_by_role("alert")).to_contain_text("later than the one above it")
    fill(app, "Hour of step 1", 0.5)
    expect(app.answer).to_contain_text("Distance holds it back")
    app.undo()
    expect(app.answer).to_contain_text("The network is ready for Design spill 1.")
    first_level = app.panel.get_by_role("spinbutton", name="due at step 3").first
    app.site("spill:spill-1").hover()
    expect(app.map().locator(".leaflet-tooltip")).to_contain_text("arrived by its deadline")
    first_level.fill("900")
    first_level.press("Enter")
    expect(app.answer).to_contain_text("Stock holds it back")
    expect(app.map().locator(".leaflet-tooltip")).to_contain_text("Not enough could have arrived")
    expect(app.map().locator(".legend")).to_contain_text("Open reserve")
    expect(app.site("spill:spill-1").locator("..")).to_have_class(re.compile("fails"))

    # A notice above the map pushes its foot out of the window. A press on the map must not scroll the page.
    app.page.locator(".st-key-history-back button").click()
    app.page.add_style_tag(content=".st-key-stage { margin-top: 60px; }")
    app.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    app.site("spill:spill-1").click(delay=100)
    assert app.page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    expect(first_level).to_have_value("900")
    if not whole_journey:
        return

    app.page.locator(".st-key-history-back button").click()
    app.button("Change a copy of this network").click()
    expect(app.slider("Time to restock")).to_be_visible()
    app.panel.locator(".st-key-reserve-list button").first.click()
    stock = app.panel.locator(".st-key-holding-stock input").first
    stock.fill("900")
    stock.press("Enter")
    expect(app.answer).to_contain_text("The network is ready for Design spill 1.")
    app.site("spill:spill-1").click()
    app.button("Delete").click()
    app.button("Open the Gulf example").click()
    expect(app.sidebar).to_contain_text("1,368 incidents")

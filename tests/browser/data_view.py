"""The Data view as a user works it."""

from playwright.sync_api import expect

from memd_core.formats import read_scenario


def section(app, name):
    app.page.locator("[class*=st-key-data-section]").get_by_text(name, exact=True).click()
    expect(app.page.locator(f".st-key-data-{name.split()[0].lower()}")).to_be_visible()


def cell(app, column, row):
    """A cell of the first table, in the copy that the grid keeps for screen readers. Both count from 0."""
    return app.page.get_by_test_id(f"glide-cell-{column + 1}-{row}").first


def select(app, column, row):
    expect(cell(app, 0, 0)).to_be_attached()
    # The grid takes a click only once it has seen the mouse arrive.
    app.page.locator(".dvn-scroller").first.hover(position={"x": 70, "y": 50})
    app.page.locator(".dvn-scroller").first.click(position={"x": 60, "y": 50 + 30 * row})
    expect(cell(app, 0, row)).to_have_attribute("aria-selected", "true")
    expect(app.page.locator("canvas:focus-within")).to_be_attached()
    for step in range(1, column + 1):
        app.page.keyboard.press("ArrowRight")
        expect(cell(app, step, row)).to_have_attribute("aria-selected", "true")


def type_in(app, text):
    """Into the selected cell, waiting for nothing but the browser. The selection moves down."""
    app.page.keyboard.press("Enter")
    box = app.page.locator("#portal textarea")
    box.fill(text)
    box.press("Enter")
    expect(box).to_have_count(0)


def downloaded(app, tmp_path):
    section(app, "Save and open")
    with app.page.expect_download() as download:
        app.button("Scenario file").click()
    download.value.save_as(tmp_path / "scenario.json")
    return read_scenario(tmp_path / "scenario.json")

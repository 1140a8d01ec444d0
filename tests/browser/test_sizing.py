from pathlib import Path

import docx
from playwright.sync_api import expect

from dashboard import api

CASE = Path(__file__).parents[1] / "fixtures" / "history" / "size-holdings.json"


def fill(app, role, label, value):
    box = app.panel.get_by_role(role, name=label)
    box.fill(str(value))
    box.press("Enter")


def downloaded(app, name):
    with app.page.expect_download() as download:
        app.button(name).click()
    return download.value


def test_a_network_is_sized_picked_adopted_and_reported(open_app, whole_journey):
    case = api.load_scenario(CASE)
    unpriced = case.changed(fleet=case.fleet.changed(price=None), ship_classes=())
    app = open_app(unpriced)
    page, table = app.page, app.page.locator(".st-key-sizing-table")
    expect(app.answer).to_contain_text("would have served")
    assert b"FeatureCollection" in downloaded(app, "GeoJSON").path().read_bytes()
    app.go("Report")
    app.button("Go to History").click()

    app.button("Find the cheapest network…").click()
    page.locator(".st-key-sizing-start button").click()
    expect(app.answer).to_contain_text("Give the price of at least one class of craft first.")
    fill(app, "textbox", ", each", "many")
    expect(app.panel.get_by_role("alert")).to_contain_text("is not a number")
    fill(app, "textbox", ", each", 700)
    app.choose("Hold back", "Nothing")
    # The click that leaves the box also starts the search.
    app.panel.get_by_role("spinbutton", name="Share to serve").fill("75")
    app.button("Find the cheapest network").click()
    expect(table).to_contain_text("that meets the target")
    expect(app.answer).to_contain_text("of the 8 incidents on time")
    best = api.size(case.changed(ship_classes=()), target=0.75, effort=0.05)
    expect(app.answer).to_contain_text(f"for {best.investment:,.0f}")
    expect(page.locator(".st-key-sizing-details")).to_contain_text("No years were held back")

    page.locator(".st-key-sizing-curve .bars .point").first.click(force=True)
    expect(app.answer).to_contain_text("Nothing need be built or bought.")
    expect(app.map().locator(".chosen [data-site]")).to_have_count(1)
    app.choose("Network to show", "(the answer)")
    expect(app.answer).not_to_contain_text("Picked from the curve")
    app.button("Adopt").click()
    expect(app.button("Adopted")).to_be_disabled()
    app.undo()
    expect(app.button("Adopt")).to_be_enabled()
    if not whole_journey:
        return

    app.slide("Time to restock", 1)
    expect(app.answer).to_contain_text("Out of date")
    expect(app.button("Investment report")).to_be_disabled()
    app.undo()
    expect(app.button("Adopt")).to_be_enabled()

    app.button("Make the largest miss a design spill").click()
    expect(app.answer).to_contain_text("Every design spill is then on time.")
    expect(app.button("Adopt")).to_be_enabled()
    page.goto(page.url + "&lang=zh")
    expect(app.panel.get_by_role("spinbutton")).to_have_value("75")
    report = docx.Document(downloaded(app, "投资报告").path())
    assert app.answer.locator("strong").inner_text() in [each.text for each in report.paragraphs]

    app.button("返回回放").click()
    app.panel.locator(".st-key-spill-list button").click()
    app.button("查找投资最少的补救办法").click()
    page.locator(".st-key-sizing-adopt button:enabled").click()
    expect(app.panel.locator(".verdict.passes")).to_be_visible()

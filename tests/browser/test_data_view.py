import csv

import pytest
from playwright.sync_api import expect

from tests.browser.data_view import cell, downloaded, section, select, type_in
from tests.browser.driver import App
from tests.support import FIXTURES, case

ODD_NAMES = ["<b>x</b>", "${1}", "{{7*7}}", "*a*", "秦皇岛"]


def upload(app, name, content):
    section(app, "Import")
    app.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    expect(app.page.locator(".st-key-import-apply")).to_be_visible()


def downloaded_column(app, header):
    with app.page.expect_download() as download:
        app.button("CSV").click()
    return [row[header] for row in csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())]


def save_as(app, name):
    app.page.get_by_role("textbox", name="Name", exact=True).fill(name)
    app.button("Save scenario").click()


@pytest.mark.thorough
def test_three_quick_edits_are_all_kept_and_survive_a_refresh(open_app, tmp_path):
    app = open_app(view="Data")
    select(app, 1, 0)
    for name in ODD_NAMES[:3]:
        type_in(app, name)
    for name in ODD_NAMES[:3]:
        expect(app.map().get_by_text(name, exact=True)).to_be_attached()
    select(app, 2, 3)
    type_in(app, "39°75′N")
    expect(app.page.get_by_test_id("stAlertContentError")).to_contain_text("Row 4 (id “4”): latitude “39°75′N”")
    section(app, "Save and open")
    expect(app.page.get_by_test_id("stAlertContentWarning")).to_contain_text("does not have them. Row 4")
    section(app, "Reserves")
    app.button("Discard").click()
    expect(cell(app, 2, 3)).to_have_text("39.906667")
    app.page.reload()
    app.go("Data")
    expect(cell(app, 1, 2)).to_have_text(ODD_NAMES[2])
    assert [reserve.name for reserve in downloaded(app, tmp_path).reserves[:4]] == [*ODD_NAMES[:3], "Qinhuangdao"]


@pytest.mark.thorough
def test_enter_right_behind_another_key_keeps_the_cell(open_app):
    app = open_app(case("small/nominal"), view="Data")
    select(app, 1, 0)
    app.page.keyboard.press("Enter")
    box = app.page.locator("#portal textarea")
    box.fill("Typed fast")
    # As a busy page gets them: both keys before any timer has run.
    box.evaluate(
        "box => ['t', 'Enter'].map(key => box.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true})))"
    )
    expect(app.map().get_by_text("Typed fast", exact=True)).to_be_attached()


def test_cells_typed_with_no_pause_are_all_in_a_download_that_follows_at_once(open_app):
    app = open_app(case("small/nominal"), view="Data")
    section(app, "Fleet")
    for name in ("Fast boat", "Helicopter"):
        app.button(f"{name} (example)").click()
        expect(app.button(f"{name} (example)")).to_be_disabled()
    expect(cell(app, 0, 2)).to_have_text("heli")
    app.wait_solved()
    select(app, 4, 0)
    app.page.keyboard.type("1001\n1002\n1003\n")
    assert downloaded_column(app, "dispatch_cost") == ["1001", "1002", "1003"]

    # The mouse leaves the table before the first key, and moves again while a cell is open.
    select(app, 4, 0)
    app.button("CSV").hover()
    app.page.keyboard.type("2001\n20")
    app.button("Workbook").hover()
    app.page.keyboard.type("02\n2003\n")
    assert downloaded_column(app, "dispatch_cost") == ["2001", "2002", "2003"]

    select(app, 9, 1)
    app.page.keyboard.type("Yes\n")
    assert downloaded_column(app, "flies") == ["no", "yes", "yes"]


@pytest.mark.thorough
def test_rows_pasted_into_an_empty_case(open_app, context, tmp_path):
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    app = open_app(view="Data")
    section(app, "Save and open")
    app.button("Start from empty").click()
    expect(app.page.get_by_text("Started from empty")).to_be_visible()
    section(app, "Reserves")
    expect(app.page.locator("canvas th", has_text="Latitude")).to_be_attached()
    app.page.locator(".dvn-scroller").click(position={"x": 60, "y": 50})
    expect(app.page.locator("#portal textarea")).to_be_focused()
    rows = "007\tSuva\t18°08′S\t178°25′E\t90,000\n008\tNuku'alofa\t21-08S\t175-11W\t80,000"
    app.page.evaluate("rows => navigator.clipboard.writeText(rows)", rows)
    app.page.keyboard.press("ControlOrMeta+V")
    expect(app.page.locator("#portal textarea")).to_have_value(rows)
    app.page.keyboard.press("Enter")
    expect(app.site("reserve:008")).to_be_attached()
    expect(cell(app, 4, 1)).to_have_text("80000")
    app.wait_solved()
    select(app, 4, 0)
    app.page.evaluate("navigator.clipboard.writeText('70,000\\tOpen\\n60,000\\tClosed')")
    app.page.keyboard.press("ControlOrMeta+V")
    expect(app.map().get_by_text("Ruled out").first).to_be_attached()
    reserves = downloaded(app, tmp_path).reserves
    assert [(port.id, round(port.lon, 2), port.build_cost) for port in reserves] == [
        ("007", 178.42, 70_000),
        ("008", -175.18, 60_000),
    ]


@pytest.mark.thorough
def test_an_upload_is_previewed_corrected_applied_and_undone(open_app, tmp_path):
    app = open_app(view="Data")
    app.page.set_viewport_size({"width": 1440, "height": 1500})  # Scrolling would close an open menu.
    upload(app, "bad-rows.csv", (FIXTURES / "inputs/bad-rows.csv").read_bytes())
    expect(app.page.locator(".st-key-import-bad-rows li")).to_have_count(5)
    expect(app.button("Import 3 points")).to_be_disabled()
    expect(app.site("point:7")).to_be_attached()
    app.button("Cancel").click()
    assert downloaded(app, tmp_path) == case("bohai")

    rows = "".join(f"{name};38,{number};120,2;{number}\n" for number, name in enumerate(ODD_NAMES, start=1))
    upload(app, "<i>list.csv", f"name;lat;lon;*crates*\n{rows}bad;;;1".encode())
    app.page.get_by_text("Correct the columns").click()
    expect(app.page.get_by_role("combobox", name="Latest 3 (h)")).to_be_visible()
    app.wait_solved()
    app.choose("Units 2", "*crates*")
    expect(app.page.get_by_text("Units 2 from “*crates*”")).to_be_visible()
    app.page.get_by_text("Skip it and import the rest").click()
    app.button("Import 5 points").click()
    expect(app.page.get_by_text("Imported 5 points from <i>list.csv and skipped 1 bad row.")).to_be_visible()
    points = downloaded(app, tmp_path).points
    assert [(point.name, point.demands[0].level, point.units) for point in points] == [
        (name, 2, number) for number, name in enumerate(ODD_NAMES, start=1)
    ]
    app.wait_solved()
    app.undo()
    expect(app.sidebar).to_contain_text("40 points")
    section(app, "Points")
    expect(cell(app, 2, 0)).to_have_text("38.867222")


@pytest.mark.thorough
def test_two_tabs_cannot_overwrite_each_other_unawares(open_app, context, tmp_path):
    name = "../" + " ".join(ODD_NAMES)
    first = open_app(case("small/tight"), view="Data")
    section(first, "Save and open")
    first.page.locator("input[type=file]").set_input_files(FIXTURES / "small/nominal.json")
    expect(first.page.get_by_text("Opened “nominal.json”")).to_be_visible()
    expect(first.page.get_by_role("textbox", name="Name", exact=True)).to_have_value(case("small/nominal").name)
    save_as(first, name)
    expect(first.page.locator(".st-key-saved-scenarios").get_by_text(name, exact=True)).to_be_visible()
    twin = App(context.new_page())
    twin.page.goto(first.page.url)
    twin.go("Data")
    for app, currency in ((first, "EUR"), (twin, "USD")):
        section(app, "Levels and costs")
        app.page.get_by_role("textbox", name="Currency").fill(currency)
        app.page.keyboard.press("Enter")
        expect(app.page.get_by_text(f"{currency} a ship")).to_be_attached()
        section(app, "Save and open")
        app.button("Save scenario").click()
        expect(app.page.get_by_text(f"Saved “{name}”." if app is first else "changed in another tab")).to_be_visible()
    first.page.reload()
    first.go("Data")
    assert downloaded(first, tmp_path) == case("small/nominal", {"name": name, "currency": "EUR"})
    twin.button("Replace").click()
    expect(twin.page.get_by_text(f"Saved “{name}”.")).to_be_visible()

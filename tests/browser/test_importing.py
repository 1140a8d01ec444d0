"""From two long lists to a case of other waters, by clicks."""

from playwright.sync_api import expect

from tests.browser.data_view import downloaded, section, select, type_in
from tests.support import FIXTURES

# Made up: two ports off Texas, and too many more further east.
PORTS = "name,lat,lon\nNear,29.3,-94.8\nAlso near,28.9,-95.3\n" + "".join(
    f"Far {n},29,{-85 + n / 20}\n" for n in range(250)
)
POINTS = """id,lat,lon,day,threat
A,28.5,-94.5,01-02-2023,Oil
B,28.52,-94.52,14-03-2023,Oil
C,28.2,-95.5,02-02-2023,Oil
old,28.3,-94.6,01-02-2012,Oil
gas,28.4,-94.7,03-02-2023,<b>Gas</b>
bad,28.6,-94.2,05-02-2023,Oil,one cell too many
far,25,-85,04-02-2023,Oil
"""


def test_both_lists_are_cut_down_to_one_area(open_app, tmp_path, whole_journey):
    app = open_app(view="Data")
    page = app.page
    page.set_viewport_size({"width": 1440, "height": 1300})  # Scrolling would close an open menu.

    def upload(name, text):
        page.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        )

    def kept(words):
        expect(page.get_by_text(f"{words} rows kept", exact=True)).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")

    def tool(name):
        app.map().get_by_role("button", name=name).click()

    section(app, "Import")
    upload("gulf-ports.csv", PORTS)
    kept("252 of 252")
    expect(app.button("Import").last).to_be_disabled()
    tool("Draw outline")
    for corner in [(-95.1, 30.5), (-93, 29), (-95.1, 28), (-95.1, 30.5)]:
        page.mouse.click(*app.pixel_of(*corner))
    kept("1 of 252")
    tool("Fit")
    tool("Use this view")
    kept("252 of 252")
    tool("Draw box")
    page.mouse.move(*app.pixel_of(-95.8, 30))
    page.mouse.down()
    page.mouse.move(*app.pixel_of(-93, 27), steps=3)
    page.mouse.up()
    kept("2 of 252")
    expect(page.get_by_role("checkbox", name="Remove the 40 points of Bohai Sea")).to_be_checked()
    app.button("Import 2 reserves").click()
    expect(page.get_by_text("Next, import the accident points.")).to_be_visible()

    upload("gulf-incidents.csv", POINTS)
    expect(app.button("Import 5 incidents")).to_be_visible()
    page.get_by_text("As points").click()
    expect(app.button("Import 5 points")).to_be_visible()
    kept("6 of 7")
    app.choose("Keep rows by a column", "day")
    app.choose("day from", "2023-02")
    kept("5 of 7")
    app.choose("Keep rows by a column", "threat")
    app.choose("Values of threat", "Oil")
    page.keyboard.press("Escape")
    kept("4 of 7")
    gather = page.get_by_role("spinbutton", name="Gather points within")
    gather.fill("5")
    gather.press("Enter")
    expect(app.button("Import 2 points")).to_be_disabled()
    page.get_by_text("Skip it and import the rest").click()
    app.button("Import 2 points").click()
    expect(page.get_by_text("Assumed, not given: fleet, costs and currency (from Bohai Sea)")).to_be_visible()
    expect(page.get_by_text("Imported 2 points")).to_be_visible()

    scenario = downloaded(app, tmp_path)
    assert (scenario.name, [port.id for port in scenario.reserves]) == ("Gulf", ["Near", "Also near"])
    assert [(point.id, point.weight) for point in scenario.points] == [("A", 2), ("C", 1)]
    if not whole_journey:
        return

    # A workbook of other waters. The label of "Replace" changes with each choice of list, and it stays chosen.
    section(app, "Import")
    page.locator("input[type=file]").set_input_files(FIXTURES / "faults" / "two-sheets.xlsx")
    page.get_by_text("As points").click()
    expect(app.button("Import 6 points")).to_be_visible()
    page.get_by_text("As reserves").click()
    expect(app.button("Import 5 reserves")).to_be_visible()
    page.get_by_text("All its lists").click()
    expect(page.get_by_text("Points: row 9")).to_be_visible()
    page.get_by_text("Skip them and import the rest").click()
    app.button("Import 5 reserves, 6 points").click()
    expect(page.get_by_text("Imported 5 reserves, 6 points")).to_be_visible()
    scenario = downloaded(app, tmp_path)
    assert (scenario.name, len(scenario.reserves), len(scenario.points)) == ("Two sheets", 5, 6)

    # Each unread column that looks as if it matters is a question with two answers.
    section(app, "Import")
    upload("more.csv", "id,lat,lon,Boats based here,Stock on hand,Build cost\n9210.0,29.3,-94.8,2,40,900")
    expect(page.get_by_text("“Boats based here” was not read.")).to_be_visible()
    app.button("Leave it out").first.click()
    expect(app.button("Read it")).to_have_count(1)
    app.button("Read it").click()
    expect(app.button("Read it")).to_have_count(0)
    app.button("Import 1 reserve").click()
    expect(page.get_by_text("Imported 1 reserve")).to_be_visible()
    (reserve,) = downloaded(app, tmp_path).reserves
    assert (reserve.id, reserve.stock, reserve.max_ships) == ("9210", 40, None)


RECORD = """id,date,hour,lat,lon,threat,gallons
A,2021-02-01,3:20:00 PM,28.9,-94.5,Oil,5000
B,2022-03-14,n.i.,28.6,-95.2,Oil,
C,2023-02-02,14.30 LT,29.4,-93.9,Chemical,20
D,2019,,28.8,-94.9,Oil,
"""


def test_a_dated_list_becomes_a_history_with_its_needs_and_ports(open_app, tmp_path, whole_journey):
    app = open_app(view="Data")
    page = app.page
    page.set_viewport_size({"width": 1440, "height": 1300})

    def caught(count):
        counts = page.get_by_test_id("stDataFrame").nth(1)
        expect(counts.get_by_test_id("glide-cell-0-0")).to_have_text(str(count))

    section(app, "Import")
    page.locator("input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": RECORD.encode()}
    )
    expect(app.button("Import 3 incidents")).to_be_disabled()
    page.get_by_text("Give a row with only a year").click()
    caught(4)
    select(app, 0, 0)
    type_in(app, "threat=Oil")
    caught(3)
    app.button("Import 4 incidents").click()
    expect(page.locator(".st-key-view-history")).to_be_attached()

    app.map().get_by_role("button", name="Add port", exact=True).click()
    expect(app.map().get_by_text("World Port Index")).to_be_visible()
    app.map().get_by_label("Harbour sizes").select_option("all")
    app.map().get_by_role("button", name="Add the ports in this view").click()
    expect(app.site("reserve:1")).to_be_attached()
    if not whole_journey:
        return

    app.go("Data")
    section(app, "Incidents")
    select(app, 0, 0)
    type_in(app, "size>=1000")
    caught(1)
    app.button("Remove the list").click()
    expect(page.locator(".st-key-data-reserves")).to_be_visible()
    app.undo()
    section(app, "Incidents")
    caught(1)
    page.reload()
    app.go("Data")
    scenario = downloaded(app, tmp_path)
    assert scenario.incidents.units.tolist() == [5, 0, 0, 0]
    assert "Galveston" in [port.name for port in scenario.reserves] and not scenario.points

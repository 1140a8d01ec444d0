import io
import json
import re

import docx
from playwright.sync_api import expect
from pypdf import PdfReader

from dashboard.api.exporting import file_bytes
from dashboard.reports import summary
from memd_core.formats import parse_plan
from tests.dashboard.reports.exports.plans import awkward_plan
from tests.support import case

# Leaving the title's box sends it. The server then ends its run before the page has drawn any of it.
CLICK_ON_A_BUSY_PAGE = """button => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        WebSocket.prototype.send = send;
        this.send(message);
        for (const until = Date.now() + 1500; Date.now() < until; );
        button.click();
    };
    button.focus();
}"""


def download(app, label):
    with app.page.expect_download() as started:
        app.button(label).click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def preview(app, name):
    app.page.locator(".st-key-report-preview").get_by_text(name, exact=True).click()


def test_downloads_follow_the_plan_and_the_choices(open_app):
    app = open_app(view="Report")
    picture = app.page.locator(".st-key-report-picture img")
    first = picture.get_attribute("src")
    app.page.get_by_text("One ship", exact=True).click()
    expect(picture).not_to_have_attribute("src", first)
    second = picture.get_attribute("src")
    app.page.get_by_role("textbox", name="Title").fill("Annex <b>C</b>")
    app.page.keyboard.press("Enter")
    expect(picture).not_to_have_attribute("src", second)
    app.wait_solved()

    plan = parse_plan(download(app, "Plan file")[1])
    name, content = download(app, "PDF")
    words = PdfReader(io.BytesIO(content)).pages[0].extract_text()
    features = json.loads(download(app, "GeoJSON")[1])["features"]

    assert name.endswith("-ship-1.pdf")
    assert "Annex <b>C</b>" in words
    assert f"Ship 1 of {len(plan.routes)}" in words
    assert [each["properties"]["load"] for each in features[46:]] == [route.load for route in plan.routes]

    preview(app, "Report")
    expect(app.page.locator(".st-key-report-document")).to_contain_text(summary.answer_parts(plan)[0])
    app.wait_solved()
    app.page.get_by_role("textbox", name="Title").fill("Annex D")
    with app.page.expect_download() as started:
        app.button("Word report").evaluate(CLICK_ON_A_BUSY_PAGE)
    paragraphs = [paragraph.text for paragraph in docx.Document(started.value.path()).paragraphs]
    assert {"Annex D", *summary.answer_parts(plan)} <= set(paragraphs)


def test_nothing_is_offered_without_a_plan(open_app):
    app = open_app(case("bohai", {"policy.window_scale": 0.1}), view="Report")

    expect(app.page.get_by_text("nothing to export")).to_be_visible()
    expect(app.page.get_by_test_id("stDownloadButton")).to_have_count(0)


def test_the_html_file_opens_with_no_network(page, tmp_path, outside_requests):
    plan, path = awkward_plan(), tmp_path / "map.html"
    path.write_bytes(file_bytes(plan, "html"))
    page.context.set_offline(True)

    page.goto(path.as_uri())

    expect(page.locator(".land canvas").first).to_be_attached()
    expect(page.locator("[data-site]")).to_have_count(len(plan.scenario.sites))
    expect(page.get_by_text(summary.answer(plan))).to_be_visible()
    expect(page).to_have_title(re.compile(re.escape("<b>$x$")))
    assert outside_requests == []

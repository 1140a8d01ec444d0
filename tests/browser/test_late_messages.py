"""A poll that set out before a change carries the old widgets' values. They must not be taken for new edits."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.data_view import downloaded, section, select, type_in
from tests.support import case

RECORD_MESSAGES = """() => {
    const send = WebSocket.prototype.send;
    window.repeats = [];
    WebSocket.prototype.send = function (message) {
        repeats.push(send.bind(this, message.slice()));
        send.call(this, message);
    };
}"""
# The browser reads nothing while it is in this loop.
FALL_BEHIND = """() => {
    for (let redraw = 0; redraw < 25; redraw++) {
        repeats[0]();
        for (const end = performance.now() + 900; performance.now() < end; );
    }
}"""


@contextmanager
def undone_and_then_heard_again(app):
    app.wait_solved()
    app.page.evaluate(RECORD_MESSAGES)
    yield
    expect(app.button("Undo")).to_be_enabled()
    app.wait_solved()
    before_undo = app.page.evaluate("repeats.length")
    assert before_undo
    app.undo()
    expect(app.button("Undo")).to_be_disabled()
    app.wait_solved()
    app.page.evaluate("count => repeats.slice(0, count).forEach(repeat => repeat())", before_undo)
    app.page.wait_for_timeout(500)  # Or the server would merge them with the next message.


def test_an_undone_slider_cell_or_text_stays_undone(open_app, tmp_path):
    scenario = case("small/nominal")
    app = open_app(scenario, view="Data")
    with undone_and_then_heard_again(app):
        app.slide("Sailing delay δ", 1)
    assert downloaded(app, tmp_path) == scenario

    section(app, "Reserves")
    select(app, 1, 0)
    with undone_and_then_heard_again(app):
        type_in(app, "Renamed")
    assert downloaded(app, tmp_path) == scenario

    section(app, "Levels and costs")
    with undone_and_then_heard_again(app):
        app.page.get_by_role("textbox", name="Currency").fill("EUR")
        app.page.keyboard.press("Enter")
    assert downloaded(app, tmp_path) == scenario


def test_a_message_from_several_runs_ago_does_not_end_the_connection(open_app):
    app = open_app(case("small/nominal"))
    app.page.evaluate(RECORD_MESSAGES)
    app.button("Pin plan").click()
    expect(app.button("Pinned")).to_be_visible()
    app.go("Data")
    for name in ("Reserves", "Fleet", "Levels and costs", "Reserves"):
        section(app, name)
        app.wait_solved()
    app.page.evaluate("repeats[0]()")
    lost = app.page.locator('[data-test-connection-state="DISCONNECTED_FOREVER"]')
    expect(lost.or_(app.page.locator(".st-key-details")).first).to_be_attached()
    assert not lost.count()


@pytest.mark.thorough
def test_a_browser_that_fell_far_behind_is_still_heard(open_app):
    app = open_app()
    app.page.evaluate(RECORD_MESSAGES)
    app.button("Pin plan").click()
    expect(app.button("Pinned")).to_be_visible()
    app.page.evaluate(FALL_BEHIND)
    app.slide("Sailing delay δ", 2, tenths=True)
    expect(app.answer).to_contain_text("Build at Yingkou and Weifang.")

"""The What-if view, from click to chart."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import SOLVE_MS
from tests.support import case


def study(app, name):
    app.page.locator(".st-key-view-whatif").get_by_text(name, exact=True).click()


def reading(app, chart):
    return app.page.locator(f".st-key-reading-{chart}")


def wait_finished(app, chart, words):
    expect(reading(app, chart)).to_contain_text(words, timeout=SOLVE_MS)
    expect(app.page.locator(".st-key-stop-study")).to_have_count(0, timeout=SOLVE_MS)
    app.wait_solved()


def click_row(app, plot, index):
    row = app.page.locator(f".st-key-plot-{plot} .barlayer .point").nth(index)
    # Plotly lays a pane over its points, and knows which one is meant only after a hover.
    row.hover(force=True)
    expect(app.page.locator(f".st-key-plot-{plot} .hovertext")).to_be_visible()
    row.click(force=True)


def test_a_study_from_click_to_chart_to_map_to_table(open_app, whole_journey):
    app = open_app(view="What-if")
    study(app, "Sailing delay")
    wait_finished(app, "delay", "at 50% the authority pays 180,000 CNY")
    for words in ("Extra cost over today's plan (CNY)", "Yingkou, Weifang", "Ships"):
        expect(app.page.locator(".st-key-plot-delay-1")).to_contain_text(words)
    if whole_journey:
        study(app, "The paper's form")
        expect(app.page.locator(".st-key-plot-delay-2 .scatterlayer .point")).to_have_count(12)
        study(app, "At a glance")
        expect(app.page.locator(".st-key-plot-delay-1 .barlayer .point")).to_have_count(6)

    click_row(app, "delay-1", 2)
    expect(app.page.locator(".st-key-picked-delay")).to_contain_text("Build at Yingkou and Weifang.")
    expect(app.map().locator("body")).to_contain_text("From Yingkou")
    if whole_journey:
        app.button("Close").click()
        expect(app.page.locator("iframe")).to_have_count(0)
        click_row(app, "delay-1", 2)
        expect(app.map().locator("body")).to_contain_text("From Yingkou")

    app.page.locator(".st-key-chart-delay summary").click()
    app.wait_solved()
    # The button still moves while its section unfolds, so it is pressed with no aim needed.
    with app.page.expect_download() as download:
        app.button("Download the table").dispatch_event("click")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [row["Sailing delay δ (%)"] for row in rows] == ["0", "10", "20", "30", "40", "50"]
    assert (rows[2]["Ports"], rows[2]["Authority's cost (CNY)"]) == ("Yingkou and Weifang", "360621")

    app.button("Pin to compare").dispatch_event("click")
    expect(app.button("Pinned")).to_be_disabled()
    study(app, "Compare plans")
    study(app, "Ports and points")
    expect(reading(app, "comparison")).to_contain_text("opens Qinhuangdao but closes Yingkou and Weifang")
    expect(app.page.locator("iframe")).to_have_count(2)
    app.wait_solved()
    app.button("Remove Pin 1").click()
    expect(app.page.get_by_text("nothing to compare yet")).to_be_visible()


@pytest.mark.thorough
def test_the_risks_of_the_present_plan_and_guarding_against_one(open_app):
    app = open_app(view="What-if")
    study(app, "Tipping points")
    wait_finished(app, "tipping", "Yingkou and Weifang, for 160,000 CNY more, which bears up to 36.24%")
    expect(app.page.locator(".st-key-study-findings")).to_contain_text("up to 16.65%. Beyond that, point 38")

    study(app, "Stress test")
    app.page.locator(".st-key-run-study button").click()
    wait_finished(app, "stress", re.compile(r"today's plan fails in (over )?[1-9].*robust plan fails in 0%"))

    study(app, "Losing a port")
    wait_finished(app, "outage", "Building at Qinhuangdao and Yantai")
    app.button("Require the plan to survive").click()
    expect(app.page.locator(".st-key-study-status")).to_contain_text("The inputs have changed")
    app.go("Plan")
    expect(app.answer).to_contain_text("Build at Qinhuangdao and Yantai.")


def test_a_long_study_can_be_stopped(open_app):
    # One port cannot bear this delay, which is proved at once; the study's milder settings would take an hour.
    app = open_app(case("bohai", {"uncertainty.time_ratio": 0.5, "policy.reserve_count": 1}), "What-if", effort=500)
    study(app, "Sailing delay")
    app.page.locator(".st-key-stop-study button").click()
    expect(app.page.locator(".st-key-study-status")).to_contain_text("stopped early")

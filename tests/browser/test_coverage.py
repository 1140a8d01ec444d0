from playwright.sync_api import expect


def covered_sites(app, selector):
    """The keys of the sites that lie under a part of the map."""
    return app.on_map(
        """selector => {
            const box = document.querySelector(selector).getBoundingClientRect();
            const under = ({ left, right, top, bottom }) =>
                left < box.right && right > box.left && top < box.bottom && bottom > box.top;
            const sites = [...document.querySelectorAll("[data-site]")];
            return sites.filter(site => under(site.getBoundingClientRect())).map(site => site.dataset.site);
        }""",
        selector,
    )


def test_coverage_is_shown_an_area_is_drawn_and_a_set_from_the_curve_is_adopted(open_app, whole_journey):
    app = open_app()
    app.page.set_viewport_size({"width": 1280, "height": 800})
    bands, counts = app.map().locator("path.band"), app.page.locator(".st-key-coverage-curve .barlayer .point")
    expect(app.panel).to_contain_text("Reaches 70% of the points within 4 h, none of them twice.")
    expect(bands).to_have_count(0)

    app.panel.get_by_text("Show coverage").click()
    expect(bands).to_have_count(5)
    expect(counts).to_have_count(4)
    assert covered_sites(app, ".legend") == []
    app.map().get_by_role("button", name="Draw area").click()
    for corner in [(119.3, 37.7), (120.3, 37.7), (120.3, 38.2), (119.3, 38.2), (119.3, 37.7)]:
        app.page.mouse.click(*app.pixel_of(*corner))
    expect(app.panel).to_contain_text("it reaches none in time")

    app.choose("Set of ports to show on the map", "The best 3 ports")
    expect(app.panel.locator(".st-key-coverage-price")).to_contain_text("Cheapest plan")
    expect(app.map().locator(".site .chosen")).to_have_count(3)
    expect(app.panel).to_contain_text("it reaches 100% in time")
    expect(app.map().locator(".leaflet-coverage-pane.stale")).to_have_count(0)
    expect(app.button("Stop")).to_have_count(0)
    app.page.mouse.move(*app.pixel_of(119.6, 37.9), steps=5)
    expect(app.map().locator(".coverage-reading")).to_contain_text("h from Weifang")

    app.panel.evaluate("panel => panel.scrollTo(0, 0)")
    expect(app.button("Adopt these ports")).to_be_in_viewport(ratio=1)
    app.button("Adopt these ports").click()
    expect(app.answer).to_contain_text("Keep Dalian, Qinhuangdao and Weifang.")
    if not whole_journey:
        return

    app.site("reserve:1").click()
    app.button("Delete").click()
    expect(app.map().locator(".message")).to_contain_text("Undo brings it back")
    assert covered_sites(app, ".message") == covered_sites(app, ".filters") == []
    expect(app.page.locator(".st-key-required")).to_contain_text("and exactly 3 reserves in all")
    app.button("Let the solver choose").click()
    expect(app.button("Let the solver choose")).to_have_count(0)
    expect(app.answer).to_contain_text("Build at Qinhuangdao.")

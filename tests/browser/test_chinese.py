import re

from playwright.sync_api import expect

from tests.browser.driver import App
from tests.support import case

# Latin letters that Chinese text keeps: symbols, keys, credits and the other language's own name.
KEPT = re.compile("GSHHG|Wessel|Smith|LGPL|Natural Earth|English")
WORDS_IN = """body => {
    const copy = body.cloneNode(true);
    copy.querySelectorAll('style, script, [data-testid=stIconMaterial], [data-testid^=stExpanderIcon]')
        .forEach(node => node.remove());
    copy.querySelectorAll('[data-testid=stElementToolbar], [data-testid=stHeader]').forEach(node => node.remove());
    return copy.textContent;
}"""


def english_in(locator):
    return re.findall("[A-Za-z]{3,}", KEPT.sub("", locator.evaluate(WORDS_IN)))


def test_a_tab_follows_its_browser_and_a_switch_loses_and_solves_nothing(open_app, context, server, whole_journey):
    other = open_app(case("small/nominal")) if whole_journey else None
    app = App(context.new_page())
    app.page.add_init_script("Object.defineProperty(navigator, 'language', {value: 'zh-CN'})")
    app.page.goto(server.address_of(case("bohai")))
    app.wait_solved()
    app.slide("航行延误 δ", 1)
    expect(app.page.locator(".compared")).to_contain_text("与航行延误为 0% 的方案相比。")
    app.wait_solved()
    expect(app.map().locator(".chosen .label")).to_have_text(["秦皇岛"])
    expect(app.map().locator(".place.sea").first).to_have_text("渤海")
    for part in (app.sidebar, app.page.get_by_test_id("stMain"), app.map().locator(".leaflet-container")):
        assert not english_in(part)

    app.site("reserve:4").click()
    app.panel.get_by_label("建设成本").fill("-5")
    app.button("应用").click()
    expect(app.panel.get_by_role("alert")).to_contain_text("建设成本不能为负数。")  # Worded in a callback.
    before = server.draft(app.token)
    view = app.on_map("() => memd.map.setZoom(8, {animate: false}).getZoom()")

    app.button("English").click()
    expect(app.map().get_by_role("button", name="Add point")).to_be_visible()
    expect(app.status).to_have_text("Plan is up to date")
    expect(app.panel.get_by_label("Name")).to_have_value("Qinhuangdao")
    expect(app.panel.get_by_label("Cost to build")).to_have_value("-5")
    expect(app.slider("Sailing delay δ")).to_have_attribute("aria-valuetext", "1%")
    assert app.on_map("() => memd.map.getZoom()") == view
    assert server.draft(app.token) == before  # The plan's record of its search is in it.
    if not whole_journey:
        return

    other.button("中文").click()
    expect(other.status).to_have_text("方案已是最新")
    app.page.reload()
    expect(app.answer).to_contain_text("Build at Qinhuangdao.")

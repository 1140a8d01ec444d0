import pytest
from playwright.sync_api import expect

from tests.browser.driver import App, serving

MEMD_DASHBOARD = ("-c", "from dashboard.cli.main import main; main()", "dashboard")
ACCENT = "rgb(20, 96, 143)"


@pytest.mark.usefixtures("private_folders")
@pytest.mark.thorough
def test_memd_dashboard_opens_on_bohai_obeys_options_and_keeps_work_over_a_restart(context, tmp_path):
    with serving(tmp_path, MEMD_DASHBOARD) as server:
        app = App(context.new_page())
        app.page.goto(server.url)
        expect(app.site("reserve:4")).to_have_attribute("aria-label", "Qinhuangdao")
        app.site("reserve:6").click()
        expect(app.button("Apply")).to_have_css("background-color", ACCENT)
        app.button("Delete").click()
        expect(app.sidebar).to_contain_text("5 ports")
        app.page.close()

    with serving(tmp_path, (*MEMD_DASHBOARD, "--theme.primaryColor", "#008000")) as server:
        app = App(context.new_page())
        app.page.goto(server.url)
        expect(app.sidebar).to_contain_text("5 ports")
        app.site("reserve:4").click()
        expect(app.button("Apply")).to_have_css("background-color", "rgb(0, 128, 0)")

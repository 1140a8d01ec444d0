from playwright.sync_api import expect

from dashboard.page.storage.library import Library
from memd_core.formats import parse_scenario, read_scenario
from tests.browser.data_view import section
from tests.support import case


def test_the_first_click_downloads_a_saved_case_after_another_tab_has_saved(open_app, server):
    library = Library(server.data_folder / "scenarios", parse_scenario)
    library.save("渤海 first", case("small/time"))
    app = open_app(case("small/nominal"), view="Data")
    section(app, "Save and open")
    app.wait_solved()
    saved = app.page.locator(".st-key-saved-scenarios")
    expect(saved.locator("strong").first).to_have_text("渤海 first")
    library.save("From another tab", case("small/tight"))
    with app.page.expect_download() as download:
        saved.get_by_role("button", name="Download").first.click()
    assert read_scenario(download.value.path()) == case("small/time")
    expect(saved.locator("strong").first).to_have_text("From another tab")

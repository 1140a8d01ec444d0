from streamlit.testing.v1 import AppTest

from dashboard.page import sidebar
from dashboard.page.state import PageState
from memd_core.settings import with_settings

LAUNCH = {"id": "l", "name": "Launch", "capacity": 2, "speed_kn": 30, "dispatch_cost": 1, "cost_per_nm": 1}


def sidebar_alone():
    from dashboard.page.session import page_state
    from dashboard.page.sidebar import show_sidebar

    show_sidebar(page_state(), "")


def test_the_month_and_each_wind_limit_are_set_with_the_weather(monkeypatch):
    monkeypatch.setattr(PageState, "solve", lambda *_, **__: None)
    monkeypatch.setattr(sidebar, "show_language_switch", lambda: None)
    app = AppTest.from_function(sidebar_alone, default_timeout=60).run()
    state = app.session_state["page"][0]
    classes = {"ship_classes": [LAUNCH | {"max_wind_kn": 22.5}]}
    state.attempt("ship_classes", "Add a class", lambda scenario: with_settings(scenario, classes))
    app.run()

    def menu(label):
        return next(each for each in app.selectbox if each.label == label)

    assert menu("Wind limit (Launch)").value == "22.5 kn"
    menu("Month").select("March").run()
    menu("Wind limit (Standard ship)").select("40 kn").run()
    menu("Wind limit (Launch)").select("No limit").run()
    assert state.scenario.sea_state.month == 3
    assert [each.max_wind_kn for each in state.scenario.classes] == [40, None]

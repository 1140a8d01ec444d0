import pytest
from streamlit.testing.v1 import AppTest

from dashboard.page.state import PageState
from dashboard.reports.map.scene import site_key
from geodata.tables.declarations import LISTS
from tests.geodata.tables.declared_values import ATTRIBUTES, BEFORE, with_new_value


def form_of(state, key):
    def script(state, key):
        from dashboard.page.edits import find_site
        from dashboard.page.views.plan.site_editor import show_editor

        show_editor(state, key, find_site(state.scenario, key))

    return AppTest.from_function(script, args=(state, key), default_timeout=120).run()


@pytest.mark.parametrize("kind", ["reserves", "points"])
def test_the_form_has_every_field_in_use_and_changes_only_what_was_typed(kind, monkeypatch):
    scenario = BEFORE
    for each in ATTRIBUTES:
        scenario = with_new_value(scenario, *each)
    monkeypatch.setattr(PageState, "solve", lambda *_, **__: None)
    state = PageState(scenario)
    site = getattr(scenario, kind)[-1]
    form = form_of(state, site_key(kind.removesuffix("s"), site.id))
    widgets = {each.key.split("-")[1]: each for each in (*form.number_input, *form.text_input, *form.selectbox)}
    fields = [field for field in LISTS[kind].own_fields() if field.type != "craft"]
    assert {field.key for field in fields} <= widgets.keys()
    number = next(field for field in fields if field.is_number)
    widgets[number.key].set_value(-1)
    form.button("apply-site").click().run()
    assert "cannot be negative" in state.refusal.problems[0]
    form.number_input(widgets[number.key].key).set_value(12)
    form.button("apply-site").click().run()
    assert not form.exception and getattr(state.scenario, kind)[-1] == site.changed(**{number.key: 12})

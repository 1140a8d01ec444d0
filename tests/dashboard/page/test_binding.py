"""A menu whose labels change while its value stays."""

from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.page import binding


def menu(labels, changes):
    import streamlit as st

    from dashboard.page.binding import bind

    labels = dict(labels)
    value = changes[-1] if changes else "a"
    bind(st.selectbox, "menu", value, changes.append, label="Menu", options=labels, format_func=labels.get)


@pytest.mark.parametrize(
    ("relabelled", "is_replaced"),
    [
        ({"a": "Replace the 6", "b": "Add"}, True),
        ({"a": "Add", "b": "Replace the 40"}, True),
        ({"a": "Replace the 40", "b": "Add", "c": "One more"}, False),
    ],
    ids=["a label goes", "labels move", "an option is added"],
)
def test_new_labels_are_no_edit_and_the_menu_still_works(monkeypatch, relabelled, is_replaced):
    widgets = binding._Widgets()
    monkeypatch.setattr(binding, "page_state", lambda: SimpleNamespace(memory=lambda _: widgets, save=lambda: None))
    labels, changes = {"a": "Replace the 40", "b": "Add"}, []
    app = AppTest.from_function(menu, args=(labels, changes), default_timeout=120).run()
    key = app.selectbox[0].key
    labels.update(relabelled)
    app = app.run().run()
    assert not app.exception and changes == []
    assert (app.selectbox[0].key != key) == is_replaced
    app.selectbox[0].select("b").run()
    assert changes == ["b"]

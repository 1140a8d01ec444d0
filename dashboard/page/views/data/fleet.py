"""The table of classes of craft, and examples to add to it."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.controls import not_changed
from dashboard.page.state import PageState
from dashboard.page.views.data.assumed import show_assumed
from dashboard.page.views.data.cells import list_cells, with_class_cells
from dashboard.page.views.data.editing import Form
from dashboard.page.views.data.editor import show_editor
from dashboard.page.views.data.example_craft import EXAMPLES, with_example
from dashboard.page.views.data.widgets import heading, list_downloads, note, text_column
from dashboard.reports.summary import currency_name
from geodata.tables.exporting import keys_of
from geodata.tables.labels import label_of
from memd_core.language import marked, tr
from memd_core.limits import MAX_CLASSES
from memd_core.scenario import Scenario

_SOURCE = "example-craft"
_HELP = {
    "id": marked("Unique. Reserves name the class by it, and follow if it changes. Left blank, the name is used."),
    "name": marked("Left blank, the id is used."),
    "capacity": marked("Units that one craft carries. Demands are split by the capacity of the standard class."),
    "speed_kn": marked("Its speed in calm water."),
    "dispatch_cost": marked("What it costs to send one, in {currency}."),
    "cost_per_nm": marked("What a nautical mile costs, in {currency}."),
    "ready_h": marked("Hours from the call until it leaves: 0.5, 0:30 or 30 min."),
    "count": marked("How many you have, to be stationed at any reserve. Blank: no limit."),
    "range_nm": marked("The longest route that it can make, the way home included. Blank: no limit."),
    "flies": marked("Yes or no. An aircraft goes straight, over land and closed waters, and feels no wind or current."),
}
_WIDTHS = {"id": 84, "name": 170}
# So that the whole table fits a laptop's screen.
_SHORT_LABELS = {"ready_h": marked("Ready in (h)"), "count": marked("How many")}


def show_fleet(state: PageState) -> None:
    scenario = state.scenario
    with st.container(horizontal=True, vertical_alignment="center"):
        list_downloads(scenario, "classes")
        note(
            tr("One row for each class of craft. The sidebar sets the standard class too. Add others in the last row.")
        )
    columns = {key: _column(key, scenario) for key in keys_of(scenario, "classes")}
    form = Form("classes", tr("Edit the classes"), columns, partial(list_cells, kind="classes"), with_class_cells)
    show_editor(state, form, num_rows="dynamic", height="content")
    _show_examples(state)
    with st.container():
        if scenario.ship_classes:
            note(
                tr("Craft may be stationed anywhere. To say which a port keeps, fill in Craft by class under Reserves.")
            )
            show_assumed(state)


def _show_examples(state: PageState) -> None:
    ids = {each.id for each in state.scenario.ship_classes}
    heading(tr("Add an example to start from"))
    with st.container(horizontal=True):
        for class_id, example in EXAMPLES.items():
            st.button(
                tr(example.name),
                key=f"example-{class_id}",
                icon=":material/add:",
                disabled=class_id in ids or len(ids) >= MAX_CLASSES,
                on_click=_add,
                args=(state, class_id),
            )
    note(tr("The examples' figures are assumed, and are those of no real craft. Replace them with your own."))
    with st.container():
        if state.refusal and state.refusal.source == _SOURCE:
            st.error(text.markdown(not_changed(state.refusal.problems)))


def _add(state: PageState, class_id: str) -> None:
    step = tr("Add {name}", name=tr(EXAMPLES[class_id].name))
    state.attempt(_SOURCE, step, partial(with_example, class_id=class_id))


def _column(key: str, scenario: Scenario) -> Any:
    words = text.markdown(tr(_HELP[key], currency=currency_name(scenario.currency)))
    options: dict[str, Any] = {"help": words, "width": _WIDTHS.get(key), "pinned": key == "id"}
    return text_column(tr(_SHORT_LABELS[key]) if key in _SHORT_LABELS else label_of(key), key, **options)

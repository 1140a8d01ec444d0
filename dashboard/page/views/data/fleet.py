"""The Fleet section: the table of classes, and examples to add to it. Their figures are those of no real craft."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from dashboard.page import text
from dashboard.page.controls import not_changed
from dashboard.page.state import PageState
from dashboard.page.views.data.assumed import show_assumed
from dashboard.page.views.data.lists import show_list
from dashboard.page.views.data.widgets import heading, note
from geodata.tables.classes import setting_key
from memd_core.fleet import ShipClass
from memd_core.language import marked, tr
from memd_core.limits import MAX_CLASSES
from memd_core.scenario import Assumption, Scenario

_SOURCE = "example-craft"


class Example(NamedTuple):
    """Capacity and costs are multiples of the standard class's, so that they suit any case's units and money."""

    name: str
    multiples: dict[str, float]
    figures: dict[str, float]
    flies: bool = False


EXAMPLES = {
    "fast": Example(
        marked("Fast boat (example)"),
        {"capacity": 0.4, "dispatch_cost": 0.6, "cost_per_nm": 1.5},
        {"speed_kn": 35, "ready_h": 0.25, "count": 4, "range_nm": 250},
    ),
    "large": Example(
        marked("Large slow ship (example)"),
        {"capacity": 3, "dispatch_cost": 2, "cost_per_nm": 2},
        {"speed_kn": 15, "ready_h": 1, "count": 2},
    ),
    "heli": Example(
        marked("Helicopter (example)"),
        {"capacity": 0.3, "dispatch_cost": 4, "cost_per_nm": 10},
        {"speed_kn": 130, "ready_h": 0.5, "count": 1, "range_nm": 400},
        flies=True,
    ),
}


def show_fleet(state: PageState) -> None:
    show_list(state, "classes", "content")
    _show_examples(state)
    with st.container():
        if state.scenario.ship_classes:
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


def with_example(scenario: Scenario, class_id: str) -> Scenario:
    """Its figures count as assumed until the planner replaces them."""
    if any(each.id == class_id for each in scenario.ship_classes):  # The second click of a double one.
        return scenario
    example = EXAMPLES[class_id]
    figures = {
        field: float(f"{times * getattr(scenario.fleet, field):.6g}") for field, times in example.multiples.items()
    }
    figures |= example.figures
    added = ShipClass.from_data({"id": class_id, "name": tr(example.name), "flies": example.flies, **figures})
    assumed = [Assumption(key=setting_key(class_id, field), value=value) for field, value in figures.items()]
    return scenario.changed(ship_classes=[*scenario.ship_classes, added], assumed=[*scenario.assumed, *assumed])

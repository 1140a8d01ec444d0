"""The tables of reserves and of points, with the map under them."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.map.embed import show_map
from dashboard.page.state import PageState
from dashboard.page.views.data.cells import list_cells, with_site_cells
from dashboard.page.views.data.editing import Form
from dashboard.page.views.data.editor import show_editor
from dashboard.page.views.data.widgets import list_downloads, note, text_column
from dashboard.reports.summary import currency_name, level_names
from geodata.tables.choices import Kind
from geodata.tables.exporting import OPTIONAL, keys_of
from geodata.tables.headers import split_key
from geodata.tables.labels import label_of
from geodata.tables.ships import ships_text
from memd_core.language import marked, tr
from memd_core.scenario import Scenario

_DEGREES = marked("Any spelling: 38.87, 38°52.3′N, 38-52.3N or 385218N.")
_HELP = {
    "id": marked("Unique, and kept as typed. Left blank, it becomes the next number."),
    "name": marked("Left blank, the id is used."),
    "lat": _DEGREES,
    "lon": _DEGREES,
    "build_cost": marked("What it costs to build the reserve, in {currency}."),
    "status": marked("Type candidate (it may be chosen), open (it must be built) or closed (it is ruled out)."),
    "stock": marked("The most units that it can send. Blank: no limit."),
    "max_ships": marked("The most ships that it can send. Blank: no limit."),
    "unit_cost": marked("{currency} for a unit of “{level}” from here. Blank: the level's own cost."),
    "severity": marked("A label for people; it does not change the plan."),
    "weight": marked("How many accidents the point stands for. It does not change the demands. Blank: 1."),
    "approach_nm": marked("Miles from a reserve up a river to open water. Blank: estimated."),
    "ready_h": marked("Hours before a craft can leave this reserve, on top of those of its class."),
    "ships": marked(
        "The most craft of each class kept here, as in “{example}”. Classes not named are not sent. Blank: any."
    ),
    "units": marked("Units of “{level}” needed. Blank: none."),
    "expected_h": marked("When “{level}” is expected, in hours after the call: 1.5 or 1:30."),
    "latest_h": marked("The deadline for “{level}”, in hours after the call."),
}
_WIDTHS = {"id": 56, "name": 130, "lat": 90, "lon": 96, "status": 90, "stock": 72, "severity": 84, "ships": 170}
_OFFERS = {
    "approach_nm": marked("Add approaches"),
    "ready_h": marked("Add times to get under way"),
    "weight": marked("Add weights"),
}
_HOW = {
    "reserves": marked(
        "Type in a cell, or paste rows from a spreadsheet. Add reserves in the last row; tick rows to delete them."
    ),
    "points": marked(
        "Type in a cell, or paste rows from a spreadsheet. Add points in the last row; tick rows to delete them."
    ),
}
_STEPS = {"reserves": marked("Edit the reserves"), "points": marked("Edit the points")}
_HEIGHTS = {"reserves": 290, "points": 380}


@dataclass
class _OptionalColumns:
    """Those on show, by case. One stays when emptied, or the table would start again under the typist."""

    shown: dict[int, set[str]] = field(default_factory=dict)


def show_sites(state: PageState, kind: Kind) -> None:
    scenario, shown = state.scenario, state.memory(_OptionalColumns).shown.setdefault(state.history.now.case, set())
    shown.update(OPTIONAL[kind].keys() & keys_of(scenario, kind))
    also = shown | {"ships"} if scenario.ship_classes else shown - {"ships"}
    with st.container(horizontal=True, vertical_alignment="center"):
        list_downloads(scenario, kind)
        for key in OPTIONAL[kind]:
            if key in _OFFERS and key not in shown and (key != "approach_nm" or scenario.distance.mode == "sea"):
                st.button(
                    tr(_OFFERS[key]),
                    key=f"add-{key}",
                    icon=":material/add:",
                    help=tr(_HELP[key]),
                    on_click=shown.add,
                    args=(key,),
                )
        note(tr(_HOW[kind]))
    columns = {key: _column(key, scenario) for key in keys_of(scenario, kind, also)}
    form = Form(
        kind, tr(_STEPS[kind]), columns, partial(list_cells, kind=kind, also=also), partial(with_site_cells, kind=kind)
    )
    show_editor(state, form, num_rows="dynamic", height=_HEIGHTS[kind])
    show_map(scenario, state.current_plan, key="data-map", height=700 - _HEIGHTS[kind])


def _column(key: str, scenario: Scenario) -> Any:
    name, level = split_key(key)
    words = tr(
        _HELP[name],
        currency=currency_name(scenario.currency),
        level=level_names(scenario)[(level or 1) - 1],
        example=ships_text({each.id: 1 for each in scenario.classes[:2]}),
    )
    options: dict[str, Any] = {"help": text.markdown(words), "width": _WIDTHS.get(name), "pinned": key == "id"}
    return text_column(label_of(key), name, **options)

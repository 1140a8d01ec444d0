"""The tables of reserves and of points, with the map under them."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.map.embed import show_map
from dashboard.page.state import PageState
from dashboard.page.views.data.cells import OPTIONAL, label_of, site_cells, site_keys, with_site_cells
from dashboard.page.views.data.editor import Form, show_editor
from dashboard.page.views.data.widgets import download, note, workbook_of
from geodata.tables.choices import Kind
from geodata.tables.exporting import table_csv
from geodata.tables.headers import split_key
from memd_core.scenario import Scenario

_DEGREES = "Any spelling: 38.87, 38°52.3′N, 38-52.3N or 385218N."
_HELP = {
    "id": "Unique, and kept as typed. Left blank, it becomes the next number.",
    "name": "Left blank, the id is used.",
    "lat": _DEGREES,
    "lon": _DEGREES,
    "build_cost": "What it costs to build the reserve, in {currency}.",
    "status": "A candidate may be chosen. Open forces it to be built; closed rules it out.",
    "stock": "The most units that it can send. Blank: no limit.",
    "max_ships": "The most ships that it can send. Blank: no limit.",
    "unit_cost": "{currency} for a unit of “{level}” from here. Blank: the level's own cost.",
    "severity": "A label for people; it does not change the plan.",
    "weight": "How many accidents the point stands for. It does not change the demands. Blank: 1.",
    "approach_nm": "Miles from a reserve up a river to open water. Blank: estimated.",
    "units": "Units of “{level}” needed. Blank: none.",
    "expected_h": "When “{level}” is expected, in hours after the ships leave: 1.5 or 1:30.",
    "latest_h": "The deadline for “{level}”, in hours after the ships leave.",
}
_WIDTHS = {"id": 56, "name": 130, "lat": 90, "lon": 96, "status": 90, "stock": 72, "units": 76, "severity": 84}
_OFFERS = {"reserves": "Add approaches", "points": "Add weights"}
_HEIGHTS = {"reserves": 290, "points": 380}


@dataclass
class _OptionalColumns:
    """The tables that show theirs, by case. It stays when emptied, or the table would start again under the typist."""

    shown: set[tuple[int, Kind]] = field(default_factory=set)


def show_sites(state: PageState, kind: Kind) -> None:
    scenario, shown, table = state.scenario, state.memory(_OptionalColumns).shown, (state.history.now.case, kind)
    if OPTIONAL[kind] in site_keys(scenario, kind):
        shown.add(table)
    optional = table in shown
    with st.container(horizontal=True, vertical_alignment="center"):
        download("CSV", table_csv(scenario, kind), f"{scenario.name} {kind}", "csv", f"{kind}-csv")
        download("Workbook", workbook_of(scenario), f"{scenario.name} tables", "xlsx", f"{kind}-xlsx")
        if not optional and (kind == "points" or scenario.distance.mode == "sea"):
            about = _HELP[OPTIONAL[kind]]
            st.button(_OFFERS[kind], icon=":material/add:", help=about, on_click=shown.add, args=(table,))
        note(f"Type in a cell, or paste rows from a spreadsheet. Add {kind} in the last row; tick rows to delete them.")
    columns = {key: _column(key, scenario) for key in site_keys(scenario, kind, optional)}
    form = Form(kind, columns, partial(site_cells, kind=kind, optional=optional), partial(with_site_cells, kind=kind))
    show_editor(state, form, num_rows="dynamic", height=_HEIGHTS[kind])
    show_map(scenario, state.current_plan, key="data-map", height=700 - _HEIGHTS[kind])


def _column(key: str, scenario: Scenario) -> Any:
    name, level = split_key(key)
    words = _HELP[name].format(currency=scenario.currency, level=scenario.levels[(level or 1) - 1].name)
    options: dict[str, Any] = {"help": text.markdown(words), "width": _WIDTHS.get(name), "pinned": key == "id"}
    if key == "status":
        return st.column_config.SelectboxColumn(label_of(key), options=["candidate", "open", "closed"], **options)
    # Text even for numbers: a number column would drop what it cannot read, without a word.
    options["alignment"] = "left" if key in ("id", "name", "severity") else "right"
    return st.column_config.TextColumn(label_of(key), **options)

"""The tables of reserves and of points, with the map under them."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.map.embed import show_map
from dashboard.page import text
from dashboard.page.state import PageState
from dashboard.views.data.cells import label_of, site_cells, with_site_cells
from dashboard.views.data.editor import Form, show_editor
from dashboard.views.data.widgets import download, note, workbook_of
from geodata.tables.choices import Kind
from geodata.tables.exporting import headers_of, table_csv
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
_HEIGHTS = {"reserves": 290, "points": 380}


def show_sites(state: PageState, kind: Kind) -> None:
    scenario = state.scenario
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        download("CSV", table_csv(scenario, kind), f"{scenario.name} {kind}", "csv", f"{kind}-csv")
        download("Workbook", workbook_of(scenario), f"{scenario.name} tables", "xlsx", f"{kind}-xlsx")
        note(f"Type in a cell, or paste rows from a spreadsheet. Add {kind} in the last row; tick rows to delete them.")
    columns = {key: _column(key, scenario) for key in headers_of(scenario, kind)}
    form = Form(kind, columns, partial(site_cells, kind=kind), partial(with_site_cells, kind=kind))
    show_editor(state, form, num_rows="dynamic", height=_HEIGHTS[kind])
    show_map(scenario, state.current_plan, key="data-map", height=700 - _HEIGHTS[kind])


def _column(key: str, scenario: Scenario) -> Any:
    field, level = split_key(key)
    words = _HELP[field].format(currency=scenario.currency, level=scenario.levels[(level or 1) - 1].name)
    options: dict[str, Any] = {"help": text.markdown(words), "width": _WIDTHS.get(field), "pinned": key == "id"}
    if key == "status":
        return st.column_config.SelectboxColumn(label_of(key), options=["candidate", "open", "closed"], **options)
    # Text even for numbers: a number column would drop what it cannot read, without a word.
    options["alignment"] = "left" if key in ("id", "name", "severity") else "right"
    return st.column_config.TextColumn(label_of(key), **options)

"""The table of reserves, points or classes. The map stands under the first two."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.map.embed import show_map
from dashboard.page.state import PageState
from dashboard.page.views.data.cells import list_cells, with_list_cells
from dashboard.page.views.data.editing import Form
from dashboard.page.views.data.editor import show_editor
from dashboard.page.views.data.widgets import download, note, workbook_of
from dashboard.reports.summary import case_name, currency_name, level_names
from geodata.tables.choices import Kind
from geodata.tables.declarations import LISTS
from geodata.tables.exporting import keys_of, table_csv
from geodata.tables.headers import split_key
from geodata.tables.labels import label_of
from geodata.tables.ships import ships_text
from memd_core.language import marked, tr
from memd_core.scenario import Scenario

_HOW = {
    "reserves": marked(
        "Type in a cell, or paste rows from a spreadsheet. Add reserves in the last row; tick rows to delete them."
    ),
    "points": marked(
        "Type in a cell, or paste rows from a spreadsheet. Add points in the last row; tick rows to delete them."
    ),
    "classes": marked(
        "One row for each class of craft. The sidebar sets the standard class too. Add others in the last row."
    ),
}
_STEPS = {
    "reserves": marked("Edit the reserves"),
    "points": marked("Edit the points"),
    "classes": marked("Edit the classes"),
}


@dataclass
class _OptionalColumns:
    """Those on show, by case and list. One stays when emptied, or the table would start again under the typist."""

    shown: dict[tuple[int, Kind], set[str]] = field(default_factory=dict)


def show_sites(state: PageState, kind: Kind, height: int) -> None:
    show_list(state, kind, height)
    show_map(state.scenario, state.current_plan, key="data-map", height=700 - height)


def show_list(state: PageState, kind: Kind, height: int | str) -> None:
    scenario = state.scenario
    declared = LISTS[kind]
    shown = state.memory(_OptionalColumns).shown.setdefault((state.case, kind), set())
    optional = [each for each in declared.fields if each.shown == "if used"]
    shown.update(each.key for each in optional if each.offer and declared.is_shown(each, getattr(scenario, kind)))
    unused = [each for each in optional if each.key not in shown and each.applies(scenario)]
    with st.container(horizontal=True, vertical_alignment="center"):
        name = case_name(scenario)
        download("CSV", table_csv(scenario, kind), f"{name} {tr(declared.name)}", "csv", f"{kind}-csv")
        if kind != "classes" or scenario.ship_classes:
            download(tr("Workbook"), workbook_of(scenario), tr("{name} tables", name=name), "xlsx", f"{kind}-xlsx")
        for each in unused:
            if each.offer:
                about = _help(kind, each.key, scenario)
                add = partial(shown.add, each.key)
                st.button(tr(each.offer), key=f"add-{each.key}", icon=":material/add:", help=about, on_click=add)
        note(tr(_HOW[kind]))
    also = shown | {each.key for each in unused if not each.offer}
    columns = {key: _column(kind, key, scenario) for key in keys_of(scenario, kind, also)}
    cells_of = partial(list_cells, kind=kind, also=also)
    form = Form(kind, tr(_STEPS[kind]), columns, cells_of, partial(with_list_cells, kind=kind))
    show_editor(state, form, num_rows="dynamic", height=height)


def _column(kind: Kind, key: str, scenario: Scenario) -> Any:
    """Numbers and choices are text too: their own kinds of column drop what they cannot read, without a word."""
    declared = LISTS[kind].by_key[split_key(key)[0]]
    return st.column_config.TextColumn(
        tr(declared.table_label) if declared.table_label else label_of(key),
        help=_help(kind, key, scenario),
        width=declared.width,
        pinned=key == "id",
        alignment="right" if declared.is_number or declared.type == "degrees" else "left",
    )


def _help(kind: Kind, key: str, scenario: Scenario) -> str:
    name, level = split_key(key)
    words = tr(
        LISTS[kind].by_key[name].help,
        currency=currency_name(scenario.currency),
        level=level_names(scenario)[(level or 1) - 1],
        example=ships_text({each.id: 1 for each in scenario.classes[:2]}),
    )
    return text.markdown(words)

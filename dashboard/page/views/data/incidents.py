"""The Incidents section, and the table of needs that it shares with the import."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.data.cells import Cells, Edited
from dashboard.page.views.data.editing import Form
from dashboard.page.views.data.editor import show_editor
from dashboard.page.views.data.upload import UploadedList
from dashboard.page.views.data.widgets import heading, note
from dashboard.reports.summary import level_names
from geodata.tables.incidents import lacks_days
from geodata.tables.labels import counted, label_of
from geodata.tables.needs import applied_to_dated, read_needs, with_needs
from geodata.tables.reading import Reading
from geodata.tables.sheet import Number, Row, Sheet, trimmed
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.incidents import IncidentList, Incidents, Need
from memd_core.language import Language, language, marked, tr
from memd_core.scenario import Scenario

_FIGURES = ("units", "expected_h", "latest_h")
_RULE = marked("For each level, the last row that holds for an incident applies.")


def show_incidents(state: PageState) -> None:
    scenario = state.scenario
    needs, incidents = scenario.incident_list.needs, scenario.incidents
    if dated := int((incidents.years > 0).sum()):
        heading(tr("What each incident is taken to need"))
        how = tr("A condition names kind, size, time or wind_kn, as in size>=1000 or kind=Oil. Blank means any.")
        note(
            f"{tr(_RULE)} {how}"
            if needs
            else tr("These came with demands of their own. Needs given here replace them.")
        )
        try:
            caught = applied_to_dated(needs, incidents).caught
        except InputError:
            caught = []
            note(tr("Some conditions name columns that were not kept. Change those first, or import the list again."))
        _show_needs(state, "needs", lambda case: case.incident_list.needs, _with_other_needs, caught)
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(counted(len(incidents), "incidents"))
        if dated:
            about = tr("Design spills stay. Undo brings the list back.")
            st.button(
                tr("Remove the list"),
                key="remove-incidents",
                icon=":material/delete:",
                help=about,
                on_click=_remove_record,
                args=(state,),
            )
    show_incident_table(incidents, scenario, scenario.incident_list.size_unit, row_height=30)


def show_imported_needs(state: PageState, uploaded: UploadedList, reading: Reading) -> None:
    """The needs of a list on its way in. An edit changes how the file is read, and not yet the case."""
    defaults = uploaded.choices.defaults
    if defaults.time or lacks_days(reading.findings):
        bind(
            st.checkbox,
            "import-spread",
            bool(defaults.time),
            lambda on: uploaded.choose("defaults", defaults.model_copy(update={"time": "spread" if on else None})),
            label=tr("Give a row with only a year a day in that year"),
        )

    def choose(scenario: Scenario, needs: tuple[Need, ...]) -> Scenario:
        uploaded.choose("needs", needs)
        return scenario

    heading(tr("What each incident is taken to need"))
    how = tr("A condition names any column of the file, as in size>=1000 or kind=Oil. Blank means any.")
    note(f"{tr(_RULE)} {how}")
    _show_needs(
        state, "import-needs", lambda _: uploaded.choices.needs or reading.made_by.needs, choose, reading.caught
    )


def show_incident_table(incidents: Incidents, scenario: Scenario, size_unit: str, **size: Any) -> None:
    frame = _frame(incidents, tuple(level_names(scenario)), size_unit, language())
    formats = {label_of("time"): st.column_config.DatetimeColumn(format="YYYY-MM-DD HH:mm")}
    st.dataframe(frame, hide_index=True, placeholder="", column_config=formats, **size)


@lru_cache(maxsize=2)
def _frame(incidents: Incidents, levels: tuple[str, ...], size_unit: str, _: Language) -> pd.DataFrame:
    keys = ("id", "name", "time", "lat", "lon", "kind", "size", "wind_kn")
    columns = {key: [getattr(each, key) for each in incidents] for key in keys}
    if columns["name"] == columns["id"]:
        del columns["name"]
    labels = {key: label_of(key) + (f" ({size_unit})" if key == "size" and size_unit else "") for key in keys}
    frame = pd.DataFrame({labels[key]: cells for key, cells in columns.items() if any(cells)})
    demands = incidents.demands
    owners = np.repeat(np.arange(len(incidents)), np.diff(demands.start))
    for level, name in enumerate(levels, start=1):
        if (wanted := demands.level == level).any():
            header = tr("{level}: {field}", level=name, field=label_of("units"))
            frame[header] = np.bincount(owners[wanted], demands.units[wanted], len(incidents))
    return frame


def _show_needs(
    state: PageState,
    name: str,
    needs_of: Callable[[Scenario], Sequence[Need]],
    change: Callable[[Scenario, tuple[Need, ...]], Scenario],
    caught: Sequence[int],
) -> None:
    def read(scenario: Scenario, table: Sequence[Cells], _: Collection[int]) -> Edited:
        needs, incomplete = needs_in(table, scenario)
        return Edited(change(scenario, needs), incomplete=incomplete)

    column = st.column_config.TextColumn
    columns = {"when": column(tr("When")), "level": column(tr("Level"))}
    columns |= {key: column(label_of(key), alignment="right") for key in _FIGURES}
    form = Form(name, tr("Edit the needs"), columns, lambda scenario: need_cells(needs_of(scenario), scenario), read)
    left, right = st.columns([6, 1], gap="xsmall")
    with left:
        show_editor(state, form, num_rows="dynamic")
    # The editor would lose an edit if a cell were changed under the typist, so the counts stand beside it.
    if caught:
        right.dataframe(pd.DataFrame({tr("Incidents"): caught}), hide_index=True, row_height=30)


def need_cells(needs: Sequence[Need], scenario: Scenario) -> list[Cells]:
    names = dict(enumerate(level_names(scenario), start=1))
    return [
        {"when": need.when, "level": names.get(need.level, str(need.level))}
        | {key: Number(cell_text(getattr(need, key))) for key in _FIGURES}
        for need in needs
    ]


def needs_in(table: Sequence[Cells], scenario: Scenario) -> tuple[tuple[Need, ...], list[str]]:
    """The needs of the whole rows, and a sentence for each row that is only begun."""
    numbers = {name: str(number) for number, name in enumerate(level_names(scenario), start=1)}
    rows, incomplete = [], []
    for line, typed in enumerate(table, start=1):
        cells = {key: trimmed(cell) for key, cell in typed.items()}
        cells["level"] = numbers.get(cells["level"], cells["level"])
        if cells["units"] and cells["latest_h"]:
            rows.append(Row(line, tuple(cells.values())))
        elif any(cells.values()):
            incomplete.append(tr("Row {number} is not used until it has units and a latest time.", number=line))
    return read_needs(Sheet("needs", rows, tuple(table[0]), line_word="row"), scenario) if rows else (), incomplete


def _with_other_needs(scenario: Scenario, needs: tuple[Need, ...]) -> Scenario:
    if needs == scenario.incident_list.needs:
        return scenario
    if not needs:
        raise InputError(tr("The last of the needs cannot be deleted. For no demand, give it 0 units."))
    return with_needs(scenario, needs)


def _remove_record(state: PageState) -> None:
    scenario = state.scenario
    without = scenario.changed(
        incidents=[each for each in scenario.incidents if each.time is None],
        incident_list=IncidentList(),
        assumed=[each for each in scenario.assumed if not each.key.startswith("incidents.")],
    )
    state.apply(without, tr("Remove the list"))

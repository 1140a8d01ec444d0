"""Closed waters and channels from a file. What it holds is shown before any of it is added."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.views.plan import markup
from dashboard.page.views.waters import editing
from dashboard.page.views.waters.editing import Shape, WatersView
from dashboard.reports import summary
from geodata.tables.sources.waters_file import WATERS_ENDINGS, FoundWaters, waters_in
from memd_core.errors import InputError
from memd_core.language import language, tr, trn

_IMPORT = "waters import"
_MOST_NAMED = 4


@dataclass
class _Upload:
    """What was made of the file, by its id and the language."""

    read: tuple[str, str] = ("", "")
    found: FoundWaters | None = None
    problems: Sequence[str] = ()


def show_import(state: PageState) -> None:
    view, upload = state.memory(WatersView), state.memory(_Upload)
    with st.expander(tr("Import polygons or lines"), key="waters-import"):
        label = tr("GeoJSON, KML, GeoPackage or a zipped shapefile")
        file = st.file_uploader(label, WATERS_ENDINGS, key=f"waters-file-{view.uploads}")
        if file is None:
            return
        if upload.read != (file.file_id, language()):
            upload.read = (file.file_id, language())
            upload.found = None
            upload.problems = ()
            try:
                upload.found = waters_in(file.getvalue(), file.name)
            except InputError as error:
                upload.problems = error.problems
        refused = state.refusal.problems if state.refusal and state.refusal.source == _IMPORT else upload.problems
        st.html(refusal_html(refused) if refused else '<p class="note"></p>')
        if upload.found is not None:
            _show_offers(state, upload.found, tr("Import {file}", file=file.name))


def _show_offers(state: PageState, found: FoundWaters, label: str) -> None:
    """Apart, since a file of areas may hold lines that are no channels."""
    view, known = state.memory(WatersView), list(editing.shapes_of(state.scenario).values())
    areas, channels = ([each for each in shapes if each not in known] for shapes in found[:2])

    def add(shapes: Sequence[Shape]) -> None:
        if editing.add(state, _IMPORT, label, shapes) and not (areas and channels):
            view.uploads += 1

    offers = {
        "areas": (areas, trn("Add {count} closed area", "Add {count} closed areas", len(areas))),
        "channels": (channels, trn("Add {count} channel", "Add {count} channels", len(channels))),
    }
    for key, (shapes, words) in offers.items():
        if shapes:
            st.html(markup.note(summary.listed([each.name for each in shapes], _MOST_NAMED)))
            st.button(words, key=f"waters-add-{key}", type="primary", on_click=add, args=(shapes,), width="stretch")
    notices = found.notices if areas or channels else [tr("The case already has every shape of this file.")]
    st.html(markup.note(summary.paragraph(notices[:_MOST_NAMED])) or '<p class="note"></p>')

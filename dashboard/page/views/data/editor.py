"""An editable table on the page, with what is wrong with it."""

import uuid
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.page.binding import held
from dashboard.page.scripts import run_script
from dashboard.page.state import PageState
from dashboard.page.views.data.editing import Editor, Form
from dashboard.page.views.data.widgets import bullets
from memd_core.language import tr

_TYPING = Path(__file__).with_name("typing.js")
_KINDS_OF_EDIT = ("edited_rows", "added_rows", "deleted_rows")


@dataclass
class _Editors:
    """`mark` sets this session's tables apart: after a dropped one, the browser still holds edits already made."""

    mark: str = field(default_factory=lambda: uuid.uuid4().hex[:8])
    by_name: dict[str, Editor] = field(default_factory=dict)
    redraws: int = 0


def guard_typing() -> None:
    """Keep a fast typist's cells, in all tables. Takes no room on the page."""
    run_script(_TYPING)


def answer_redraws(state: PageState) -> None:
    """Before a download, typing.js presses this hidden button and waits for the count. Call it after the downloads."""
    editors = state.memory(_Editors)
    with st.container(key="script-redraws"):
        st.button("redraw", key="data-redraw", on_click=setattr, args=(editors, "redraws", editors.redraws + 1))
        st.html(f'<span id="data-redraws">{editors.redraws}</span>')


def warn_of_cells_left_out(state: PageState) -> None:
    """Say what a save would lack, or lacks. Takes no room on the page if that is nothing."""
    editors = state.memory(_Editors).by_name.values()
    if reasons := [reason for editor in editors for reason in editor.left_out(state.scenario)]:
        st.warning(
            bullets(reasons, tr("These cells of the tables are not applied, so a saved case does not have them."))
        )


def show_editor(state: PageState, form: Form, **options: Any) -> None:
    """The table, and under it what is wrong with it or was assumed."""
    editors = state.memory(_Editors)
    editor = editors.by_name.setdefault(form.name, Editor(form))

    def key() -> str:
        return f"table-{form.name}-{editors.mark}-{editor.generation}"

    def take_edits() -> None:
        # Only from the present widget: a late message also calls back one that has been replaced.
        if (sent := held(key())) is not None:
            edits = {kind: deepcopy(sent[kind]) for kind in _KINDS_OF_EDIT if sent.get(kind)}
            if edits != editor.taken:
                editor.take(state, edits)

    editor.follow(form, state.scenario, on_screen=key() in st.session_state)
    st.data_editor(
        pd.DataFrame(editor.start, columns=list(form.columns), dtype="str"),
        key=key(),
        column_config=form.columns,
        hide_index=True,
        placeholder="",
        row_height=30,
        on_change=take_edits,
        **options,
    )
    with st.container(key=f"about-{form.name}"):
        if editor.problems:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.error(bullets(editor.problems, tr("These cells are not applied.")))
                st.button(
                    tr("Discard"),
                    key=f"discard-{form.name}",
                    on_click=editor.discard,
                    help=tr("Put back the last good values."),
                )
        if notices := [*editor.incomplete, *editor.notices]:
            st.info(bullets(notices))

"""An editable table that keeps every edit, however quickly they come.

`st.data_editor` starts afresh when its input changes, and so loses an edit that was on its way. Its input therefore
stays as it was when it appeared, and each time the whole list of edits is applied to that input again.
"""

import uuid
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.page.binding import held
from dashboard.page.scripts import run_script
from dashboard.page.state import PageState
from dashboard.page.views.data.cells import Cells, Edited
from dashboard.page.views.data.widgets import bullets
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.scenario import Scenario

_TYPING = Path(__file__).with_name("typing.js")


@dataclass(frozen=True)
class Form:
    """One table: how to draw it from a scenario, and how to read it back, given which rows were touched.

    `step` is what Undo calls an edit of it.
    """

    name: str
    step: str
    columns: Mapping[str, Any]
    cells_of: Callable[[Scenario], list[Cells]]
    read: Callable[[Scenario, Sequence[Cells], Collection[int]], Edited]
    grows: bool = True


@dataclass
class Editor:
    """`start` is the widget's input, `typed` what it shows now, and `agreed` what the scenario held at that time."""

    start: list[Cells] = field(default_factory=list)
    typed: list[Cells] = field(default_factory=list)
    agreed: tuple[dict[str, Any], list[Cells]] | None = None
    generation: int = 0
    spread: bool = False
    taken: str = ""
    problems: Sequence[str] = ()
    notices: Sequence[str] = ()

    def follow(self, form: Form, scenario: Scenario, *, on_screen: bool) -> None:
        """Start again if the scenario was changed elsewhere, or if the widget has gone with its edits."""
        present = dict(form.columns), form.cells_of(scenario)
        if present != self.agreed:
            self.typed, self.problems, self.notices = present[1], (), ()
        elif on_screen and not self.spread:
            return
        elif not self.problems and len(self.typed) == len(present[1]):
            self.typed = present[1]  # Nothing is pending, so show the ids and defaults that were filled in.
        self.start, self.agreed, self.spread = self.typed, present, False
        self.generation += 1
        self.taken = ""

    def take(self, form: Form, state: PageState, edits: Mapping[str, Any]) -> None:
        """Apply all edits so far. If a cell is bad, the last good scenario stands."""
        self.taken = _listed(edits)
        changed = {int(row): cells for row, cells in edits.get("edited_rows", {}).items()}
        deleted = set(edits.get("deleted_rows", ()))
        rows = [(cells, changed.get(row)) for row, cells in enumerate(self.start) if row not in deleted]
        rows += [(dict.fromkeys(form.columns, ""), cells) for cells in edits.get("added_rows", ())]
        self.typed = [
            {key: cell_text(new[key]) if new and key in new else cell for key, cell in cells.items()}
            for cells, new in rows
        ]
        touched = {place for place, (_, new) in enumerate(rows) if new is not None}
        for place in sorted(touched) if form.grows else ():
            touched |= self._spread_pasted_block(place, list(form.columns))
        try:
            scenario, notices = form.read(state.scenario, self.typed, touched)
            state.apply(scenario, form.step)
        except InputError as error:
            self.problems, self.notices = error.problems, ()
        else:
            self.problems, self.notices = (), notices
            self.agreed = dict(form.columns), form.cells_of(state.scenario)

    def _spread_pasted_block(self, top: int, keys: list[str]) -> set[int]:
        """Clicking the last row opens one cell for typing, and rows pasted then all land in that cell."""
        left = next((place for place, key in enumerate(keys) if "\t" in self.typed[top][key]), None)
        if left is None:
            return set()
        lines = self.typed[top][keys[left]].strip("\r\n").splitlines()
        self.typed += [dict.fromkeys(keys, "") for _ in range(top + len(lines) - len(self.typed))]
        for cells, line in zip(self.typed[top:], lines, strict=False):
            cells.update(zip(keys[left:], line.split("\t"), strict=False))
        self.spread = True
        return set(range(top, top + len(lines)))

    def discard(self) -> None:
        """Go back to what the scenario holds."""
        self.agreed = None


def _listed(edits: Mapping[str, Any]) -> str:
    """The edits in a form that can be kept and compared; empty if there are none."""
    parts = [edits.get(part) for part in ("edited_rows", "added_rows", "deleted_rows")]
    return repr(parts) if any(parts) else ""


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


def show_editor(state: PageState, form: Form, **options: Any) -> None:
    """The table, and under it what is wrong with it or was assumed."""
    editors = state.memory(_Editors)
    editor = editors.by_name.setdefault(form.name, Editor())

    def key() -> str:
        return f"table-{form.name}-{editors.mark}-{editor.generation}"

    def take_edits() -> None:
        # Only from the present widget: a late message also calls back one that has been replaced.
        edits = held(key())
        if edits is not None and _listed(edits) != editor.taken:
            editor.take(form, state, edits)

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
                st.error(bullets(editor.problems, tr("Not applied; the last good table stands.")))
                st.button(
                    tr("Discard"),
                    key=f"discard-{form.name}",
                    on_click=editor.discard,
                    help=tr("Go back to the last good table."),
                )
        elif editor.notices:
            st.info(bullets(editor.notices))

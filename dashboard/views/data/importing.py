"""Importing a table: choose a file, see what was read, correct it, apply."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.map.embed import show_map
from dashboard.page import text
from dashboard.page.binding import bound
from dashboard.page.state import PageState
from dashboard.summary import counted
from dashboard.views.data.cells import label_of
from dashboard.views.data.reading_options import show_columns, show_defaults, show_other_options, show_questions
from dashboard.views.data.upload import Preview, Upload
from dashboard.views.data.widgets import bullets, download, heading, note
from geodata.tables.exporting import KINDS, listing, table_csv, tables_workbook, template
from geodata.tables.merging import miles_if_apart
from geodata.tables.reading import Reading
from memd_core.errors import InputError
from memd_core.scenario import Scenario

_RAW_ROWS_SHOWN = 100


@dataclass
class _Importing:
    upload: Upload | None = None
    files_chosen: int = 0
    done: str | None = None
    done_at: int = 0


def show_import(state: PageState) -> None:
    importing = state.memory(_Importing)
    if importing.upload is None:
        _show_chooser(state, importing)
        return
    upload = importing.upload
    preview = upload.preview(state.scenario)
    _show_bar(state, importing, upload, preview)
    left, right = st.columns([11, 9], gap="medium")
    with left:
        _show_findings(upload, preview)
    with right:
        if preview.result is not None:
            show_map(_new_sites(preview.result, upload, preview), key="import-map", height=340)
    if preview.reading is not None:
        _show_tables(upload, preview, preview.reading)
        levels = len((preview.result or state.scenario).levels)
        show_columns(upload, preview.reading, levels, expanded=bool(preview.problems or upload.choices.columns))
        show_other_options(upload, preview.reading)


def _show_chooser(state: PageState, importing: _Importing) -> None:
    if importing.done and importing.done_at == state.revision:
        st.success(text.markdown(importing.done))
    heading("Import your own points or reserves")
    file = st.file_uploader(
        "CSV, TSV, Excel (.xlsx), GeoJSON, JSON, KML, KMZ, GeoPackage or a zipped shapefile",
        key=f"import-file-{importing.files_chosen}",
    )
    if file is not None:
        importing.upload, importing.done = Upload(file.name, file.getvalue()), None
        importing.files_chosen += 1
        st.rerun()
    note("Only positions are needed. You will see what was read, and can correct it, before anything changes.")
    heading("Or fill in a template")
    example = template(state.scenario)
    with st.container(horizontal=True):
        download("Workbook of both lists", partial(tables_workbook, example), "template", "xlsx", "template-xlsx")
        for kind in KINDS:
            content = table_csv(example, kind)
            download(f"{kind.capitalize()} as CSV", content, f"template {kind}", "csv", f"template-{kind}")


def _show_bar(state: PageState, importing: _Importing, upload: Upload, preview: Preview) -> None:
    present = counted(len(getattr(state.scenario, upload.kind)), upload.kind[:-1])
    ways = {False: f"Replace the {present}", True: "Add to them"}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<h3 class="detail" style="padding:0;overflow-wrap:anywhere">{text.in_html(upload.source)}</h3>')
        options = bound("import-kind", upload.kind, upload.set_kind)
        st.segmented_control(
            "Holds",
            KINDS,
            format_func=lambda kind: f"As {kind}",
            required=True,
            label_visibility="collapsed",
            **options,
        )
        options = bound("import-adding", upload.adding, partial(setattr, upload, "adding"))
        st.selectbox(
            "Way", list(ways), format_func=ways.__getitem__, label_visibility="collapsed", width=210, **options
        )
        st.button(
            f"Import {preview.reading.count}" if preview.reading and preview.result else "Import",
            key="import-apply",
            type="primary",
            disabled=preview.result is None or bool(preview.bad_rows and not upload.skipping),
            on_click=_apply,
            args=(state, importing, upload),
        )
        st.button("Cancel", key="import-cancel", on_click=setattr, args=(importing, "upload", None))


def _apply(state: PageState, importing: _Importing, upload: Upload) -> None:
    if importing.upload is not upload:  # The second click of a double one.
        return
    preview = upload.preview(state.scenario)
    if preview.result is None or preview.reading is None or (preview.bad_rows and not upload.skipping):
        return
    try:
        state.open(preview.result, f"Import {upload.source}", library=state.library)
    except InputError as error:
        preview.problems = list(error.problems)
        return
    skipped = f" and skipped {counted(len(preview.bad_rows), 'bad row')}" if preview.bad_rows else ""
    importing.done = f"Imported {preview.reading.count} from {upload.source}{skipped}. Undo takes it back."
    importing.upload, importing.done_at = None, state.revision


def _show_findings(upload: Upload, preview: Preview) -> None:
    if preview.problems:
        st.error(bullets(preview.problems, "**Nothing can be imported yet.**"))
    if preview.bad_rows and preview.reading is not None:
        word, count = preview.reading.sheet.line_word, len(preview.bad_rows)
        rows = [f"{word.capitalize()} {line}: {cause}" for line, cause in preview.bad_rows]
        with st.container(height=260 if count > 6 else "content", border=False, key="import-bad-rows"):
            st.error(bullets(rows, f"**{counted(count, 'bad row')}.**", most=count))
        if preview.result is not None:
            options = bound("import-skip", upload.skipping, partial(setattr, upload, "skipping"))
            st.checkbox(f"Skip {'it' if count == 1 else 'them'} and import the rest", **options)
    show_questions(upload)
    if preview.notices:
        with st.container(height=220 if len(preview.notices) > 6 else "content", border=False):
            st.info(bullets(preview.notices, most=200))
    elif not (preview.problems or preview.bad_rows or upload.questions):
        st.success("Every row was read, and nothing had to be assumed.")
    if preview.reading is not None:
        show_defaults(upload, preview.reading)


def _new_sites(result: Scenario, upload: Upload, preview: Preview) -> Scenario:
    """What the file brings, and the other list only if that lies in the same waters, so that the map fits them."""
    count = len(preview.reading.sites) if preview.reading else 0
    shown = result.changed(**{upload.kind: getattr(result, upload.kind)[-count:]}, distance={})
    return shown.changed(**{kind: () for kind in KINDS if kind != upload.kind}) if miles_if_apart(shown) else shown


def _show_tables(upload: Upload, preview: Preview, reading: Reading) -> None:
    as_read, as_given = st.tabs(
        ["As read", "As in the file"], default="As read" if preview.result else "As in the file"
    )
    if preview.result is not None:
        headers, rows = listing(_new_sites(preview.result, upload, preview), upload.kind)
        frame = pd.DataFrame(rows, columns=list(map(label_of, headers))).dropna(axis="columns", how="all")
        degrees = {name: st.column_config.NumberColumn(format="%.6f") for name in ("Latitude", "Longitude")}
        as_read.dataframe(frame, hide_index=True, placeholder="", column_config=degrees, **_size(len(rows)))
    table = reading.table
    shown = table.rows[:_RAW_ROWS_SHOWN]
    cells = [[str(row.cell(column)) for column in range(len(table.headers))] for row in shown]
    lines = pd.Index([row.line for row in shown], name=f"{reading.sheet.line_word} no.")
    as_given.dataframe(pd.DataFrame(cells, index=lines, columns=table.headers), **_size(len(shown)))


def _size(rows: int) -> dict[str, Any]:
    return {"row_height": 30, "height": 38 + 30 * min(max(rows, 1), 5)}

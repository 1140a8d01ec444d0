"""Importing a table: choose a file, keep some rows, see what was read, correct it, apply."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.data.area_picker import show_area_picker
from dashboard.page.views.data.assumed import show_assumed
from dashboard.page.views.data.import_preview import show_count, show_findings, show_new_sites, show_tables
from dashboard.page.views.data.reading_options import show_columns, show_other_options
from dashboard.page.views.data.row_filters import show_row_filters
from dashboard.page.views.data.upload import OTHER_KIND, LastImport, Preview, Upload
from dashboard.page.views.data.widgets import download, heading, note, workbook_of
from dashboard.reports.summary import counted
from geodata.tables.exporting import KINDS, table_csv, template
from memd_core.errors import InputError

_STILL_NEEDED = {"points": "Next, import the accident points.", "reserves": "Next, import the candidate reserves."}


@dataclass
class _Importing:
    upload: Upload | None = None
    files_chosen: int = 0
    last: LastImport | None = None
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
    _show_case(state, upload, preview)
    mapped, reading = preview.mapped, preview.reading
    left, right = st.columns([11, 10], gap="medium")
    with left, st.container():
        if upload.narrowing.on and mapped and mapped.positions and reading:
            show_count(reading)
            show_row_filters(upload.narrowing, mapped)
    with left:
        show_findings(upload, preview)
    with right:
        if upload.narrowing.on and mapped and mapped.positions and reading:
            show_area_picker(upload.narrowing, mapped.coordinates, reading, f"area-map-{importing.files_chosen}")
        else:
            show_new_sites(upload, preview)
    if reading is not None:
        show_tables(upload, preview, reading)
        levels = len((preview.result or state.scenario).levels)
        misread = bool(preview.problems) and reading.remedy in (None, "columns")
        show_columns(upload, reading, levels, expanded=misread or bool(upload.choices.columns))
        show_other_options(upload)


def _show_chooser(state: PageState, importing: _Importing) -> None:
    just_done = importing.done is not None and importing.done_at == state.revision
    with st.container():
        if just_done:
            st.success(text.markdown(importing.done or ""))
        show_assumed(state, expanded=just_done and bool(state.scenario.reserves and state.scenario.points))
    heading("Import your own points or reserves")
    file = st.file_uploader(
        "CSV, Excel, OpenDocument, GeoJSON, JSON, KML, GPX, GeoPackage or a zipped shapefile",
        key=f"import-file-{importing.files_chosen}",
    )
    if file is not None:
        last = importing.last if importing.last and importing.last.name == state.scenario.name else None
        importing.upload, importing.done = Upload(file.name, file.getvalue(), last), None
        importing.files_chosen += 1
        st.rerun()
    note("Only positions are needed. A long list can be cut down by area, date or any column before anything changes.")
    heading("Or fill in a template")
    example = template(state.scenario)
    with st.container(horizontal=True):
        download("Workbook of both lists", workbook_of(example), "template", "xlsx", "template-xlsx")
        for kind in KINDS:
            content = table_csv(example, kind)
            download(f"{kind.capitalize()} as CSV", content, f"template {kind}", "csv", f"template-{kind}")


def _show_bar(state: PageState, importing: _Importing, upload: Upload, preview: Preview) -> None:
    present = counted(len(getattr(state.scenario, upload.kind)), upload.kind[:-1])
    ways = {False: f"Replace the {present}", True: "Add to them"}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<h3 class="detail" style="padding:0;overflow-wrap:anywhere">{text.in_html(upload.source)}</h3>')
        bind(
            st.segmented_control,
            "import-kind",
            upload.kind,
            upload.set_kind,
            label="Holds",
            options=KINDS,
            format_func=lambda kind: f"As {kind}",
            required=True,
            label_visibility="collapsed",
        )
        if getattr(state.scenario, upload.kind) or upload.adding:
            bind(
                st.selectbox,
                "import-adding",
                upload.adding,
                partial(setattr, upload, "adding"),
                label="Way",
                options=list(ways),
                format_func=ways.__getitem__,
                label_visibility="collapsed",
                width=210,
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


def _show_case(state: PageState, upload: Upload, preview: Preview) -> None:
    """What the import does to the case as a whole."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        name = upload.name(state.scenario)
        bind(st.text_input, "import-name", name, partial(setattr, upload, "typed_name"), label="Case name", width=260)
        narrow = partial(setattr, upload.narrowing, "on")
        bind(st.toggle, "import-narrow", upload.narrowing.on, narrow, label="Keep only some rows")
        if preview.other_waters:
            other = OTHER_KIND[upload.kind]
            present = counted(len(getattr(state.scenario, other)), other[:-1])
            bind(
                st.checkbox,
                "import-drop",
                upload.dropping_other_waters,
                partial(setattr, upload, "dropping_other_waters"),
                label=text.markdown(f"Remove the {present} of {state.scenario.name}, far from these waters"),
            )


def _apply(state: PageState, importing: _Importing, upload: Upload) -> None:
    if importing.upload is not upload:  # The second click of a double one.
        return
    preview = upload.preview(state.scenario)
    if preview.result is None or preview.reading is None or (preview.bad_rows and not upload.skipping):
        return
    last = upload.as_last(state.scenario)
    library = state.library if last.name == state.scenario.name else None
    try:
        state.open(preview.result.changed(name=last.name), f"Import {upload.source}", library=library)
    except InputError as error:
        preview.problems = list(error.problems)
        return
    sentences = [f"Imported {preview.reading.count} from {upload.source}."]
    if preview.bad_rows:
        sentences = [
            f"Imported {preview.reading.count} from {upload.source} "
            f"and skipped {counted(len(preview.bad_rows), 'bad row')}."
        ]
    sentences.append("Undo takes it back.")
    if not getattr(preview.result, OTHER_KIND[upload.kind]):
        sentences.append(_STILL_NEEDED[OTHER_KIND[upload.kind]])
        sentences += ["The same area will be used."] if last.area else []
    importing.done, importing.done_at = " ".join(sentences), state.revision
    importing.upload, importing.last = None, last

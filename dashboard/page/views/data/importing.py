"""Importing a table: choose a file, keep some rows, see what was read, correct it, apply."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.navigation import go_to
from dashboard.page.state import PageState
from dashboard.page.views.data.area_picker import show_area_picker
from dashboard.page.views.data.assumed import show_assumed
from dashboard.page.views.data.import_preview import show_count, show_findings, show_new_sites, show_tables
from dashboard.page.views.data.incidents import show_imported_needs
from dashboard.page.views.data.reading_options import show_columns, show_other_options
from dashboard.page.views.data.row_filters import show_row_filters
from dashboard.page.views.data.upload import SITE_KINDS, LastImport, Preview, Upload
from dashboard.page.views.data.widgets import download, heading, note, workbook_of
from dashboard.reports.summary import case_name
from geodata.tables.declarations import LISTS
from geodata.tables.exporting import table_csv, template
from geodata.tables.labels import counted
from geodata.tables.phrases import listed, sentences
from memd_core.errors import InputError
from memd_core.language import marked, tr, trn

_AS = {
    "reserves": marked("As reserves"),
    "points": marked("As points"),
    "incidents": marked("As a history"),
    "classes": marked("As classes"),
}
_TEMPLATES = {
    "reserves": marked("Reserves as CSV"),
    "points": marked("Points as CSV"),
    "classes": marked("Classes as CSV"),
}
_STILL_NEEDED = {
    "points": marked("Next, import the accident points."),
    "reserves": marked("Next, import the candidate reserves."),
}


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
    if upload.site_kinds:
        _show_case(state, upload, preview)
    mapped, reading = preview.mapped, preview.readings.get(upload.main.kind)
    left, right = st.columns([11, 10], gap="medium")
    with left, st.container():
        if upload.narrowing.on and mapped and mapped.positions and reading:
            show_count(preview, reading)
            show_row_filters(upload.narrowing, mapped)
    with left:
        show_findings(upload, preview)
    with right:
        if upload.narrowing.on and mapped and mapped.positions and reading:
            show_area_picker(upload.narrowing, mapped.coordinates, reading, f"area-map-{importing.files_chosen}")
        else:
            show_new_sites(upload, preview)
    if reading and reading.kind == "incidents":
        with st.container(key="import-needs"):
            show_imported_needs(state, upload.main, reading)
    levels = len((preview.result or state.scenario).levels)
    for uploaded in upload.lists:
        if reading := preview.readings.get(uploaded.kind):
            if len(upload.lists) > 1:
                heading(tr("{rows} from the sheet “{sheet}”", rows=reading.count, sheet=reading.sheet.name))
            with st.container(key=f"import-list-{uploaded.kind}"):
                show_tables(preview, reading)
                misread = bool(preview.problems) and reading.remedy in (None, "columns")
                show_columns(uploaded, reading, levels, expanded=misread or bool(uploaded.choices.columns))
                show_other_options(uploaded)


def _show_chooser(state: PageState, importing: _Importing) -> None:
    just_done = importing.done is not None and importing.done_at == state.revision
    with st.container():
        if just_done:
            st.success(text.markdown(importing.done or ""))
        show_assumed(state, expanded=just_done and bool(state.scenario.reserves and state.scenario.points))
    heading(tr("Import your own points, past incidents, reserves or classes of craft"))
    file = st.file_uploader(
        tr("CSV, Excel, OpenDocument, GeoJSON, JSON, KML, GPX, GeoPackage or a zipped shapefile"),
        key=f"import-file-{importing.files_chosen}",
    )
    if file is not None:
        last = importing.last if importing.last and importing.last.name == state.scenario.name else None
        importing.upload = Upload(file.name, file.getvalue(), last)
        importing.done = None
        importing.files_chosen += 1
        st.rerun()
    note(
        tr(
            "Only positions are needed. A long list can be cut down by area, date or any column before "
            "anything changes."
        )
    )
    heading(tr("Or fill in a template"))
    example = template(state.scenario)
    with st.container(horizontal=True):
        download(tr("Workbook of the lists"), workbook_of(example), tr("template"), "xlsx", "template-xlsx")
        for kind in LISTS:
            name = tr("template {kind}", kind=tr(LISTS[kind].name))
            download(tr(_TEMPLATES[kind]), table_csv(example, kind), name, "csv", f"template-{kind}")


def _show_bar(state: PageState, importing: _Importing, upload: Upload, preview: Preview) -> None:
    counts = {kind: count for kind in upload.kinds if (count := len(getattr(state.scenario, kind)))}
    present = listed([counted(count, kind) for kind, count in counts.items()])
    holdings = {"all": marked("All its lists"), **_AS} if upload.held else _AS
    ways = {False: tr("Replace the {present}", present=present), True: tr("Add to them")}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<h3 class="detail" style="padding:0;overflow-wrap:anywhere">{text.in_html(upload.source)}</h3>')
        bind(
            st.segmented_control,
            "import-kind",
            "all" if len(upload.lists) > 1 else upload.main.kind,
            lambda chosen: upload.set_kinds(tuple(upload.held) if chosen == "all" else (chosen,)),
            label=tr("Holds"),
            options=holdings,
            format_func=lambda chosen: tr(holdings[chosen]),
            required=True,
            label_visibility="collapsed",
        )
        if counts or upload.adding:
            bind(
                st.selectbox,
                "import-adding",
                upload.adding,
                partial(setattr, upload, "adding"),
                label=tr("Way"),
                options=list(ways),
                format_func=ways.__getitem__,
                label_visibility="collapsed",
                width=130 + 80 * len(counts),
            )
        st.button(
            tr("Import {what}", what=preview.count) if preview.result else tr("Import"),
            key="import-apply",
            type="primary",
            disabled=preview.result is None or bool(preview.bad_rows and not upload.skipping),
            on_click=_apply,
            args=(state, importing, upload),
        )
        st.button(tr("Cancel"), key="import-cancel", on_click=setattr, args=(importing, "upload", None))


def _show_case(state: PageState, upload: Upload, preview: Preview) -> None:
    """What the import does to the case as a whole."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        name = upload.name(state.scenario)
        bind(
            st.text_input, "import-name", name, partial(setattr, upload, "typed_name"), label=tr("Case name"), width=260
        )
        narrow = partial(setattr, upload.narrowing, "on")
        bind(st.toggle, "import-narrow", upload.narrowing.on, narrow, label=tr("Keep only some rows"))
        if preview.other_waters:
            others = {kind: len(getattr(state.scenario, kind)) for kind in SITE_KINDS if kind != upload.main.kind}
            present = listed([counted(count, kind) for kind, count in others.items() if count])
            bind(
                st.checkbox,
                "import-drop",
                upload.dropping_other_waters,
                partial(setattr, upload, "dropping_other_waters"),
                label=text.markdown(
                    tr(
                        "Remove the {present} of {case}, far from these waters",
                        present=present,
                        case=case_name(state.scenario),
                    )
                ),
            )


def _apply(state: PageState, importing: _Importing, upload: Upload) -> None:
    if importing.upload is not upload:  # The second click of a double one.
        return
    preview = upload.preview(state.scenario)
    if preview.result is None or (preview.bad_rows and not upload.skipping):
        return
    step = tr("Import {what}", what=upload.source)
    try:
        if upload.site_kinds:
            last = upload.as_last(state.scenario)
            library = state.library if last.name == state.scenario.name else None
            state.open(preview.result.changed(name=last.name), step, library=library)
            importing.last = last
        else:
            state.apply(preview.result, step)
    except InputError as error:
        preview.problems = list(error.problems)
        return
    what = {"rows": preview.count, "source": upload.source}
    said = [
        trn(
            "Imported {rows} from {source} and skipped {count:,} bad row.",
            "Imported {rows} from {source} and skipped {count:,} bad rows.",
            len(preview.bad_rows),
            **what,
        )
        if preview.bad_rows
        else tr("Imported {rows} from {source}.", **what),
        tr("Undo takes it back."),
    ]
    for kind, sentence in _STILL_NEEDED.items():
        has_record = kind == "points" and preview.result.incidents
        if upload.site_kinds and not getattr(preview.result, kind) and not has_record:
            said += [tr(sentence), tr("The same area will be used.") if last.area else ""]
    importing.done = sentences(said)
    importing.done_at = state.revision
    importing.upload = None
    if "incidents" in upload.kinds:
        go_to(state, "history")

"""What an import would bring: how many rows, what is wrong or doubtful, and the sites on a map and in a table."""

from functools import partial
from itertools import compress, islice
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.map.embed import show_map
from dashboard.page.views.data.incidents import show_incident_table
from dashboard.page.views.data.reading_options import show_defaults, show_questions, show_unread_columns
from dashboard.page.views.data.upload import Preview, Upload
from dashboard.page.views.data.widgets import bullets, download
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.history.layer import history_scene
from geodata.tables.bad_rows import bad_row_sentences, bad_rows_csv
from geodata.tables.exporting import keys_of, written
from geodata.tables.labels import label_of
from geodata.tables.merging import miles_if_apart
from geodata.tables.phrases import capitalised, sentences
from geodata.tables.reading import Reading
from memd_core.incidents import Incidents
from memd_core.language import marked, tr, trn
from memd_core.scenario import Scenario

_RAW_ROWS_SHOWN = 100
_MOST_BAD_ROWS_LISTED = 8
_FEWER = {
    "points": marked("Choose an area on the map, keep rows by a column, or gather the points."),
    "reserves": marked("Choose an area on the map, or keep rows by a column."),
    "incidents": marked("Choose an area on the map, or keep rows by a column."),
    "classes": marked("Leave some of them out of the file."),
}


def show_count(preview: Preview, reading: Reading) -> None:
    kept = 0 if reading.kept is None else int(reading.kept.sum())
    words = trn("{kept:,} of {count:,} row kept", "{kept:,} of {count:,} rows kept", len(reading.table.rows), kept=kept)
    words = text.in_html(preview.of_list(reading, words))
    st.html(f'<h3 class="detail" style="padding:4px 0 0" role="status">{words}</h3>')


def show_findings(upload: Upload, preview: Preview) -> None:
    remedies = {reading.remedy: kind for kind, reading in preview.readings.items() if reading.refusal}
    if "narrower" in remedies:
        st.warning(bullets([sentences([*preview.problems, tr(_FEWER[remedies["narrower"]])])]))
    elif preview.problems and list(remedies) != ["dates"]:
        st.error(bullets(preview.problems, tr("Nothing can be imported yet.")))
    if preview.bad_rows:
        _show_bad_rows(upload, preview)
    has_doubts = bool(preview.problems or preview.bad_rows)
    for uploaded in upload.lists:
        reading = preview.readings.get(uploaded.kind)
        show_questions(uploaded)
        if reading:
            show_unread_columns(uploaded, reading)
        has_doubts |= bool(uploaded.questions or (reading and reading.unread_columns))
    assumed = assumption_sentence(preview.result) if preview.result else None
    notices = [*preview.notices, assumed] if assumed else preview.notices
    if notices:
        with st.container(height=220 if len(notices) > 6 else "content", border=False):
            st.info(bullets(notices, most=200))
    elif not has_doubts:
        st.success(tr("Every row was read, and nothing had to be assumed."))
    for uploaded in upload.lists:
        if (reading := preview.readings.get(uploaded.kind)) and reading.sites and not reading.made_by.needs:
            show_defaults(uploaded, reading)


def _show_bad_rows(upload: Upload, preview: Preview) -> None:
    count = len(preview.bad_rows)
    causes = [
        capitalised(preview.of_list(reading, cause))
        for reading in preview.readings.values()
        for cause in bad_row_sentences(reading, _MOST_BAD_ROWS_LISTED)
    ]
    with st.container(height=260 if len(causes) > 6 else "content", border=False, key="import-bad-rows"):
        lead = "" if len(causes) == 1 < count else trn("{count:,} bad row.", "{count:,} bad rows.", count)
        st.error(bullets(causes, lead, most=len(causes)))
    with st.container(horizontal=True, vertical_alignment="center"):
        if preview.result is not None:
            label = trn("Skip it and import the rest", "Skip them and import the rest", count)
            bind(st.checkbox, "import-skip", upload.skipping, partial(setattr, upload, "skipping"), label=label)
        if count > _MOST_BAD_ROWS_LISTED:
            content = bad_rows_csv((preview.of_list(each, upload.source), each) for each in preview.readings.values())
            name = tr("{name} bad rows", name=PurePath(upload.source).stem)
            download(tr("List of bad rows"), content, name, "csv", "import-bad-rows-csv", type="tertiary")


def show_new_sites(upload: Upload, preview: Preview) -> None:
    if preview.result is not None and "incidents" in upload.kinds:
        among = np.ones(len(preview.result.incidents), dtype=bool)
        layers = history_scene(preview.result, {}, None, among)
        show_map(preview.result, key="import-map", height=340, layers=layers)
    elif preview.result is not None and upload.site_kinds:
        show_map(_new_sites(preview.result, preview), key="import-map", height=340)


def show_tables(preview: Preview, reading: Reading) -> None:
    titles = [tr("As it was read"), tr("As in the file")]
    as_read, as_given = st.tabs(titles, default=titles[preview.result is None])
    if preview.result is not None and reading.kind == "incidents":
        first = Incidents(preview.result.incidents[-len(reading.sites) :][:_RAW_ROWS_SHOWN])
        with as_read:
            show_incident_table(first, preview.result, reading.made_by.size_unit, **_size(len(first)))
    elif preview.result is not None:
        shown_case = preview.result if reading.kind == "classes" else _new_sites(preview.result, preview)
        keys, rows = keys_of(shown_case, reading.kind), written(shown_case, reading.kind).rows
        frame = pd.DataFrame(rows, columns=list(map(label_of, keys))).dropna(axis="columns", how="all")
        degrees = {label_of(key): st.column_config.NumberColumn(format="%.6f") for key in ("lat", "lon")}
        as_read.dataframe(frame, hide_index=True, placeholder="", column_config=degrees, **_size(len(rows)))
    table = reading.table
    shown = list(islice(table.rows if reading.kept is None else compress(table.rows, reading.kept), _RAW_ROWS_SHOWN))
    cells = [[str(row.cell(column)) for column in range(len(table.headers))] for row in shown]
    lines = pd.Index([row.line for row in shown], name=tr("no."))
    as_given.dataframe(pd.DataFrame(cells, index=lines, columns=table.headers), **_size(len(shown)))


def _new_sites(result: Scenario, preview: Preview) -> Scenario:
    """What the file brings, and the other list only if that lies in the same waters, so that the map fits them."""
    new = {kind: getattr(result, kind)[-len(each.sites) :] for kind, each in preview.readings.items() if each.sites}
    shown = result.changed(**new, distance={})
    return shown.changed(**{"reserves": (), "points": ()} | new) if miles_if_apart(shown) else shown


def _size(rows: int) -> dict[str, Any]:
    return {"row_height": 30, "height": 38 + 30 * min(max(rows, 1), 5)}

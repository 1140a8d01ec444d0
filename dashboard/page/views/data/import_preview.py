"""What an import would bring: how many rows, what is wrong or doubtful, and the sites on a map and in a table."""

from functools import partial
from itertools import compress, islice
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.map.embed import show_map
from dashboard.page.views.data.reading_options import show_defaults, show_questions
from dashboard.page.views.data.upload import OTHER_KIND, Preview, Upload
from dashboard.page.views.data.widgets import bullets, download
from dashboard.reports.assumptions import assumption_sentence
from geodata.tables.bad_rows import bad_row_sentences, bad_rows_csv
from geodata.tables.exporting import keys_of, written
from geodata.tables.labels import label_of
from geodata.tables.merging import miles_if_apart
from geodata.tables.reading import Reading
from geodata.tables.wording import capitalised, sentences
from memd_core.language import marked, tr, trn
from memd_core.scenario import Scenario

_RAW_ROWS_SHOWN = 100
_MOST_BAD_ROWS_LISTED = 8
_FEWER = {
    "points": marked("Choose an area on the map, keep rows by a column, or gather the points."),
    "reserves": marked("Choose an area on the map, or keep rows by a column."),
    "classes": marked("Leave some of them out of the file."),
}


def show_count(reading: Reading) -> None:
    kept = 0 if reading.kept is None else int(reading.kept.sum())
    words = trn("{kept:,} of {count:,} row kept", "{kept:,} of {count:,} rows kept", len(reading.table.rows), kept=kept)
    st.html(f'<h3 class="detail" style="padding:4px 0 0" role="status">{words}</h3>')


def show_findings(upload: Upload, preview: Preview) -> None:
    reading = preview.reading
    remedy = reading.remedy if reading else None
    if remedy == "narrower":
        st.warning(bullets([sentences([*preview.problems, tr(_FEWER[upload.kind])])]))
    elif preview.problems and remedy != "dates":
        st.error(bullets(preview.problems, tr("Nothing can be imported yet.")))
    if reading and preview.bad_rows:
        _show_bad_rows(upload, preview, reading)
    show_questions(upload)
    assumed = assumption_sentence(preview.result) if preview.result else None
    notices = [*preview.notices, assumed] if assumed else preview.notices
    if notices:
        with st.container(height=220 if len(notices) > 6 else "content", border=False):
            st.info(bullets(notices, most=200))
    elif not (preview.problems or preview.bad_rows or upload.questions):
        st.success(tr("Every row was read, and nothing had to be assumed."))
    if reading and reading.sites:
        show_defaults(upload, reading)


def _show_bad_rows(upload: Upload, preview: Preview, reading: Reading) -> None:
    count = len(preview.bad_rows)
    causes = list(map(capitalised, bad_row_sentences(reading, _MOST_BAD_ROWS_LISTED)))
    with st.container(height=260 if len(causes) > 6 else "content", border=False, key="import-bad-rows"):
        lead = "" if len(causes) == 1 < count else trn("{count:,} bad row.", "{count:,} bad rows.", count)
        st.error(bullets(causes, lead, most=len(causes)))
    with st.container(horizontal=True, vertical_alignment="center"):
        if preview.result is not None:
            label = trn("Skip it and import the rest", "Skip them and import the rest", count)
            bind(st.checkbox, "import-skip", upload.skipping, partial(setattr, upload, "skipping"), label=label)
        if count > _MOST_BAD_ROWS_LISTED:
            content, name = (
                bad_rows_csv([(upload.source, reading)]),
                tr("{name} bad rows", name=PurePath(upload.source).stem),
            )
            download(tr("List of bad rows"), content, name, "csv", "import-bad-rows-csv", type="tertiary")


def show_new_sites(upload: Upload, preview: Preview) -> None:
    if preview.result is not None and upload.kind != "classes":
        show_map(_new_sites(preview.result, upload, preview), key="import-map", height=340)


def show_tables(upload: Upload, preview: Preview, reading: Reading) -> None:
    titles = [tr("As it was read"), tr("As in the file")]
    as_read, as_given = st.tabs(titles, default=titles[preview.result is None])
    if preview.result is not None:
        shown_case = preview.result if upload.kind == "classes" else _new_sites(preview.result, upload, preview)
        keys, rows = keys_of(shown_case, upload.kind), written(shown_case, upload.kind).rows
        frame = pd.DataFrame(rows, columns=list(map(label_of, keys))).dropna(axis="columns", how="all")
        degrees = {label_of(key): st.column_config.NumberColumn(format="%.6f") for key in ("lat", "lon")}
        as_read.dataframe(frame, hide_index=True, placeholder="", column_config=degrees, **_size(len(rows)))
    table = reading.table
    shown = list(islice(table.rows if reading.kept is None else compress(table.rows, reading.kept), _RAW_ROWS_SHOWN))
    cells = [[str(row.cell(column)) for column in range(len(table.headers))] for row in shown]
    lines = pd.Index([row.line for row in shown], name=tr("no."))
    as_given.dataframe(pd.DataFrame(cells, index=lines, columns=table.headers), **_size(len(shown)))


def _new_sites(result: Scenario, upload: Upload, preview: Preview) -> Scenario:
    """What the file brings, and the other list only if that lies in the same waters, so that the map fits them."""
    count = len(preview.reading.sites) if preview.reading else 0
    shown = result.changed(**{upload.kind: getattr(result, upload.kind)[-count:]}, distance={})
    return shown.changed(**{OTHER_KIND[upload.kind]: ()}) if miles_if_apart(shown) else shown


def _size(rows: int) -> dict[str, Any]:
    return {"row_height": 30, "height": 38 + 30 * min(max(rows, 1), 5)}

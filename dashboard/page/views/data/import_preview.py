"""What an import would bring: how many rows, what is wrong or doubtful, and the sites on a map and in a table."""

from functools import partial
from itertools import compress, islice
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.map.embed import show_map
from dashboard.page.views.data.cells import label_of
from dashboard.page.views.data.reading_options import show_defaults, show_questions
from dashboard.page.views.data.upload import OTHER_KIND, Preview, Upload
from dashboard.page.views.data.widgets import bullets, download
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.summary import counted
from geodata.tables.bad_rows import bad_row_sentences, bad_rows_csv
from geodata.tables.exporting import listing
from geodata.tables.merging import miles_if_apart
from geodata.tables.reading import Reading
from memd_core.scenario import Scenario

_RAW_ROWS_SHOWN = 100
_MOST_BAD_ROWS_LISTED = 8
_FEWER = {
    "points": "Choose an area on the map, keep rows by a column, or gather the points.",
    "reserves": "Choose an area on the map, or keep rows by a column.",
}


def show_count(reading: Reading) -> None:
    kept = 0 if reading.kept is None else int(reading.kept.sum())
    words = f"{kept:,} of {counted(len(reading.table.rows), 'row')} kept"
    st.html(f'<h3 class="detail" style="padding:4px 0 0" role="status">{words}</h3>')


def show_findings(upload: Upload, preview: Preview) -> None:
    reading = preview.reading
    remedy = reading.remedy if reading else None
    if remedy == "narrower":
        st.warning(bullets([" ".join([*preview.problems, _FEWER[upload.kind]])]))
    elif preview.problems and remedy != "dates":
        st.error(bullets(preview.problems, "**Nothing can be imported yet.**"))
    if reading and preview.bad_rows:
        _show_bad_rows(upload, preview, reading)
    show_questions(upload)
    notices = [*preview.notices, *filter(None, [preview.result and assumption_sentence(preview.result)])]
    if notices:
        with st.container(height=220 if len(notices) > 6 else "content", border=False):
            st.info(bullets(notices, most=200))
    elif not (preview.problems or preview.bad_rows or upload.questions):
        st.success("Every row was read, and nothing had to be assumed.")
    if reading and reading.sites:
        show_defaults(upload, reading)


def _show_bad_rows(upload: Upload, preview: Preview, reading: Reading) -> None:
    count = len(preview.bad_rows)
    sentences = [each[:1].upper() + each[1:] for each in bad_row_sentences(reading, _MOST_BAD_ROWS_LISTED)]
    with st.container(height=260 if len(sentences) > 6 else "content", border=False, key="import-bad-rows"):
        lead = "" if len(sentences) == 1 < count else f"**{counted(count, 'bad row')}.**"
        st.error(bullets(sentences, lead, most=len(sentences)))
    with st.container(horizontal=True, vertical_alignment="center"):
        if preview.result is not None:
            label = "Skip it and import the rest" if count == 1 else "Skip them and import the rest"
            bind(st.checkbox, "import-skip", upload.skipping, partial(setattr, upload, "skipping"), label=label)
        if count > _MOST_BAD_ROWS_LISTED:
            content, name = bad_rows_csv([(upload.source, reading)]), f"{PurePath(upload.source).stem} bad rows"
            download("List of bad rows", content, name, "csv", "import-bad-rows-csv", type="tertiary")


def show_new_sites(upload: Upload, preview: Preview) -> None:
    if preview.result is not None:
        show_map(_new_sites(preview.result, upload, preview), key="import-map", height=340)


def show_tables(upload: Upload, preview: Preview, reading: Reading) -> None:
    as_read, as_given = st.tabs(
        ["As read", "As in the file"], default="As read" if preview.result else "As in the file"
    )
    if preview.result is not None:
        headers, rows = listing(_new_sites(preview.result, upload, preview), upload.kind)
        frame = pd.DataFrame(rows, columns=list(map(label_of, headers))).dropna(axis="columns", how="all")
        degrees = {name: st.column_config.NumberColumn(format="%.6f") for name in ("Latitude", "Longitude")}
        as_read.dataframe(frame, hide_index=True, placeholder="", column_config=degrees, **_size(len(rows)))
    table = reading.table
    shown = list(islice(table.rows if reading.kept is None else compress(table.rows, reading.kept), _RAW_ROWS_SHOWN))
    cells = [[str(row.cell(column)) for column in range(len(table.headers))] for row in shown]
    lines = pd.Index([row.line for row in shown], name=f"{reading.sheet.line_word} no.")
    as_given.dataframe(pd.DataFrame(cells, index=lines, columns=table.headers), **_size(len(shown)))


def _new_sites(result: Scenario, upload: Upload, preview: Preview) -> Scenario:
    """What the file brings, and the other list only if that lies in the same waters, so that the map fits them."""
    count = len(preview.reading.sites) if preview.reading else 0
    shown = result.changed(**{upload.kind: getattr(result, upload.kind)[-count:]}, distance={})
    return shown.changed(**{OTHER_KIND[upload.kind]: ()}) if miles_if_apart(shown) else shown


def _size(rows: int) -> dict[str, Any]:
    return {"row_height": 30, "height": 38 + 30 * min(max(rows, 1), 5)}

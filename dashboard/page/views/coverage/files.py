"""In the panel: the area of responsibility, drawn or from a file; and the coverage as files."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from dashboard.api.covering import area_in_file, coverage_bytes, with_area
from dashboard.page.binding import held
from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.views.coverage.state import CoverageView
from dashboard.page.views.plan import markup
from dashboard.reports.exports.formats import FORMATS, PICTURES
from geodata.coverage.measured import Coverage
from geodata.tables.sources.polygons import POLYGON_ENDINGS
from memd_core.language import in_present_language, tr
from memd_core.waters import Polygons

AREA = "coverage.area"


@dataclass
class _Uploads:
    """Each file gets a new box, so that the same one can be chosen again after an undo."""

    taken: int = 0
    # What was said of the last file, and the area that it gave.
    notices: list[str] = field(default_factory=list)
    polygons: Polygons = ()


def show_area(state: PageState) -> None:
    if state.scenario.distance.mode == "matrix":
        return
    uploads, own = state.memory(_Uploads), state.scenario.coverage.area is not None
    key, label = f"coverage-area-file-{uploads.taken}", tr("Change the area of responsibility")

    def take_file() -> None:
        if key.endswith(f"-{uploads.taken}") and (file := held(key)) is not None:
            uploads.taken += 1
            notices: list[str] = []
            read = partial(area_in_file, file.getvalue(), file.name)
            if state.attempt(AREA, label, lambda scenario: with_area(scenario, read(), notices.append)):
                uploads.notices = notices
                uploads.polygons = state.scenario.coverage.polygons

    def clear() -> None:
        state.attempt(AREA, label, lambda scenario: with_area(scenario, None))

    with st.expander(tr("Area of responsibility"), key="coverage-area"):
        st.html(markup.note(tr("Draw it with Draw area, on the map, or import it.")))
        st.file_uploader(tr("Import an outline"), POLYGON_ENDINGS, key=key, on_change=take_file)
        if state.refusal is not None and state.refusal.source == AREA:
            st.html(refusal_html(state.refusal.problems))
        if uploads.notices and uploads.polygons == state.scenario.coverage.polygons:
            st.html(markup.note(uploads.notices[-1]))
        if own:
            st.button(tr("Remove the area"), key="coverage-area-clear", on_click=clear, width="stretch")
        else:
            st.html(markup.note(tr("None is given, so the water is that inside the outline round all sites.")))


def show_downloads(view: CoverageView, found: Coverage | None) -> None:
    def content(ending: str) -> bytes:
        assert found is not None
        return coverage_bytes(replace(found, best_sets=view.best_sets), ending, shading=view.shading)

    names = {**{ending: ending.upper() for ending in PICTURES}, "geojson": "GeoJSON", "xlsx": tr("Workbook")}
    with (
        st.expander(tr("Download the map or the bands"), key="coverage-files"),
        st.container(horizontal=True, gap="xsmall"),
    ):
        for ending, name in names.items():
            st.download_button(
                name,
                in_present_language(partial(content, ending)),
                f"{tr('coverage')}.{ending}",
                FORMATS[ending].media_type,
                key=f"coverage-download-{ending}",
                on_click="ignore",
                disabled=found is None or (ending == "geojson" and found.water is None),
            )

"""Download buttons. A file is made when its button is pressed, and not before."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import streamlit as st

from dashboard.api.exporting import file_bytes
from dashboard.page.views.report.state import Report, file_name
from dashboard.reports.exports.formats import FORMATS, PICTURES
from dashboard.reports.exports.options import Options
from dashboard.reports.studies.chart import Study
from memd_core.formats import to_json
from memd_core.language import in_present_language, marked, tr
from memd_core.plan import Plan

_PICTURE_HELP = {
    "png": marked("300 dpi, for slides and documents."),
    "svg": marked("A drawing that scales to any size."),
    "pdf": marked("For printing."),
}


def show_files(plan: Plan, studies: Sequence[Study], view_state: Report) -> None:
    """The files that need no choices."""
    name = partial(file_name, plan)

    report = partial(export_as_chosen, plan, "docx", view_state.report_options, studies)
    with st.container(key="report-files", horizontal=True):
        about = tr("The decision, map, costs, stock and risks on one page, then the detail and the ships' orders.")
        _button(tr("Word report"), report, name(tr("report"), "docx"), about, kind="primary")
        about = tr("Summary, costs, ships, deliveries, stock and inputs, for Excel.")
        _button(tr("Workbook"), partial(file_bytes, plan, "xlsx", None, studies), name(tr("plan"), "xlsx"), about)
        about = tr("One HTML file that opens in any browser, with no network.")
        _button(tr("Interactive map"), partial(file_bytes, plan, "html"), name(tr("map"), "html"), about)
        about = tr("Ports, points and routes, for a GIS.")
        _button("GeoJSON", partial(file_bytes, plan, "geojson"), name(tr("plan"), "geojson"), about)
        about = tr("The plan with its scenario. memd makes every other file from this one.")
        _button(tr("Plan file"), lambda: to_json(plan).encode(), name(tr("plan"), "json"), about)


def show_picture_buttons(plan: Plan, subject: str, make: Callable[[str], bytes]) -> None:
    """`make` gives the picture with an ending."""
    with st.container(horizontal=True, gap="xsmall"):
        for ending in PICTURES:
            _button(ending.upper(), partial(make, ending), file_name(plan, subject, ending), tr(_PICTURE_HELP[ending]))


def export_as_chosen(plan: Plan, ending: str, choices: Callable[[], Options], studies: Sequence[Study] = ()) -> bytes:
    """The click that leaves the title's box also asks for the file, so the title may arrive while it is being made."""
    while True:
        chosen = choices()
        content = file_bytes(plan, ending, chosen, studies)
        if chosen == choices():
            return content


def _button(
    label: str, make: Callable[[], bytes], name: str, about: str, kind: Literal["primary", "secondary"] = "secondary"
) -> None:
    ending = name.rpartition(".")[2]
    st.download_button(
        label,
        in_present_language(make),
        name,
        FORMATS[ending].media_type if ending in FORMATS else "application/json",
        key=f"download-{ending}",
        help=about,
        on_click="ignore",
        type=kind,
        icon=":material/download:",
    )

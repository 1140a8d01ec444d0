"""The files of a replay and of a sizing. A file is made when its button is pressed, in the page's language."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.api.sizing import replay_bytes, sizing_bytes
from dashboard.page.views.report.state import file_stem
from dashboard.reports.exports.formats import FORMATS
from dashboard.reports.summary import case_name
from memd_core.language import in_present_language, tr
from memd_core.replay.result import Replay
from memd_core.scenario import Scenario
from memd_core.sizing.appraisal import Appraisal


def show_for_replay(scenario: Scenario, replayed: Replay | None) -> None:
    """With no replay of the present inputs, the buttons keep their place and cannot be pressed."""
    labels = {"png": tr("Map"), "xlsx": tr("Workbook"), "geojson": "GeoJSON"}
    _show(scenario, tr("replay"), labels, None if replayed is None else partial(replay_bytes, replayed))


def show_for_sizing(scenario: Scenario, appraisal: Appraisal | None) -> None:
    labels = {"docx": tr("Investment report"), "xlsx": tr("Workbook"), "png": tr("Map")}
    _show(scenario, tr("investment"), labels, None if appraisal is None else partial(sizing_bytes, appraisal))


def _show(scenario: Scenario, subject: str, labels: dict[str, str], make: Callable[[str], bytes] | None) -> None:
    with st.container(key="history-files", horizontal=True, horizontal_alignment="distribute"):
        for ending, label in labels.items():
            st.download_button(
                label,
                b"" if make is None else in_present_language(partial(make, ending)),
                f"{file_stem(case_name(scenario))}-{file_stem(subject)}.{ending}".lstrip("-"),
                FORMATS[ending].media_type,
                key=f"download-{ending}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
                disabled=make is None,
            )

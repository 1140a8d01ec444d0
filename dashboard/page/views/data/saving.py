"""The Save and open section."""

import os
from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st

from dashboard import api
from dashboard.page import text
from dashboard.page.state import PageState
from dashboard.page.storage.autosave import recent_work
from dashboard.page.storage.library import Library, Saved, saved_plans, saved_scenarios
from dashboard.page.views.data import filing
from dashboard.page.views.data.filing import Filing
from dashboard.page.views.data.widgets import bullets, download, heading, note
from dashboard.reports.summary import case_name
from geodata.bundled import preset_files
from geodata.folders import data_folder
from geodata.tables.labels import counted
from geodata.tables.phrases import listed, sentences
from memd_core.formats import to_json
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario


def show_saving(state: PageState) -> None:
    outcome = state.memory(Filing)
    outcome.forget_after(state.revision)
    with st.container(key="filing-outcome"):
        _show_outcome(outcome)
    left, right = st.columns([2, 3], gap="large")
    with left:
        _show_save(state, outcome)
        _show_start(state, outcome)
    with right:
        _show_library(state, outcome, saved_scenarios(), "scenarios")
        _show_library(state, outcome, saved_plans(), "plans")
        _show_recent(state, outcome)


def _show_outcome(outcome: Filing) -> None:
    if outcome.replace is not None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(
                bullets([tr("Not saved. {cause} Replace it, or save under another name.", cause=outcome.problems[0])])
            )
            st.button(tr("Replace"), on_click=outcome.run, args=(outcome.replace,))
            st.button(tr("Keep it"), on_click=outcome.clear)
    elif outcome.problems:
        st.error(bullets(outcome.problems, tr("Nothing was changed.")))
    elif outcome.done:
        st.success(text.markdown(outcome.done))
    else:
        st.info(
            text.markdown(
                tr("Your work is kept as you go, across a refresh or restart, in {folder}.", folder=data_folder())
            )
        )


def _show_save(state: PageState, outcome: Filing) -> None:
    scenario = state.scenario
    plan = state.current_plan
    heading(tr("Save"))
    # A click is only noted, as a callback that read the name could be interrupted by the solver's progress.
    ask = partial(setattr, outcome, "asked")
    with st.form("save", border=False):
        name = st.text_input(tr("Name"), case_name(scenario), key=f"save-name-{case_name(scenario)}")
        with st.container(horizontal=True):
            st.form_submit_button(
                tr("Save scenario"), type="primary", on_click=ask, args=((filing.save_scenario, state),)
            )
            st.form_submit_button(
                tr("Save plan"), disabled=plan is None, on_click=ask, args=((filing.save_plan, plan),)
            )
    if outcome.asked is not None:
        outcome.run(*outcome.asked, name)
        st.rerun()
    with st.container(horizontal=True):
        download(tr("Scenario file"), _file(scenario), case_name(scenario), "json", "download-scenario")
        # During a search the file would be replaced under the click.
        content = _file(plan) if plan and not state.solving else b""
        label = tr("Plan file (when solved)") if state.solving else tr("Plan file")
        stem = tr("{name} plan", name=case_name(scenario))
        download(label, content, stem, "json", "download-plan", disabled=not content)


def _show_start(state: PageState, outcome: Filing) -> None:
    heading(tr("Start another"))
    with st.container(horizontal=True):
        st.button(tr("Start from empty"), on_click=outcome.run, args=(filing.start_empty, state))
        for key, path in sorted(preset_files().items()):
            name = case_name(preset := api.load_scenario(path))
            label = tr("Built-in: {name}", name=name)
            arguments = filing.open_document, state, preset, name
            st.button(text.markdown(label), key=f"preset-{key}", on_click=outcome.run, args=arguments)
    file = st.file_uploader(tr("Upload a scenario or plan file"), key=f"scenario-file-{outcome.files_chosen}")
    if file is not None:
        outcome.files_chosen += 1
        outcome.run(filing.open_file, state, file.name, file.getvalue())
        st.rerun()


def _show_library(state: PageState, outcome: Filing, library: Library[Any], kind: str) -> None:
    heading(tr("Saved scenarios") if kind == "scenarios" else tr("Saved plans"))
    entries = library.entries()
    if not entries:
        note(
            tr("None yet.")
            if kind == "scenarios"
            else tr("None yet. Saved plans can be reopened, and compared in What-if.")
        )
    with st.container(key=f"saved-{kind}", gap="xsmall"):
        for entry in entries:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
                if entry.problem:
                    _show_line(entry.name, sentences([tr("Damaged, and left as it is."), entry.problem]))
                else:
                    _show_line(entry.name, _when(entry.saved_at))
                    # A click finds its button by the key, so the key must not change when another tab saves.
                    _show_actions(state, outcome, library, entry, f"{kind}-{os.fsencode(entry.file).hex()}")


def _show_actions(state: PageState, outcome: Filing, library: Library[Any], entry: Saved, key: str) -> None:
    st.button(tr("Open"), key=f"open-{key}", on_click=outcome.run, args=(filing.open_saved, state, library, entry.name))
    st.button(tr("Duplicate"), key=f"copy-{key}", on_click=outcome.run, args=(filing.duplicate, library, entry.name))
    download(tr("Download"), library.content(entry), entry.name, "json", f"get-{key}", icon=None)
    with st.popover(tr("Delete"), key=f"ask-{key}"):
        st.button(tr("Yes, delete it"), key=f"delete-{key}", on_click=outcome.run, args=(filing.delete, library, entry))


def _show_recent(state: PageState, outcome: Filing) -> None:
    heading(tr("Recent work"))
    note(tr("The last state of each tab, closed ones included, and each case that another replaced, saved or not."))
    recent = recent_work(outcome.recent_shown + 1)
    with st.container(key="recent-work", gap="xsmall"):
        for work in recent[: outcome.recent_shown]:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                sizes = listed([counted(work.reserves, "reserves"), *work.to_serve])
                _show_line(work.name, f"{_when(work.edited_at)} · {sizes}")
                st.button(
                    tr("Reopen"), key=f"work-{work.token}", on_click=outcome.run, args=(filing.open_recent, state, work)
                )
    if len(recent) > outcome.recent_shown:
        st.button(tr("Show older work"), on_click=setattr, args=(outcome, "recent_shown", outcome.recent_shown + 20))


def _show_line(name: str, detail: str) -> None:
    style = "white-space:pre-wrap;overflow-wrap:anywhere"
    st.html(f'<strong style="{style}">{text.in_html(name)}</strong><p class="note">{text.in_html(detail)}</p>')


def _when(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def _file(document: Scenario | Plan) -> bytes:
    return to_json(document).encode()

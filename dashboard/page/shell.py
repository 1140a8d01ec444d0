"""The frame round every view: the header with the views, the solver's progress and undo, and the sidebar."""

import logging
from importlib import import_module
from pathlib import Path
from urllib.parse import quote

import streamlit as st
from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value

# The first view is loaded before the solver starts, which would otherwise hold up the first map.
import dashboard.page.views.plan.view  # noqa: F401
from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.language_switch import mark_language, start_language
from dashboard.page.late_downloads import answer_late_downloads
from dashboard.page.navigation import Navigation, go_to, place_of
from dashboard.page.polling import poll
from dashboard.page.scripts import run_script
from dashboard.page.session import page_state
from dashboard.page.sidebar import show_sidebar
from dashboard.page.slow_browser import wait_for_slow_browser
from dashboard.page.state import PageState
from dashboard.reports import palette
from dashboard.reports.exports.file_notes import outdated_sentence
from dashboard.reports.summary import paragraph
from memd_core.errors import InputError
from memd_core.language import marked, tr

_VIEWS = {
    "plan": marked("Plan"),
    "history": marked("History"),
    "data": marked("Data"),
    "whatif": marked("What-if"),
    "report": marked("Report"),
}
_NEEDS_POINTS = {
    "plan": marked("A plan needs points that need help now, and this case has none. Add some in Data."),
    "whatif": marked("What-if studies need a plan, and this case has no points to plan for."),
    "report": marked("This report is about a plan, and this case has no points to plan for."),
}
_ANSWER_IN_HISTORY = marked("Its answer is in History.")
_FILES_IN_HISTORY = marked("Its maps and workbooks are in History, and so is the investment report of a sizing.")
_FOLDER = Path(__file__).parent
_COLOURS = ("INK", "MUTED", "GRID", "ACCENT", "GOOD", "WARNING", "BAD", "UPPER", "LOWER")

_log = logging.getLogger(__name__)


def show_page() -> None:
    """One run of the page."""
    # With runner.fastReruns off, a run queued right behind a poll inherits the poll's container (Streamlit 1.68),
    # and the whole page would be drawn inside the progress bar.
    context_dg_stack.set(get_default_dg_stack_value())
    answer_late_downloads()
    wait_for_slow_browser()
    icon = (_FOLDER / "icon.svg").read_text(encoding="utf-8")
    st.set_page_config(page_title="memd", page_icon=icon, layout="wide", initial_sidebar_state=300)
    colours = "".join(f"--{name.lower()}:{getattr(palette, name)};" for name in _COLOURS)
    st.html(f"<style>:root{{{colours}}}{(_FOLDER / 'style.css').read_text(encoding='utf-8')}</style>")
    for script in ("fold_sidebar.js", "single_clicks.js", "reconnect.js"):
        run_script(_FOLDER / script)
    with st.container(key="script-reconnect-button"):
        st.button("↻", key="reconnect")
    start_language()
    mark_language()
    state = page_state()
    state.collect()
    view = _header(state)
    show_sidebar(state, f"data:image/svg+xml,{quote(icon)}")
    # This is drawn even when empty, because an element that comes and goes above the map would mount the map again.
    with st.container(key="warnings"):
        _warnings(state)
    with st.container(key=f"view-{view}"):
        _show_view(view, state)
    state.save()


def _header(state: PageState) -> str:
    with st.container(key="header", horizontal=True, vertical_alignment="center", wrap=False):
        view = _choose_view(place_of(state))
        with st.container(key="solver"):
            if view == "history" and (state.scenario.incidents or state.only_history):
                import_module("dashboard.page.views.history.view").show_status(state)
            elif state.job is not None:
                poll(state.job, "solver", state.collected, partial_results=view == "plan")
            else:
                _solver_status(state)
        undone, redone = state.undo_stack.undo_label, state.undo_stack.redo_label
        undo_help = tr("Undo: {change}", change=undone) if undone else tr("Nothing to undo")
        redo_help = tr("Redo: {change}", change=redone) if redone else tr("Nothing to redo")
        for key, word, change, move, about in (
            ("undo", tr("Undo"), undone, state.undo, undo_help),
            ("redo", tr("Redo"), redone, state.redo, redo_help),
        ):
            icon = f":material/{key}:"
            st.button(word, key=key, icon=icon, on_click=move, disabled=change is None, help=text.markdown(about))
    return view


def _choose_view(chosen: Navigation) -> str:
    labels = {view: tr(label) for view, label in _VIEWS.items()}
    with st.container(key="view", width="content"):
        shown = bind(
            st.segmented_control,
            "chosen-view",
            chosen.view,
            lambda view: setattr(chosen, "view", view),
            label=tr("View"),
            options=list(labels),
            format_func=labels.__getitem__,
            required=True,
            label_visibility="collapsed",
        )
    return shown or chosen.view


def _solver_status(state: PageState) -> None:
    plan = state.plan
    if state.only_history:
        tone, words = "", tr("No points to plan for")
    elif state.failure:
        tone, words = "bad", tr("The solver could not finish")
    elif plan is None or not state.plan_is_current:
        tone, words = "warning", tr("Not solved for these inputs")
    elif outdated_sentence(plan):
        tone, words = "warning", tr("Made with earlier sea routes")
    elif plan.search.stopped:
        tone, words = "warning", tr("Stopped early: best plan so far") if plan.found else tr("Stopped before any plan")
    else:
        tone, words = ("good", tr("Plan is up to date")) if plan.found else ("bad", tr("No plan for these inputs"))
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="right", wrap=False):
        st.html(f'<span class="solver-status {tone}">{words}</span>', width="content")
        if state.failure or tone == "warning" or (plan is not None and plan.status == "unknown"):
            st.button(tr("Solve again"), key="solve-again", on_click=state.solve)


def _warnings(state: PageState) -> None:
    if state.current_plan is not None and not state.solving and (outdated := outdated_sentence(state.current_plan)):
        st.warning(text.markdown(outdated))
    if state.warnings:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning("\n\n".join(map(text.markdown, state.warnings)))
            st.button(tr("Dismiss"), key="dismiss", on_click=state.warnings.clear)


def _show_view(view: str, state: PageState) -> None:
    if state.only_history and view in _NEEDS_POINTS:
        st.info(paragraph([tr(_NEEDS_POINTS[view]), tr(_FILES_IN_HISTORY if view == "report" else _ANSWER_IN_HISTORY)]))
        st.button(tr("Go to History"), key="to-history", type="primary", on_click=go_to, args=(state, "history"))
        return
    try:
        # Imported only when shown, so that the first map does not wait for matplotlib or geopandas.
        import_module(f"dashboard.page.views.{view}.view").show(state)
    except InputError as error:
        st.error("\n\n".join(map(text.markdown, error.problems)))
    except Exception as error:
        _log.exception("The %s view failed.", view)
        with st.container(key="crash"):
            cause = f"{type(error).__name__}: {error}"
            st.error(text.markdown(tr("This view failed ({cause}). Your inputs are safe.", cause=cause)))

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
from dashboard.page.polling import poll
from dashboard.page.scripts import run_script
from dashboard.page.session import page_state
from dashboard.page.sidebar import show_sidebar
from dashboard.page.state import PageState
from dashboard.reports import palette
from memd_core.errors import InputError

_VIEWS = {"Plan": "plan", "Data": "data", "What-if": "whatif", "Report": "report"}
_FOLDER = Path(__file__).parent
_COLOURS = ("INK", "MUTED", "GRID", "ACCENT", "GOOD", "WARNING", "BAD", "UPPER", "LOWER")

_log = logging.getLogger(__name__)


def show_page() -> None:
    """One run of the page."""
    # With runner.fastReruns off, a run queued right behind a poll inherits the poll's container (Streamlit 1.68),
    # and the whole page would be drawn inside the progress bar.
    context_dg_stack.set(get_default_dg_stack_value())
    icon = (_FOLDER / "icon.svg").read_text(encoding="utf-8")
    st.set_page_config(page_title="memd", page_icon=icon, layout="wide", initial_sidebar_state=300)
    colours = "".join(f"--{name.lower()}:{getattr(palette, name)};" for name in _COLOURS)
    st.html(f"<style>:root{{{colours}}}{(_FOLDER / 'style.css').read_text(encoding='utf-8')}</style>")
    run_script(_FOLDER / "fold_sidebar.js")
    state = page_state()
    state.collect()
    view = _header(state)
    show_sidebar(state, f"data:image/svg+xml,{quote(icon)}")
    # Always there, even empty: an element that comes and goes above the map would re-mount it.
    with st.container(key="warnings"):
        _warnings(state)
    with st.container(key=f"view-{_VIEWS[view]}"):
        _show_view(view, state)
    state.save()


def _header(state: PageState) -> str:
    with st.container(key="header", horizontal=True, vertical_alignment="center", wrap=False):
        view = st.segmented_control(
            "View", list(_VIEWS), default="Plan", required=True, key="view", label_visibility="collapsed"
        )
        with st.container(key="solver"):
            if state.job is not None:
                poll(state.job, "solver", state.collected, partial_results=view == "Plan")
            else:
                _solver_status(state)
        for word, change, move in (
            ("Undo", state.history.undo_label, state.undo),
            ("Redo", state.history.redo_label, state.redo),
        ):
            st.button(
                word,
                key=word.lower(),
                icon=f":material/{word.lower()}:",
                on_click=move,
                disabled=change is None,
                help=text.markdown(f"{word}: {change}" if change else f"Nothing to {word.lower()}"),
            )
    return view


def _solver_status(state: PageState) -> None:
    plan = state.plan
    if state.failure:
        tone, words = "bad", "The solver could not finish"
    elif plan is None or not state.plan_is_current:
        tone, words = "warning", "Not solved for these inputs"
    elif plan.search.stopped:
        tone, words = "warning", "Stopped early: best plan so far" if plan.found else "Stopped before any plan"
    else:
        tone, words = ("good", "Plan is up to date") if plan.found else ("bad", "No plan for these inputs")
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="right", wrap=False):
        st.html(f'<span class="solver-status {tone}">{words}</span>', width="content")
        if state.failure or tone == "warning" or (plan is not None and plan.status == "unknown"):
            st.button("Solve again", on_click=state.solve)


def _warnings(state: PageState) -> None:
    if state.warnings:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning("\n\n".join(map(text.markdown, state.warnings)))
            st.button("Dismiss", on_click=state.warnings.clear)


def _show_view(view: str, state: PageState) -> None:
    try:
        # Imported only when shown, so that the first map does not wait for matplotlib or geopandas.
        import_module(f"dashboard.page.views.{_VIEWS[view]}.view").show(state)
    except InputError as error:
        st.error("\n\n".join(map(text.markdown, error.problems)))
    except Exception as error:
        _log.exception("The %s view failed.", view)
        with st.container(key="crash"):
            st.error(text.markdown(f"This view failed ({type(error).__name__}: {error}). Your inputs are safe."))

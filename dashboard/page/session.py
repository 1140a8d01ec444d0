"""Ties a PageState to its browser tab: made on the first run, from autosaved work if there is any."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import streamlit as st
from pydantic import ValidationError
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard import api
from dashboard.page.history import SearchOptions
from dashboard.page.state import LibraryLink, PageState
from dashboard.storage.autosave import URL_PARAMETER, Autosave, Draft
from memd_core.errors import InputError
from memd_core.plan import Plan
from memd_core.validation import Record

_OPENING_PRESET = "bohai"


class _Extras(Record):
    """What a tab keeps beside its scenario."""

    search: SearchOptions = SearchOptions()
    plan: Plan | None = None
    pinned: dict[str, Plan] = {}  # noqa: RUF012 - pydantic copies defaults


def page_state() -> PageState:
    """This tab's state."""
    if "page" not in st.session_state:
        autosave = Autosave.resume(st.query_params.get(URL_PARAMETER))
        st.session_state["page"] = resumed(autosave, _tab_is_open()), autosave.token
    state, token = st.session_state["page"]
    if st.query_params.get(URL_PARAMETER) != token:
        st.query_params[URL_PARAMETER] = token
    return state


def resumed(autosave: Autosave, watched: Callable[[], bool] = lambda: True) -> PageState:
    """The saved work, or else the built-in case, solving by itself and saved at each change."""
    draft = autosave.restored or Draft(scenario=api.load_scenario(_OPENING_PRESET))
    warnings = list(autosave.notices)
    try:
        extras = _Extras.model_validate(draft.extras)
    except ValidationError:
        extras = _Extras()
        warnings.append("The scenario was restored, but its plans could not be read.")
    link = LibraryLink(draft.saved_name, draft.saved_revision or "") if draft.saved_name else None
    state = PageState(draft.scenario, extras.search, link, watched=watched, on_change=partial(_save, autosave))
    state.pinned, state.warnings = dict(extras.pinned), warnings
    state.solve(known=extras.plan)
    return state


def _save(autosave: Autosave, state: PageState) -> None:
    plan = state.history.now.plan
    draft = Draft(
        scenario=state.scenario,
        saved_name=state.library and state.library.name,
        saved_revision=state.library and state.library.revision,
        extras={
            "search": asdict(state.search),
            "plan": plan.model_dump(mode="json") if plan is not None and plan.found else None,
            "pinned": {name: pinned.model_dump(mode="json") for name, pinned in state.pinned.items()},
        },
    )
    # Merely reopening work must not make it count as the latest.
    if draft == autosave.restored:
        return
    autosave.restored = None
    try:
        autosave.save(draft)
    except InputError as error:
        if (warning := f"Your work cannot be kept automatically. {error}") not in state.warnings:
            state.warnings.append(warning)


def _tab_is_open() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)

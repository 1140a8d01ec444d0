"""Ties a PageState to its browser tab: made on the first run, from autosaved work if there is any."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.page.autosaving import resumed
from dashboard.page.state import PageState
from dashboard.page.storage.autosave import URL_PARAMETER, Autosave


def page_state() -> PageState:
    """This tab's state."""
    if "page" not in st.session_state:
        autosave = Autosave.resume(st.query_params.get(URL_PARAMETER))
        st.session_state["page"] = resumed(autosave, _tab_is_open()), autosave.token
    state, token = st.session_state["page"]
    if st.query_params.get(URL_PARAMETER) != token:
        st.query_params[URL_PARAMETER] = token
    return state


def _tab_is_open() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)

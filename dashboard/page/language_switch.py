"""The language of a tab: the one in its address, else the one that the server was started in, else the browser's."""

import json
import os
from dataclasses import dataclass
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from memd_core.language import LANGUAGES, Language, ask_for_language, language, language_of, tr

URL_PARAMETER = "lang"

# Each name is in its own language, for the reader who cannot read the other.
_NAMES: dict[Language, str] = {"en": "English", "zh": "中文"}
_TAGS: dict[Language, str] = {"en": "en", "zh": "zh-CN"}


@dataclass
class _Tab:
    language: Language


# Tabs are found here, because any access to the session's state lets a newer rerun end a callback.
_tabs: WeakValueDictionary[str, _Tab] = WeakValueDictionary()


def start_language() -> None:
    """From here on `tr` writes this tab's language, in its callbacks and fragments too."""
    ask_for_language(_language_of_this_tab)
    if "tab-language" not in st.session_state:
        wishes = st.query_params.get(URL_PARAMETER), os.environ.get("MEMD_LANG"), st.context.locale
        st.session_state["tab-language"] = _Tab(next(filter(None, map(language_of, filter(None, wishes))), "en"))
    if context := get_script_run_ctx():
        _tabs[context.session_id] = st.session_state["tab-language"]


def show_language_switch() -> None:
    tab = st.session_state["tab-language"]

    def switch(code: Language) -> None:
        tab.language = st.query_params[URL_PARAMETER] = code

    for code in LANGUAGES:
        if code != language():
            icon = ":material/translate:"
            st.button(_NAMES[code], key=f"language-{code}", icon=icon, type="tertiary", on_click=switch, args=(code,))


def mark_language() -> None:
    """Tell the browser the language, by which it picks glyphs and voices, and give the style sheet its words."""
    words = {
        "settings": tr("Settings"),
        "enter": tr("Press Enter to apply"),
        "upload": tr("Choose a file"),
    }
    variables = "".join(f"--say-{name}:{json.dumps(text, ensure_ascii=False)};" for name, text in words.items())
    st.html(f"<style>:root{{{variables}}}</style>")
    with st.container(key="script-language"):
        st.html(f'<script>document.documentElement.lang = "{_TAGS[language()]}"</script>', unsafe_allow_javascript=True)


def _language_of_this_tab() -> Language:
    context = get_script_run_ctx(suppress_warning=True)
    tab = _tabs.get(context.session_id) if context else None
    return tab.language if tab else "en"

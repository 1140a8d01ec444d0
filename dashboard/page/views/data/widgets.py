"""Small parts that the sections share."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import streamlit as st

from dashboard.page import text
from geodata.tables.exporting import tables_workbook
from memd_core.language import Language, language, tr
from memd_core.scenario import Scenario


def heading(words: str) -> None:
    st.html(f'<h3 class="detail">{text.in_html(words)}</h3>')


def note(words: str) -> None:
    st.html(f'<p class="note">{text.in_html(words)}</p>')


def bullets(sentences: Sequence[str], lead: str = "", most: int = 12) -> str:
    """Markdown for an alert: a `lead` in bold and the first few sentences, kept as text."""
    lead = lead and f"**{text.markdown(lead)}**"
    more = len(sentences) - most
    shown = [*sentences[:most], *([tr("… and {more:,} more.", more=more)] if more > 0 else [])]
    if len(shown) == 1:
        return f"{lead} {text.markdown(shown[0])}".strip()
    return "\n".join([lead, *(f"- {text.markdown(sentence)}" for sentence in shown)])


def workbook_of(scenario: Scenario) -> bytes:
    """The lists as a workbook. It holds the time, so making it at each run would move the button's address."""
    return _workbook(scenario, language())


@lru_cache(maxsize=4)
def _workbook(scenario: Scenario, _: Language) -> bytes:
    return tables_workbook(scenario)


def download(label: str, content: bytes, name: str, ending: str, key: str, **options: Any) -> None:
    """A button for a file, under a name that any system takes.

    The file is made beforehand: Streamlit loses a click on a deferred download if it meets a rerun.
    """
    stem = re.sub(r'[\\/:*?"<>|\0-\x1f]+', "-", name).strip(" .-")[:80] or "scenario"
    options.setdefault("icon", ":material/download:")
    st.download_button(label, content, f"{stem}.{ending}", key=key, on_click="ignore", **options)

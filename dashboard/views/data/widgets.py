"""Small parts that the sections share."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from dashboard.page import text


def heading(words: str) -> None:
    st.html(f'<h3 class="detail">{text.in_html(words)}</h3>')


def note(words: str) -> None:
    st.html(f'<p class="note">{text.in_html(words)}</p>')


def bullets(sentences: Sequence[str], lead: str = "", most: int = 12) -> str:
    """Markdown for an alert: the first few sentences, kept as text."""
    more = len(sentences) - most
    shown = [*sentences[:most], *([f"… and {more:,} more."] if more > 0 else [])]
    if len(shown) == 1:
        return f"{lead} {text.markdown(shown[0])}".strip()
    return "\n".join([lead, *(f"- {text.markdown(sentence)}" for sentence in shown)])


def download(
    label: str, content: bytes | Callable[[], bytes], name: str, ending: str, key: str, **options: Any
) -> None:
    """A button for a file, under a name that any system takes.

    Pass a function only for a file that is slow to make: a click on such a button is lost if it meets a rerun.
    """
    stem = re.sub(r'[\\/:*?"<>|\0-\x1f]+', "-", name).strip(" .-")[:80] or "scenario"
    options.setdefault("icon", ":material/download:")
    st.download_button(label, content, f"{stem}.{ending}", key=key, on_click="ignore", **options)

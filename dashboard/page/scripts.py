"""The page's own small scripts."""

from pathlib import Path

import streamlit as st


def run_script(path: Path) -> None:
    """It takes no room on the page. It may be run again at any redraw, so it must guard against that."""
    with st.container(key=f"script-{path.stem}"):
        st.html(f"<script>{path.read_text(encoding='utf-8')}</script>", unsafe_allow_javascript=True)

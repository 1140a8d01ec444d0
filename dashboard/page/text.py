"""Users' text stays text: each place that would read it as markup has its own escape."""

import html
import re

from memd_core.language import without_direction_controls

# No more than is needed, since a screen reader is given a widget's label with its escapes.
_MARKUP = re.compile(r"[\\`*\[\]<>#|~$&]|^[-+=]|(?<![a-zA-Z0-9])_|_(?![a-zA-Z0-9])")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
# Streamlit turns these into emoji, icons, links, arrows and dashes after Markdown's own escapes are gone.
_READ_AFTER_ESCAPES = re.compile(r":(?=[\w+/-])|(?<=www)(?=\.)|(?<=\S)(?=@)|[<-](?=[->=])|[>~](?==)", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def markdown(text: str) -> str:
    """For anything that Streamlit reads as Markdown: labels, options, captions, alerts, toasts and help."""
    line = " ".join(without_direction_controls(text).split())
    unbroken = _READ_AFTER_ESCAPES.sub(lambda found: found[0] + _WORD_JOINER, line)
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", unbroken))


def in_html(text: str) -> str:
    """For `st.html`."""
    return html.escape(without_direction_controls(text))


def plotly(text: str) -> str:
    """For Plotly's titles, names, ticks and hover text, which read some HTML, `$…$` and `%{…}`."""
    return html.escape(without_direction_controls(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")

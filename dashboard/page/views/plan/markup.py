"""The small pieces of HTML that the Plan view is made of. Every text is escaped here."""

from collections.abc import Iterable, Sequence

from dashboard.page.text import in_html
from dashboard.reports.table import Table


def section(title: str, sentences: Iterable[str] = ()) -> str:
    return f'<h2 class="section">{in_html(title)}</h2>{facts(sentences)}'


def folded(title: str, sentences: Iterable[str]) -> str:
    """A section that shows only its title until it is opened."""
    return f"<details><summary>{section(title)}</summary>{facts(sentences)}</details>"


def facts(sentences: Iterable[str]) -> str:
    return "".join(f'<p class="fact">{in_html(sentence)}</p>' for sentence in sentences if sentence)


def note(sentence: str) -> str:
    return f'<p class="note">{in_html(sentence)}</p>' if sentence else ""


def table(shown: Table, look: str = "ledger") -> str:
    head = f"<tr>{_cells('th', shown.headers)}</tr>" if shown.headers else ""
    body = "".join(
        f'<tr class="{"sum" if at in shown.strong else ""}">{_cells("td", row)}</tr>'
        for at, row in enumerate(shown.texts)
    )
    return f'<table class="{look}">{head}{body}</table>'


def _cells(tag: str, texts: Sequence[str]) -> str:
    return "".join(f"<{tag}>{in_html(text)}</{tag}>" for text in texts)

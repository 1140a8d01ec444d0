"""The small pieces of HTML that the Plan view is made of. Every text is escaped here."""

from collections.abc import Collection, Iterable, Sequence

from dashboard.page.text import in_html


def section(title: str, sentences: Iterable[str] = ()) -> str:
    return f'<h2 class="section">{in_html(title)}</h2>{facts(sentences)}'


def folded(title: str, sentences: Iterable[str]) -> str:
    """A section that shows only its title until it is opened."""
    return f"<details><summary>{section(title)}</summary>{facts(sentences)}</details>"


def facts(sentences: Iterable[str]) -> str:
    return "".join(f'<p class="fact">{in_html(sentence)}</p>' for sentence in sentences if sentence)


def note(sentence: str) -> str:
    return f'<p class="note">{in_html(sentence)}</p>' if sentence else ""


def table(
    heads: Sequence[str], rows: Iterable[Sequence[str]], *, sums: Collection[int] = (), look: str = "ledger"
) -> str:
    """The rows at the positions in `sums` are set in bold."""
    head = f"<tr>{_cells('th', heads)}</tr>" if heads else ""
    body = "".join(f'<tr class="{"sum" * (at in sums)}">{_cells("td", row)}</tr>' for at, row in enumerate(rows))
    return f'<table class="{look}">{head}{body}</table>'


def _cells(tag: str, texts: Sequence[str]) -> str:
    return "".join(f"<{tag}>{in_html(text)}</{tag}>" for text in texts)

"""The reader's language. Every sentence that a person reads passes through here, whole, with named placeholders.

`tr` and `trn` give it in the present language. A sentence that is stored in a plan is written with `english`, since
JSON stays English, and is shown through `translated`.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Literal, ParamSpec, TypeVar, get_args

from memd_core.errors import InputError

Language = Literal["en", "zh"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
CATALOGUES = Path(__file__).parent.parent / "assets" / "locale"

# These turn all the text after them round, so a name that held one would mirror the rest of our sentence.
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")

# Each thread and task has its own, so two tabs may differ.
_language: ContextVar[Language | None] = ContextVar("language", default=None)
_ask: Callable[[], Language] | None = None

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def language() -> Language:
    return _language.get() or (_ask() if _ask else "en")


def ask_for_language(ask: Callable[[], Language]) -> None:
    """Say how to find the language outside `in_language`, for a host that calls back on threads of its own."""
    global _ask
    _ask = ask


def language_of(tag: str) -> Language | None:
    """None if it is not one of ours. A region, as in zh-CN or en_GB, is ignored."""
    return next((code for code in LANGUAGES if code == re.split(r"[-_.]", tag.strip().lower())[0]), None)


def in_present_language(work: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """The same function, to be called later or on another thread."""
    return in_language(language())(work)


@contextmanager
def in_language(chosen: str) -> Iterator[None]:
    """Write in this language meanwhile."""
    if (code := language_of(chosen)) is None:
        raise InputError(tr("language: must be en or zh, but is {given!r}.", given=chosen))
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def tr(message: str, /, **values: object) -> str:
    text = _catalogue(language()).get(message, message)
    return without_direction_controls(text.format(**values)) if values else text


def without_direction_controls(text: str) -> str:
    return _DIRECTION_CONTROLS.sub("", text)


def trn(one: str, many: str, count: float, /, **values: object) -> str:
    """The form that suits the number, which fills `{count}`."""
    return tr(one if count == 1 else many, count=count, **values)


def marked(message: str) -> str:
    """Put a constant in the catalogue, to be passed to `tr` when it is shown."""
    return message


def english(message: str, /, **values: object) -> str:
    """A sentence to be stored. A value whose name begins with `cause` is itself such a sentence."""
    return message.format(**values)


def translated(text: str, names: Mapping[str, str] | None = None) -> str:
    """Stored sentences in the present language, with `names` put for values that equal them.

    A file keeps only the English, so the values are read back out of it. What is not recognised stays as it is.
    """
    return text if language() == "en" else _translated_text(text, names or {})[0]


def _translated_text(text: str, names: Mapping[str, str]) -> tuple[str, bool]:
    """And whether all of it was recognised. A full stop may be part of a value, as in "St. Louis"."""
    partly = None
    for end in (*(stop.start() for stop in re.finditer(r"(?<=[.?]) (?=\S)", text)), len(text)):
        if (first := _translated_sentence(text[:end], names)) is not None:
            rest, is_whole = _translated_text(text[end + 1 :], names) if end < len(text) else ("", True)
            if is_whole:
                return first + rest, True
            partly = partly or first + rest
    return partly or text, False


def _translated_sentence(sentence: str, names: Mapping[str, str]) -> str | None:
    catalogue = _catalogue(language())
    if sentence in catalogue:
        return catalogue[sentence]
    for words, message in _messages_with_values(language()):
        if words in sentence and (found := _pattern_of(message).fullmatch(sentence)):
            values = {
                key: translated(value, names) if key.startswith("cause") else _renamed(value, names)
                for key, value in found.groupdict().items()
            }
            return "".join(text + values.get(key or "", "") for text, key, *_ in Formatter().parse(catalogue[message]))
    return None


def _renamed(value: str, names: Mapping[str, str]) -> str:
    return ", ".join(names.get(part, part) for part in value.split(", "))


@cache
def _messages_with_values(code: Language) -> list[tuple[str, str]]:
    """Each with its longest run of words, for a quick first test. Those with the most words come first."""
    runs = {
        message: [text for text, *_ in Formatter().parse(message)] for message in _catalogue(code) if "{" in message
    }
    ranked = sorted(runs, key=lambda message: -sum(map(len, runs[message])))
    return [(max(runs[message], key=len), message) for message in ranked if message.endswith((".", "?"))]


@cache
def _pattern_of(message: str) -> re.Pattern[str]:
    pattern = ""
    for text, key, *_ in Formatter().parse(message):
        pattern += re.escape(text)
        if key:
            pattern += f"(?P={key})" if f"(?P<{key}>" in pattern else f"(?P<{key}>.*?)"
    return re.compile(pattern, re.DOTALL)


@cache
def _catalogue(code: Language) -> dict[str, str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with (CATALOGUES / f"{code}.po").open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id]
    # Chinese has one form for every number.
    return {
        message: entry.string if isinstance(entry.string, str) else entry.string[0]
        for entry in entries
        for message in ([entry.id] if isinstance(entry.id, str) else entry.id)
        if entry.string
    }

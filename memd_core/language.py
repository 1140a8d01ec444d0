"""The reader's language. Every sentence that a person reads passes through here, whole, with named placeholders.

`tr` and `trn` give it in the present language. A sentence that is made now and shown later is written with `english`,
and is shown through `translated`. Those that a plan stores are in `sentences.py`.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar, get_args

from memd_core.errors import InputError

Language = Literal["en", "zh"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
CATALOGUES = Path(__file__).parent.parent / "assets" / "locale"

# These turn all the text after them round, so a name that held one would mirror the rest of our sentence.
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")
_MOST_NAMES = 8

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


class Sentence(NamedTuple):
    """A message and its values, each of which is a number, a text or a list of names."""

    message: str
    values: Mapping[str, Any]


class EnglishText(str):
    """A string that remembers its sentences, so that it can be written again in another language or with new names."""

    sentences: tuple[Sentence, ...]

    @classmethod
    def of(cls, sentences: Sequence[Sentence], text: str | None = None) -> "EnglishText":
        made = cls(" ".join(_filled(*each) for each in sentences) if text is None else text)
        made.sentences = tuple(sentences)
        return made


def english(message: str, /, **values: object) -> str:
    return EnglishText.of([Sentence(message, values)])


def joined(*texts: str) -> str:
    """One text from several that `english` made. `str.join` would forget their sentences."""
    return EnglishText.of([sentence for text in texts for sentence in sentences_of(text)])


def translated(text: str) -> str:
    """The text in the present language. What is not recognised stays as it is."""
    if language() == "en":
        return text
    return without_direction_controls("".join(_filled(tr(message), values) for message, values in sentences_of(text)))


def sentences_of(text: str) -> tuple[Sentence, ...]:
    """A plain string, such as a file of release 0.2.0 holds, has its values read back out of the English."""
    return text.sentences if isinstance(text, EnglishText) else _parsed(text)[0]


def _filled(message: str, values: Mapping[str, Any]) -> str:
    text = ""
    for words, key, form, conversion in Formatter().parse(message):
        value = values[key] if key else ""
        if isinstance(value, list | tuple):
            more = [f"… (+{len(value) - _MOST_NAMES})"] if len(value) > _MOST_NAMES else []
            value = ", ".join([*value[:_MOST_NAMES], *more]) or "–"
        value = Formatter().convert_field(value, conversion)
        # A number that was read back out of the English is text, and already has its form.
        text += words + (value if isinstance(value, str) else format(value, form or ""))
    return text


def _parsed(text: str) -> tuple[tuple[Sentence, ...], bool]:
    """The sentences, and whether all were recognised. A full stop may be part of a value, as in "St. Louis"."""
    if not text:
        return (), True
    partly: tuple[Sentence, ...] = ()
    for end in (*(stop.start() for stop in re.finditer(r"(?<=[.?]) (?=\S)", text)), len(text)):
        if first := _parsed_sentence(text[:end]):
            rest, is_whole = _parsed(text[end + 1 :])
            if is_whole:
                return (first, *rest), True
            partly = partly or (first, *rest)
    return partly or (Sentence("{text}", {"text": text}),), False


def _parsed_sentence(sentence: str) -> Sentence | None:
    if "{" not in sentence and sentence in _catalogue("zh"):
        return Sentence(sentence, {})
    for words, message in _messages_with_values():
        if words in sentence and (found := _pattern_of(message).fullmatch(sentence)):
            return Sentence(message, found.groupdict())
    return None


@cache
def _messages_with_values() -> list[tuple[str, str]]:
    """Each with its longest run of words, for a quick first test. Those with the most words come first."""
    runs = {
        message: [text for text, *_ in Formatter().parse(message)] for message in _catalogue("zh") if "{" in message
    }
    ranked = sorted(runs, key=lambda message: -sum(map(len, runs[message])))
    return [(max(runs[message], key=len), message) for message in ranked if message.endswith((".", "?"))]


@cache
def _pattern_of(message: str) -> re.Pattern[str]:
    pattern = ""
    for text, key, _, conversion in Formatter().parse(message):
        pattern += re.escape(text)
        if key:
            quote = "['\"]" if conversion else ""
            pattern += quote + (f"(?P={key})" if f"(?P<{key}>" in pattern else f"(?P<{key}>.*?)") + quote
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


# Plans of release 0.2.0 have no codes, so their wordings must stay in the catalogue to be translated.
_EARLIER_WORDINGS = (
    marked(
        "Each point takes all its supplies from one reserve, and no way of sharing out the {units} units, with each "
        "reserve's own allowance for a surge, keeps within the reserves' stock and ship limits. Raise a limit or add "
        "a reserve."
    ),
    marked(
        "Point {point} needs {need} units from one reserve, but stock and ship limits let none in reach send more "
        "than {room}: {short} short."
    ),
    marked(
        "Points {points} need {need} units, but stock and ship limits let the reserves in reach ({reserves}) send "
        "{room}: {short} short."
    ),
    marked(
        "The points need {need} units, but stock and ship limits let the reserves in reach ({reserves}) send {room}: "
        "{short} short."
    ),
    marked(
        "The points need {units} units within the reserves' stock and ship limits, and no routes were found that keep"
        " both those limits and the deadlines. Raising a limit may help."
    ),
)

import ast
from string import Formatter

import pytest

from memd_core.errors import InputError
from memd_core.language import english, in_language, language, tr, translated
from tests.translations import KEYWORDS, SOURCES, messages_in_source, read_catalogue

WRONG_LANGUAGE = "language: must be en or zh, but is {given!r}."


def placeholders(text):
    return {key for _, key, *_ in Formatter().parse(text) if key is not None}


@pytest.fixture(scope="module")
def forms():
    return [(message,) if isinstance(message, str) else message for message in messages_in_source()]


def test_no_translation_is_missing_or_stale(forms):
    catalogue = read_catalogue()
    assert [each[0] for each in forms if not catalogue.get(each[0])] == [], "run: python -m tests.translations"
    assert sorted(catalogue.keys() - {each[0] for each in forms}) == [], "run: python -m tests.translations"


def test_translations_keep_their_named_placeholders(forms):
    catalogue = read_catalogue()
    for each in forms:
        wanted, given = set().union(*map(placeholders, each)), placeholders(catalogue.get(each[0]) or each[-1])
        assert all(key.isidentifier() for key in wanted), each
        assert given - {"count"} == wanted - {"count"}, each
        assert "count" not in given or "count" in wanted or len(each) == 2, each


def test_messages_are_whole_literals_that_are_given_all_their_values():
    faults, catalogue = [], read_catalogue()
    for path in SOURCES:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = getattr(call, "func", None)
            name = getattr(called, "id", None) or getattr(called, "attr", None)
            if name in KEYWORDS and call.args:
                given = {keyword.arg for keyword in call.keywords} | ({"count"} if name == "trn" else set())
                # Babel does not find a call inside an f-string, so such a message would never be translated.
                first = call.args[(KEYWORDS[name] or (1,))[0] - 1]
                if isinstance(first, ast.Constant) and first.value not in catalogue:
                    faults.append(f"{path.name}:{call.lineno}")
                for message in (call.args[place - 1] for place in KEYWORDS[name] or (1,)):
                    is_checkable = isinstance(message, ast.Constant) and name != "marked" and None not in given
                    if isinstance(message, ast.JoinedStr | ast.BinOp) or (
                        is_checkable and placeholders(message.value) - given
                    ):
                        faults.append(f"{path.name}:{call.lineno}")
    assert faults == []


def test_a_language_holds_only_within_its_block():
    with in_language("zh-CN"):
        assert tr(WRONG_LANGUAGE, given="fr") == "language：须为 en 或 zh，但给出的是 'fr'。"
    assert language() == "en"
    with pytest.raises(InputError, match="must be en or zh"), in_language("fr"):
        pass


def test_stored_sentences_are_translated_with_their_values_and_others_are_left_alone():
    stored = english(WRONG_LANGUAGE, given="a. b")
    with in_language("zh"):
        assert translated(f"{stored} {stored}") == tr(WRONG_LANGUAGE, given="a. b") * 2
        assert translated("A sentence of the user's own.") == "A sentence of the user's own."

"""What a column's header says: the field, the level, and the unit that its numbers are in."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from geodata.tables import vocabulary
from geodata.tables.choices import Kind
from geodata.tables.declarations import FIELDS, TABLES

PER_LEVEL = tuple(key for key, field in FIELDS.items() if field.level_label)
LOOSE_RANK = 1_000
SHAPEFILE_LETTERS = 10

_LONGEST_HEADER = 120
_NUMERALS = {
    numeral: str(number)
    for numerals in ("一二三四五六七八九十", ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"])
    for number, numeral in enumerate(numerals, start=1)
}
_LEVEL_WORDS = {"level", "lvl", "lv", "l", "p", "priority", "class", "级", "級", "类", "第", "等级", "级别", "for"}
_UNIT_WORDS = {
    *vocabulary.HOURS_IN,
    *vocabulary.MULTIPLES,
    *vocabulary.CURRENCIES,
    *vocabulary.COUNTED,
    *vocabulary.WEIGHED,
    *("in", "of", "n", "e", "w", "north", "south", "east", "west", "deg", "degrees", "decimal", "dd", "度", "mm", "hh"),
    *("mmss", "mmmm", "ss", "ddd", "ddmm", "dddmm", "ddmmss", "dddmmss", "dms", "ddm", "分秒", "度分", "度分秒", "米"),
}
# Chinese has no spaces, so the words that matter here are cut out by name.
_CUT = re.compile(
    r"([一二三四五六七八九十](?=[级級类])|等级|级别|[级級类第$€£¥]|小时|分钟|人民币|美元|百万|[万萬亿元]|千(?!克)|\d+)"
)
_DIRECTIONS = {word: axis for axis, words in vocabulary.DIRECTIONS.items() for word in words.split()}
_GRID_WORD = re.compile(
    "|".join(sorted([*_DIRECTIONS, *vocabulary.GRID_WORDS.split(), *"xyne"], key=len, reverse=True))
)
_GRID_UNITS = {"m", "metres", "meters", "ft", "deg", "degrees", "decimal", "dd", "度", "wgs"}
_GRID_RANK = 500
_AIRCRAFT = re.compile(r"\b(?:helicopter|heli|helo|aircraft|\w*plane|fixed wing|drone)s?\b|直升机|飞机|无人机")
_SHIP = re.compile(r"ship|boat|vessel|carrier|cutter|tender|deck|[船舰艇]")
_BRACKETED = re.compile(r"[(\[【][^)\]】]*[)\]】]?")


class Meaning(NamedTuple):
    """`key` is a field such as "lat" or "units_2". A lower rank is a surer match."""

    key: str
    rank: int

    @property
    def field(self) -> str:
        """The key without its level."""
        return split_key(self.key)[0]


class GridAxis(NamedTuple):
    """`key` is "lat" for north and "lon" for east. Unless `stated`, the header says only X or Y."""

    key: str
    stated: bool


@lru_cache
def split_key(key: str) -> tuple[str, int | None]:
    """("units", 2) from "units_2"."""
    field, _, level = key.rpartition("_")
    return (field, int(level)) if level.isdecimal() else (key, None)


def words_of(text: str) -> list[str]:
    """Lower-case words with no accents; digits, currency signs and Chinese units stand apart."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST_HEADER].replace("º", "°"))
    bare = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    bare = re.sub(r"(?<=\d)[, ](?=000)", "", unicodedata.normalize("NFC", bare).casefold())
    return re.findall(r"[^\W_]+|[$€£¥]", _CUT.sub(r" \1 ", bare))


def folded(text: str) -> str:
    """The form in which texts are looked up in the vocabulary."""
    return "".join(words_of(text))


def is_blank(cell: str) -> bool:
    """Whether the cell is empty or says that there is no value."""
    return cell.casefold() in vocabulary.NO_VALUE


def names_aircraft(cell: str) -> bool:
    """Whether it is such as "Rescue helicopter". A "Helicopter carrier" and a "Cutter with helicopter" are ships."""
    words = " ".join(words_of(cell)).partition(" with ")[0]
    return bool(_AIRCRAFT.search(words)) and not _SHIP.search(words)


def is_unit(text: str) -> bool:
    """Whether a cell only names a unit, as in the row under a header."""
    return set(words_of(text)) <= _UNIT_WORDS


def level_in(text: str, level_names: tuple[str, ...]) -> int | None:
    """The level that a cell names: 2, "Level 2", "II", "二级", or one of the scenario's own names."""
    if re.fullmatch(r"[0-9]{1,6}(?:[.,]0+)?", text):
        return int(re.split("[.,]", text)[0])
    if folded(text) in (names := [folded(name) for name in level_names]) and folded(text):
        return names.index(folded(text)) + 1
    words = [_NUMERALS.get(word, word) for word in words_of(text) if word not in _LEVEL_WORDS]
    return int(words[0]) if len(words) == 1 and words[0].isdecimal() and "-" not in text[:1] else None


@lru_cache(maxsize=8192)
def meaning_of(header: str, kind: Kind, level_names: tuple[str, ...] = ()) -> Meaning | None:
    """The field that a header names, if any."""
    if len(header) > _LONGEST_HEADER:
        return None
    if header in ("#", "№"):
        header = "no"
    header = unicodedata.normalize("NFKC", header.replace("º", "°"))
    spellings = [words_of(header), words_of(_BRACKETED.sub(" ", header))]
    plain = next(filter(None, (_known(words, kind) for words in spellings)), None)
    if plain is None and kind != "classes" and (axis := grid_axis(header)):
        return Meaning(axis.key, _GRID_RANK)
    if plain is None or plain.key in PER_LEVEL:
        for words in spellings:
            if levelled := _with_level(words, kind, level_names):
                return levelled
    return plain or _loosely(spellings[0], kind, level_names)


def field_cut_short(header: str, kind: Kind) -> str | None:
    """The only field whose names begin with this header, if it is as long as a shapefile allows."""
    if len(header) != SHAPEFILE_LETTERS:
        return None
    start = folded(header)
    fields = {meaning.key for phrase, meaning in _phrases(kind).items() if phrase.startswith(start) and phrase != start}
    return fields.pop() if len(fields) == 1 else None


def grid_axis(header: str) -> GridAxis | None:
    """The axis that a header such as "Hochwert", "NZTM_E", "X坐标" or "X (north)" names. X alone is taken as east."""
    for text in (header, _BRACKETED.sub(" ", header)):
        words = [word for word in words_of(text) if not word.isdecimal() and word not in _GRID_UNITS]
        pieces = [piece for word in words for piece in _GRID_WORD.findall(word)]
        if "".join(pieces) != "".join(words) or sum(piece in "xyne" for piece in pieces) > len(words):
            continue
        named = {_DIRECTIONS[piece] for piece in pieces if piece in _DIRECTIONS}
        named = named or {axis for letter, axis in (("n", "lat"), ("e", "lon")) if letter in pieces and pieces[1:]}
        lettered = {axis for letter, axis in (("y", "lat"), ("x", "lon")) if letter in pieces}
        if len(named or lettered) == 1:
            return GridAxis(min(named or lettered), bool(named))
    return None


@cache
def _phrases(kind: Kind, *, beside_level: bool = False) -> dict[str, Meaning]:
    phrases: dict[str, Meaning] = {}
    for field in TABLES[kind].fields if beside_level else ():
        phrases |= {phrase: Meaning(field.key, rank) for rank, phrase in enumerate(field.level_words.split())}
    for field in TABLES[kind].fields:
        for rank, phrase in enumerate(field.words.split()):
            phrases.setdefault(phrase, Meaning(field.key, rank))
    return phrases


def _known(words: list[str], kind: Kind, *, beside_level: bool = False) -> Meaning | None:
    while words:
        if meaning := _phrases(kind, beside_level=beside_level).get("".join(words)):
            return meaning
        if words[-1] not in _UNIT_WORDS:
            break
        words = words[:-1]
    return None


def _take_level(words: list[str], level_names: tuple[str, ...]) -> tuple[int, list[str]] | None:
    for number, name in enumerate(map(words_of, level_names), start=1):
        for start in range(len(words) if name and not any(map(str.isdecimal, name)) else 0):
            if words[start : start + len(name)] == name:
                return number, words[:start] + words[start + len(name) :]
    for place, word in enumerate(words):
        digits = _NUMERALS.get(word, word)
        if digits.isdecimal() and len(digits) <= 2 and int(digits) > 0:
            return int(digits), words[:place] + words[place + 1 :]
    return None


def _with_level(words: list[str], kind: Kind, level_names: tuple[str, ...]) -> Meaning | None:
    if not (taken := _take_level(words, level_names)):
        return None
    level, rest = taken
    meaning = _known([word for word in rest if word not in _LEVEL_WORDS], kind, beside_level=True)
    if meaning and meaning.key in PER_LEVEL:
        return Meaning(f"{meaning.key}_{level}", meaning.rank)
    names_a_level = bool(_LEVEL_WORDS & set(rest) - {"l", "p"}) or not any(
        word.isdecimal() or word in _NUMERALS for word in words
    )
    if (
        kind in ("points", "incidents")
        and names_a_level
        and set(rest) <= _LEVEL_WORDS | vocabulary.COUNTED | vocabulary.WEIGHED
    ):
        return Meaning(f"units_{level}", LOOSE_RANK - 1)
    return None


def _loosely(words: list[str], kind: Kind, level_names: tuple[str, ...]) -> Meaning | None:
    found = [
        field.key
        for field in TABLES[kind].fields
        if any(clue in (words if clue.isascii() else "".join(words)) for clue in field.clues.split())
    ]
    if "position" in found or {"lat", "lon"} <= set(found):
        axes = [field for field in found if field in ("lat", "lon")]
        return Meaning(axes[0] if len(axes) == 1 and "经纬" not in "".join(words) else "position", LOOSE_RANK)
    if not found:
        return None
    field = found[-1] if found[0] == "units" else found[0]  # "Demand deadline" is a deadline.
    taken = _take_level(words, level_names) if field in PER_LEVEL else None
    return Meaning(f"{field}_{taken[0]}" if taken else field, LOOSE_RANK)

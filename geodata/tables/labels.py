"""What the fields and lists are called: on the page, and in the headers of the files that we write."""

from collections.abc import Iterable

from geodata.tables.choices import Kind
from geodata.tables.declarations import FIELDS, LISTS
from geodata.tables.fields import Field, without_unit
from geodata.tables.headers import split_key
from memd_core.language import language, tr, trn


def field_of(key: str) -> tuple[Field, int | None]:
    """The field and the level of a column such as "lat" or "units_2"."""
    name, level = split_key(key)
    return FIELDS[name], level


def label_of(key: str) -> str:
    """A field's name for people, such as "Expected 2 (h)"."""
    field, level = field_of(key)
    return tr(field.level_label, level=level) if level else tr(field.label)


def field_name(key: str) -> str:
    """In a sentence. English has the key itself, which is what --column takes."""
    return key if language() == "en" else label_of(key)


def header_of(key: str, labelled: bool = False) -> str:
    """In a file. In English it is the key, or else the label."""
    if language() == "zh":
        return _in_chinese(key)
    # A column that is only called "ships" is taken for max_ships.
    return label_of(key) if labelled else "ships_by_class" if key == "ships" else key


def are_our_headers(headers: Iterable[str]) -> bool:
    """Whether `header_of` wrote them, in any language."""
    bare = set(map(without_unit, headers))
    forms = (str, _in_english, _in_chinese)
    telling = (declared.telling_keys.split() for declared in LISTS.values())
    return any(bare >= {without_unit(form(key)) for key in keys} for keys in telling for form in forms)


def counted(count: int, kind: Kind) -> str:
    """Such as "1 point" or "6 reserves"."""
    if kind == "points":
        return trn("{count:,} point", "{count:,} points", count)
    if kind == "incidents":
        return trn("{count:,} incident", "{count:,} incidents", count)
    if kind == "reserves":
        return trn("{count:,} reserve", "{count:,} reserves", count)
    return trn("{count:,} class", "{count:,} classes", count)


def _in_english(key: str) -> str:
    field, level = field_of(key)
    return field.level_label.format(level=level) if level else field.label


def _in_chinese(key: str) -> str:
    field, level = field_of(key)
    return f"{level}级{field.chinese}" if level else field.chinese

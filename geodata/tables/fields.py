"""What a declaration says about a field, and about a list. The declarations themselves are in `declarations.py`."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from memd_core.language import language, tr
from memd_core.scenario import Scenario
from memd_core.validation import Record

# A number's type is its unit. A "count" is whole, and a "number" has no unit. "craft" is a count for each class.
NumberType = Literal["number", "count", "units", "money", "h", "nm", "kn"]
FieldType = Literal["text", "choice", "craft", "months", "degrees"] | NumberType


def without_unit(header: str) -> str:
    return re.split(" ?[(（]", header)[0]


class Option(NamedTuple):
    """One value of a choice. `english` and `chinese` are written in files, and any of `words` is read.

    `label` is for the map.
    """

    value: object
    english: str
    chinese: str
    words: str
    label: str = ""

    @property
    def word(self) -> str:
        return self.chinese if language() == "zh" else self.english


@dataclass(frozen=True)
class Field:
    """One column of a list. The record's own annotation gives the bounds and the default.

    `chinese` is the header in files. It is part of the file format, so the catalogue has no say in it.
    `words` are the headers that name it, as `headers.folded` leaves them, from the surest to the least sure.
    """

    key: str
    type: FieldType
    label: str
    chinese: str = ""
    words: str = ""
    help: str = ""
    _: KW_ONLY
    # A header that only contains one of these is a weaker match, as in "Incident latitude".
    clues: str = ""
    affects_plan: bool = True
    # A field that is shown "if used" has a column only in a case where some row differs from the default.
    shown: Literal["always", "if used", "on import"] = "always"
    # Where `applies` holds, the editor has a button with the label `offer` to add the column, or else just adds it.
    offer: str = ""
    applies: Callable[[Scenario], object] = lambda _: True
    # A field with a `level_label` has a column for each level. The record keeps its values under `kept_in`.
    level_label: str = ""
    kept_in: str = ""
    # These name it only beside a level, as "stock" does in "Booms stock".
    level_words: str = ""
    # A choice has options, and a `refusal` for a cell that is none of them.
    options: tuple[Option, ...] = ()
    refusal: str = ""
    # These stand for the label in the map's form, in the editor's table, and in a list of changes.
    form_label: str = ""
    table_label: str = ""
    change_label: str = ""
    width: int | None = None

    @property
    def name(self) -> str:
        """The label in the present language, without its unit."""
        return without_unit(tr(self.label))

    @property
    def attribute(self) -> str:
        return self.kept_in or self.key

    @property
    def is_number(self) -> bool:
        return self.type not in ("text", "choice", "craft", "months", "degrees")

    def option_of(self, value: object) -> Option:
        return next(option for option in self.options if option.value == value)

    def option_named(self, word: str) -> Option | None:
        return next((option for option in self.options if word in option.words.split()), None)


@dataclass(frozen=True)
class FieldList:
    """The reserves, the points or the classes. A table with all of `telling_keys` for headers is our own export."""

    record: type[Record]
    name: str
    chinese: str
    telling_keys: str
    fields: tuple[Field, ...]

    @property
    def by_key(self) -> Mapping[str, Field]:
        return {field.key: field for field in self.fields}

    @property
    def labels_only(self) -> list[str]:
        """The attributes that the solver does not read."""
        return [field.attribute for field in self.fields if not field.affects_plan]

    def own_fields(self, besides: Collection[str] = ()) -> list[Field]:
        """Those that are one attribute of the record, other than the id, the name and the position."""
        return [field for field in self.all_own_fields if field.key not in besides]

    @cached_property
    def all_own_fields(self) -> list[Field]:
        skipped = {"id", "name", "lat", "lon", *(field.key for field in self.level_lists)}
        return [field for field in self.fields if field.key in self.record.model_fields and field.key not in skipped]

    def shown_fields(self, rows: Collection[Record], besides: Collection[str] = ()) -> list[Field]:
        """Those of `own_fields` that a list of these rows shows."""
        return [field for field in self.own_fields(besides) if self.is_shown(field, rows)]

    @cached_property
    def level_lists(self) -> list[Field]:
        """Those that the record keeps as a list, with a number or None for each level."""
        return [field for field in self.fields if field.level_label and field.kept_in != "demands"]

    def default(self, field: Field) -> Any:
        return self.record.model_fields[field.attribute].default

    def is_shown(self, field: Field, rows: Collection[Record]) -> bool:
        if field.shown != "if used":
            return field.shown == "always"
        default = self.default(field)
        return any(getattr(row, field.attribute) != default for row in rows)

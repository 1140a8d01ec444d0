"""The sentences that a plan stores. A file keeps each one's code and values beside its English.

A code and the names of its values are part of the file format, so they never change. The English may be reworded.
"""

from collections.abc import Mapping
from string import Formatter
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, WrapValidator

from memd_core.language import EnglishText, Sentence, english, marked, sentences_of
from memd_core.validation import Record

MESSAGES = {
    # Notices
    "demand_split": marked(
        "Point {point}, level {level}: {units:g} units may not fit one ship, so they are split into {parts} loads of "
        "{each:g}."
    ),
    "approaches_unused": marked("The reserves' approach_nm has no effect, since distances are not measured by sea."),
    "closed_waters_unused": marked("The closed waters have no effect, since distances are not measured by sea."),
    "channels_unused": marked("The channels have no effect, since distances are not measured by sea."),
    "reserve_inland": marked("Reserve {reserve} lies inland."),
    "named_reserve_inland": marked("Reserve {reserve} (id {id}) lies inland."),
    "approach_estimated": marked(
        "Its approach to open water is an estimate: {miles:,.1f} nm, which is {winding:g} times the straight line."
    ),
    "set_approach": marked("Set its approach_nm if you know the real distance."),
    "channel_landlocked": marked(
        "The channel {channel} does not reach open water, so no ship can enter it from the sea."
    ),
    # Why a delivery is left out
    "no_reserve_allowed": marked("There is no reserve that may open."),
    "no_craft": marked("No reserve that may open has any craft to send."),
    "out_of_range": marked(
        "Out of range: the round trip from {reserve} is {miles:,.1f} nm, and the range of {craft} is {most:g} nm."
    ),
    "point_cut_off": marked("It is cut off by the closed waters {area}."),
    "reserves_cut_off": marked(
        "No reserve that may open has a way to it, and some are cut off by the closed waters {area}."
    ),
    "no_way_by_water": marked("No reserve that may open has a way to it by water."),
    "reserve_closed": marked("{reserve} could reach it in time, but is marked closed."),
    "load_too_large": marked("No craft that can get there in time can carry its {load:g} units."),
    "too_far": marked(
        "Too far: a ship sailing direct from the nearest reserve, {reserve}, may take {hours:,.2f} h, and the "
        "deadline is {deadline:g} h."
    ),
    "not_built_budget": marked(
        "No open reserve is in time. {reserve} would be, but the building budget does not stretch to it."
    ),
    "not_built_count": marked("No open reserve is in time. {reserve} would be, but the number of reserves is fixed."),
    "not_built": marked("No open reserve is in time. {reserve} would be, but it is not built."),
    "stock_used_up": marked("{reserve} is in reach, but has too little stock left."),
    "ships_used_up": marked("{reserve} is in reach, but has no ship to spare."),
    "classes_used_up": marked("{reserve} is in reach, but every craft that could make it is in use: {classes}."),
    "no_route_found": marked("No route from {reserve} was found that makes it in time and in order of priority."),
}
_CODES = {message: code for code, message in MESSAGES.items()}
# The values that hold the user's names, and the part of the scenario that each name comes from.
_NAMED_IN = {
    "reserve": "reserves",
    "reserves": "reserves",
    "others": "reserves",
    "last": "reserves",
    "point": "points",
    "points": "points",
    "craft": "classes",
    "classes": "classes",
    "area": "closed_waters",
    "currency": "currency",
}

# For a record's field. Pydantic would otherwise make a plain string of an EnglishText.
StoredText = Annotated[
    str,
    WrapValidator(lambda text, check: text if isinstance(text, EnglishText) else check(text)),
    PlainSerializer(str, str),
]


class CodedSentence(Record):
    code: str
    values: dict[str, str | Annotated[int, Field(ge=-(2**53), le=2**53)] | float | tuple[str, ...]]

    @property
    def is_known(self) -> bool:
        """Whether this release can write it. A later one may have more codes."""
        keys = (key for _, key, *_ in Formatter().parse(MESSAGES.get(self.code, "")) if key)
        return self.code in MESSAGES and all(key in self.values for key in keys)


class CodedText(Record):
    """A text of a plan as its file explains it."""

    text: str
    sentences: tuple[CodedSentence, ...]

    @classmethod
    def of(cls, text: str) -> "CodedText | None":
        """None if any of its sentences has no code, as in a plan from an earlier release."""
        if not isinstance(text, EnglishText) or not all(each.message in _CODES for each in text.sentences):
            return None
        coded = [{"code": _CODES[message], "values": values} for message, values in text.sentences]
        return cls.from_data({"text": str(text), "sentences": coded})

    def restored(self) -> str:
        if not self.sentences or not all(each.is_known for each in self.sentences):
            return self.text
        return EnglishText.of([Sentence(MESSAGES[each.code], each.values) for each in self.sentences], self.text)


def stored(code: str, /, **values: Any) -> str:
    """The sentence in English. Give several names as a list."""
    plain = {key: value.item() if hasattr(value, "item") else value for key, value in values.items()}  # Not NumPy's.
    return english(MESSAGES[code], **plain)


def codes_of(text: str) -> set[str]:
    return {_CODES[message] for message, _ in sentences_of(text) if message in _CODES}


def renamed(text: str, names: Mapping[str, Mapping[str, str]]) -> str:
    """The text with other names. `names` has the new name for each old one, under "reserves", "points" and so on."""
    before = sentences_of(text)
    after = tuple(
        Sentence(
            message, {key: _renamed(value, names.get(_NAMED_IN.get(key, ""), {})) for key, value in values.items()}
        )
        for message, values in before
    )
    return text if after == before else EnglishText.of(after)


def _renamed(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(names.get(name, name) for name in value)
    if not isinstance(value, str):
        return value
    # A list that was read back out of the English is one string.
    return names.get(value) or ", ".join(names.get(name, name) for name in value.split(", "))

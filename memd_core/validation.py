"""Read-only records whose validation errors name the row, the field and the cause."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from memd_core.errors import InputError

_MOST_PROBLEMS_LISTED = 30
_LONGEST_QUOTE = 40
_WANTED = {
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "finite_number": "must be a finite number",
    "tuple_type": "must be a list",
    "model_type": "must be an object with named fields",
    "string_too_short": "must not be empty",
}


class Record(BaseModel):
    """A checked, immutable part of a scenario or plan."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def from_data(cls, data: Any) -> Self:
        """Build the record from JSON-like data, or raise InputError listing what is wrong."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            details = error.errors()
            problems = [_describe(cls, data, detail) for detail in details[:_MOST_PROBLEMS_LISTED]]
            if len(details) > len(problems):
                problems.append(f"... and {len(details) - len(problems):,} more.")
            raise InputError(*"\n".join(problems).split("\n")) from None

    def changed(self, **fields: Any) -> Self:
        """A checked copy with some fields replaced."""
        return self.from_data({**dict(self), **fields})


def suggestion(unknown: str, known: Sequence[str]) -> str:
    """Point from a mistyped key to the nearest real one."""
    nearest = [key for key in known if key.endswith(f".{unknown}")]
    nearest = nearest or get_close_matches(unknown.lower(), known, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Known keys: {', '.join(known)}."


def _describe(model: type[BaseModel], data: Any, detail: ErrorDetails) -> str:
    location, kind = detail["loc"], detail["type"]
    if kind == "extra_forbidden":
        known = list(_model_at(model, location[:-1]).model_fields)
        cause = f"unknown key. {suggestion(str(location[-1]), known)}"
    elif kind == "missing":
        cause = "is required but missing."
    elif kind == "value_error":
        cause = str(detail["ctx"]["error"])
    else:
        cause = f"{_wanted(detail)}, but is {_quote(detail['input'])}."
    return f"{_place(data, location)}: {cause}" if location else cause


def _wanted(detail: ErrorDetails) -> str:
    bounds = detail.get("ctx", {})
    for key, words in (("ge", "at least"), ("gt", "more than"), ("le", "at most")):
        if key in bounds:
            return f"must be {words} {bounds[key]:g}"
    return _WANTED.get(detail["type"], detail["msg"].replace("Input should", "must"))


def _quote(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple):
        return "an object" if isinstance(value, Mapping) else "a list"
    text = "empty" if value is None else repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def _place(data: Any, location: Sequence[int | str]) -> str:
    """A path such as points[3] (id 'A').lat, which finds the row by position or by id."""
    place = ""
    for step in location:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        place += f"[{step}]" if isinstance(step, int) else f".{step}"
        if isinstance(step, int) and isinstance(data, Mapping) and "id" in data:
            place += f" (id {_quote(data['id'])})"
    return place.lstrip(".")


def _model_at(model: type[BaseModel], location: Sequence[int | str]) -> type[BaseModel]:
    for step in location:
        if isinstance(step, str):
            model = _model_in(model.model_fields[step].annotation) or model
    return model


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)

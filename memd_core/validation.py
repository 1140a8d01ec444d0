"""Read-only records whose validation errors name the row, the field and the cause."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from memd_core.errors import InputError
from memd_core.language import marked, tr

_MOST_PROBLEMS_LISTED = 30
_LONGEST_QUOTE = 40
_WANTED = {
    "float_type": marked("must be a number, but is {given}."),
    "int_type": marked("must be a whole number, but is {given}."),
    "bool_type": marked("must be true or false, but is {given}."),
    "string_type": marked("must be text in quotes, but is {given}."),
    "finite_number": marked("must be a finite number, but is {given}."),
    "tuple_type": marked("must be a list, but is {given}."),
    "model_type": marked("must be an object with named fields, but is {given}."),
    "dict_type": marked("must be an object with named fields, but is {given}."),
    "string_too_short": marked("must not be empty, but is {given}."),
    "greater_than_equal": marked("must be at least {ge:g}, but is {given}."),
    "greater_than": marked("must be more than {gt:g}, but is {given}."),
    "less_than_equal": marked("must be at most {le:g}, but is {given}."),
    "too_long": marked("must have {max_length} values, but has {actual_length}."),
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
                problems.append(tr("... and {count:,} more.", count=len(details) - len(problems)))
            raise InputError(*"\n".join(problems).split("\n")) from None

    def changed(self, **fields: Any) -> Self:
        """A checked copy with some fields replaced."""
        return self.from_data({**dict(self), **fields})


def located(place: object, problem: str) -> str:
    """The problem, after the file, key or option that has it."""
    return tr("{place}: {problem}", place=place, problem=problem)


@contextmanager
def errors_at(place: object) -> Iterator[None]:
    """Say where the bad input met meanwhile is."""
    try:
        yield
    except InputError as error:
        raise InputError(*(located(place, problem) for problem in error.problems)) from None


def suggestion(unknown: str, known: Sequence[str]) -> str:
    """Point from a mistyped key to the nearest real one."""
    nearest = [key for key in known if key.endswith(f".{unknown}")]
    nearest = nearest or get_close_matches(unknown.lower(), known, n=1, cutoff=0.5)
    return tr("Did you mean '{key}'?", key=nearest[0]) if nearest else tr("Known keys: {keys}.", keys=", ".join(known))


def model_at(model: type[BaseModel], location: Sequence[int | str]) -> type[BaseModel]:
    """The kind of record found by following these fields and rows."""
    for step in location:
        if isinstance(step, str):
            model = _model_in(model.model_fields[step].annotation) or model
    return model


def _describe(model: type[BaseModel], data: Any, detail: ErrorDetails) -> str:
    location, kind = detail["loc"], detail["type"]
    if kind == "extra_forbidden":
        known = list(model_at(model, location[:-1]).model_fields)
        cause = tr("unknown key. {suggestion}", suggestion=suggestion(str(location[-1]), known))
    elif kind == "missing":
        cause = tr("is required but missing.")
    elif kind == "value_error":
        cause = str(detail["ctx"]["error"])
    else:
        cause = _wanted(detail)
    return located(_place(data, location), cause) if location else cause


def _wanted(detail: ErrorDetails) -> str:
    kind = detail["type"]
    context = detail.get("ctx", {})
    given = _quote(detail["input"])
    if kind in _WANTED:
        return tr(_WANTED[kind], given=given, **context)
    if kind != "literal_error":
        return tr("cannot be {given}: {reason}.", given=given, reason=detail["msg"])
    others, _, last = context["expected"].rpartition(" or ")
    if others:
        return tr("must be {others} or {last}, but is {given}.", others=others, last=last, given=given)
    return tr("must be {wanted}, but is {given}.", wanted=last, given=given)


def _quote(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple):
        return tr("an object") if isinstance(value, Mapping) else tr("a list")
    text = tr("empty") if value is None else repr(value)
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
            place = tr("{place} (id {id})", place=place, id=_quote(data["id"]))
        elif isinstance(step, int) and isinstance(data, Mapping) and data.keys() & {"polygon", "line"}:
            place = tr("{place} (name {name})", place=place, name=_quote(data.get("name")))
    return place.lstrip(".")


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    parts = get_args(annotation) or getattr(annotation, "__orig_bases__", ())
    return next(filter(None, map(_model_in, parts)), None)

"""The kinds of value that scenarios and plans hold, each with its bounds."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from memd_core.language import tr
from memd_core.limits import MAX_AMOUNT, TOLERANCE
from memd_core.validation import Record


def _whole_float_as_int(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _int_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _not_vanishing(value: float) -> float:
    if value < TOLERANCE:
        raise ValueError(tr("must be at least {least:f}, but is {given:g}.", least=TOLERANCE, given=value))
    return value


def _upgraded(version: Any) -> Any:
    # Versions 2 and 3 only add optional keys, so an earlier document is already a whole one.
    return 3 if version in (1, 2) and not isinstance(version, bool) else version


Version = Annotated[Literal[3], BeforeValidator(_upgraded)]
Amount = Annotated[float, Field(strict=True, ge=0, le=MAX_AMOUNT)]
Positive = Annotated[float, Field(strict=True, gt=0, le=MAX_AMOUNT), AfterValidator(_not_vanishing)]
Ratio = Annotated[float, Field(strict=True, ge=0, le=1)]
Bearing = Annotated[float, Field(strict=True, ge=0, le=360)]
Count = Annotated[int, Field(strict=True, ge=0, le=int(MAX_AMOUNT)), BeforeValidator(_whole_float_as_int)]
LevelNumber = Annotated[int, Field(strict=True, ge=1), BeforeValidator(_whole_float_as_int)]
Month = Annotated[int, Field(strict=True, ge=1, le=12), BeforeValidator(_whole_float_as_int)]
Id = Annotated[str, Field(min_length=1), BeforeValidator(_int_as_text)]
Name = Annotated[str, BeforeValidator(_int_as_text)]
Longitude = Annotated[float, Field(strict=True, ge=-180, le=180)]
Latitude = Annotated[float, Field(strict=True, ge=-90, le=90)]


class Named(Record):
    """A row of a list. Its name is its id unless one is given."""

    id: Id
    name: Name = ""

    @model_validator(mode="before")
    @classmethod
    def _name_defaults_to_id(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and data.get("name") in (None, "") and type(data.get("id")) in (str, int):
            return {**data, "name": data["id"]}
        return data

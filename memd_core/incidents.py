"""Incidents: accidents that happened at a time, or that a network must be ready for. And how they are responded to."""

import hashlib
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    Field,
    GetCoreSchemaHandler,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    SerializerFunctionWrapHandler,
)
from pydantic_core import core_schema

from memd_core.fields import Amount, Count, Name, Ratio
from memd_core.language import tr
from memd_core.limits import MAX_SORTIES_OF_AN_INCIDENT
from memd_core.sites import Demand, Site
from memd_core.validation import Record

_MOST_PROBLEMS = 30
_EPOCH = datetime(1970, 1, 1)


def parse_time(given: Any) -> datetime:
    """An ISO 8601 date, or date and time, with no zone. A date alone is 00:00."""
    try:
        time = datetime.fromisoformat(given.isoformat() if isinstance(given, date) else given)
    except (TypeError, ValueError):
        raise ValueError(
            tr("must be a date such as 2024-01-31 or 2024-01-31T14:30, but is {given!r}.", given=str(given)[:40])
        ) from None
    if time.tzinfo is not None:
        raise ValueError(tr("must have no time zone, but is {given!r}. Leave the zone out.", given=str(given)))
    return time


def time_text(time: datetime) -> str:
    """As files hold it: seconds are written only if there are any."""
    return time.isoformat(timespec="auto" if time.second or time.microsecond else "minutes")


def hour_of(time: datetime) -> float:
    """The hours since 1970 began: the clock of a replay."""
    return (time - _EPOCH).total_seconds() / 3600


Time = Annotated[datetime, PlainValidator(parse_time), PlainSerializer(time_text, when_used="json")]


class Incident(Site):
    """With no `time` it is a design incident. `size` is as the list gave it, and is only shown."""

    time: Time | None = None
    kind: Name = ""
    size: Amount | None = None
    wind_kn: Amount | None = None
    demands: tuple[Demand, ...]


class Operations(Record):
    """How long stock takes to be replaced, how long a craft stays on scene, and how late is too late to send."""

    restock_h: Amount = 168.0
    stay_h: Amount = 0.0
    give_up_h: Amount = 72.0


class Finance(Record):
    """The terms of the present cost. `upkeep` is a share of the investment, each year."""

    years: Annotated[Count, Field(le=1000)] = 10
    discount: Ratio = 0.04
    upkeep: Ratio = 0.05


class Need(Demand):
    """A demand of each incident that meets the condition `when`. A blank condition is met by all."""

    when: str = ""


class IncidentList(Record):
    """How the incidents were made from a list, so that a report can say so. It changes no result."""

    size_unit: str = ""
    filters: tuple[str, ...] = ()
    needs: tuple[Need, ...] = ()


class DemandColumns(NamedTuple):
    """The demands for more than 0 units. Those of incident `i` are the rows from `start[i]` up to `start[i + 1]`."""

    start: NDArray[np.int64]
    level: NDArray[np.int64]
    units: NDArray[np.float64]
    expected_h: NDArray[np.float64]
    latest_h: NDArray[np.float64]


class Incidents(tuple[Incident, ...]):
    """A scenario's incidents, and the same as read-only columns.

    A changed copy of a scenario shares this object, so that an edit need not check or compare 50,000 rows again.
    """

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        rows = handler.generate_schema(tuple[Incident, ...])
        written = core_schema.wrap_serializer_function_ser_schema(_written, schema=rows, info_arg=True)
        return core_schema.no_info_wrap_validator_function(cls._validated, rows, serialization=written)

    @classmethod
    def _validated(cls, given: Any, validate: core_schema.ValidatorFunctionWrapHandler) -> "Incidents":
        incidents = given if isinstance(given, cls) else cls(validate(given))
        if incidents._repeated_id is not None:
            repeated, uses = incidents._repeated_id
            raise ValueError(tr("duplicate id {id!r}, used {uses} times. Ids must be unique.", id=repeated, uses=uses))
        return incidents

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Incidents):
            return self is other or (len(self) == len(other) and self.digest == other.digest)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __deepcopy__(self, _: object) -> "Incidents":
        return self

    def spliced(self, row: int, others: Sequence[Incident]) -> "Incidents":
        """With `others` in the place of this row, which may be the one after the last.

        The columns of the other rows are copied, so that changing a design incident does not read 50,000 again.
        """
        put, made = Incidents(others), Incidents((*self[:row], *others, *self[row + 1 :]))
        for name in ("positions", "hours", "years", "months", "winds_kn", "units"):
            own = getattr(self, name)
            vars(made)[name] = _column(np.concatenate([own[:row], getattr(put, name), own[row + 1 :]]), own.dtype)
        counts = np.diff(self.demands.start)
        first, after = counts[:row].sum(), counts[: row + 1].sum()
        starts = np.concatenate([[0], counts[:row], np.diff(put.demands.start), counts[row + 1 :]]).cumsum()
        columns = (
            _column(np.concatenate([own[:first], new, own[after:]]), own.dtype)
            for own, new in zip(self.demands[1:], put.demands[1:], strict=True)
        )
        vars(made)["_texts"] = (*self._texts[:row], *put._texts, *self._texts[row + 1 :])
        vars(made)["demands"] = DemandColumns(_column(starts, np.int64), *columns)
        return made

    @cached_property
    def digest(self) -> str:
        """Equal for equal lists, in any process."""
        return hashlib.sha256(self.as_json()).hexdigest()

    def as_json(self) -> bytes:
        return b"[%b]" % b",".join(self._texts)

    @cached_property
    def _texts(self) -> tuple[bytes, ...]:
        return tuple(map(Incident.__pydantic_serializer__.to_json, self))

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {incident.id: row for row, incident in enumerate(self)}

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """A row of longitude and latitude for each."""
        return _column([(each.lon, each.lat) for each in self], float).reshape(-1, 2)

    @cached_property
    def hours(self) -> NDArray[np.float64]:
        """By `hour_of`; NaN for a design incident."""
        return _column([np.nan if each.time is None else hour_of(each.time) for each in self], float)

    @cached_property
    def years(self) -> NDArray[np.int64]:
        """0 for a design incident."""
        return _column([0 if each.time is None else each.time.year for each in self], np.int64)

    @cached_property
    def months(self) -> NDArray[np.int64]:
        """From 1 to 12; 0 for a design incident."""
        return _column([0 if each.time is None else each.time.month for each in self], np.int64)

    @cached_property
    def winds_kn(self) -> NDArray[np.float64]:
        """NaN where the incident has none of its own."""
        return _column([np.nan if each.wind_kn is None else each.wind_kn for each in self], float)

    @cached_property
    def demands(self) -> DemandColumns:
        needed = [[demand for demand in each.demands if demand.units > 0] for each in self]
        rows = [demand for demands in needed for demand in demands]
        return DemandColumns(
            start=_column(np.cumsum([0, *map(len, needed)]), np.int64),
            level=_column([row.level for row in rows], np.int64),
            units=_column([row.units for row in rows], float),
            expected_h=_column([row.expected_h for row in rows], float),
            latest_h=_column([row.latest_h for row in rows], float),
        )

    @cached_property
    def units(self) -> NDArray[np.float64]:
        """The demand of each, over all levels."""
        owner = np.repeat(np.arange(len(self)), np.diff(self.demands.start))
        return _column(np.bincount(owner, self.demands.units, len(self)), float)

    def size_problems(self, capacity: float) -> Iterator[str]:
        """A sentence for each of the first few incidents that are too large to replay in craft of this capacity."""
        for row in np.flatnonzero(self.units > capacity * MAX_SORTIES_OF_AN_INCIDENT)[:_MOST_PROBLEMS].tolist():
            yield tr(
                "incidents[{row}] (id {id!r}).demands: {units:,.0f} units would take {sorties:,.0f} sorties of the "
                "largest craft, and the limit is {limit:,}. Check that demands and capacities are in the same unit.",
                row=row,
                id=self[row].id,
                units=self.units[row],
                sorties=np.ceil(self.units[row] / capacity),
                limit=MAX_SORTIES_OF_AN_INCIDENT,
            )

    def level_problems(self, levels: int) -> Iterator[str]:
        """A sentence for each of the first few incidents that need a level beyond the last."""
        if self._highest_level <= levels:
            return
        wrong = [(row, each) for row, each in enumerate(self) if any(demand.level > levels for demand in each.demands)]
        for row, incident in wrong[:_MOST_PROBLEMS]:
            yield tr(
                "incidents[{row}] (id {id!r}).demands: level {level} does not exist; the scenario has {count} levels.",
                row=row,
                id=incident.id,
                level=max(demand.level for demand in incident.demands),
                count=levels,
            )

    @cached_property
    def _highest_level(self) -> int:
        return max((demand.level for each in self for demand in each.demands), default=0)

    @cached_property
    def _repeated_id(self) -> tuple[str, int] | None:
        return Counter(each.id for each in self).most_common(1)[0] if len(self.row_of) < len(self) else None


class _Marks(dict[str, Incidents]):
    """The lists of incidents that `compact_json` has met, by the mark that stands for each."""


def compact_json(record: Record) -> bytes:
    """The same as `model_dump_json`, but any incidents in the record are put into JSON only once in their life."""
    marks = _Marks()
    content = record.model_dump_json(context=marks).encode()
    for mark, incidents in marks.items():
        content = content.replace(f'"{mark}"'.encode(), incidents.as_json())
    return content


def _written(incidents: Incidents, write: SerializerFunctionWrapHandler, info: SerializationInfo) -> Any:
    if not (incidents and isinstance(info.context, _Marks)):
        return write(tuple(incidents))
    mark = uuid.uuid4().hex
    info.context[mark] = incidents
    return mark


def _column(values: Any, kind: Any) -> NDArray[Any]:
    column = np.array(values, dtype=kind)
    column.flags.writeable = False
    return column

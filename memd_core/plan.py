"""The plan: the answer to a scenario, read-only and able to stand alone as a file."""

import math
from collections.abc import Callable
from typing import Any, Literal, Self

from pydantic import ModelWrapValidatorHandler, computed_field, model_validator

from memd_core.display import Displayed
from memd_core.fields import Id, Version
from memd_core.fleet import STANDARD
from memd_core.scenario import Scenario
from memd_core.sentences import CodedText, StoredText
from memd_core.validation import Record

Algorithm = Literal["aco-ts", "aco"]
Status = Literal["feasible", "optimal", "infeasible", "unknown"]
# No usable reserve has a way there; none is in time; none of the open ones is; their stock or craft run out; or the
# month or the wind keeps in port the craft that would be in time.
Cause = Literal["cut_off", "too_far", "not_built", "limits", "kept_in_port"]


class Stop(Record):
    """One delivery. `arrival_h` is the planned time."""

    point: Id
    level: int
    units: float
    arrival_h: float


class Route(Record):
    """One ship's round trip. `path` is the costed line, as (lon, lat) with lon in [-180, 180]."""

    reserve: Id
    ship_class: Id = STANDARD
    load: float
    distance_nm: float
    path: tuple[tuple[float, float], ...]
    stops: tuple[Stop, ...]
    # By name, in the order first sailed.
    channels: tuple[str, ...] = ()


class Costs(Record):
    construction: float
    satisfaction_loss: float
    upper: float
    distribution: float
    dispatch: float
    sailing: float
    time_penalty: float
    lower: float
    total: float


class OutOfReach(Record):
    """A point that no usable reserve reaches in time. With no way there, only the deadline is known."""

    point: Id
    deadline_h: float
    nearest_reserve: Id | None = None
    earliest_h: float | None = None
    remedy: StoredText


class Unserved(Record):
    """A delivery that `serve_most` leaves out. `reason` is a sentence; `cause` is its kind, for counting."""

    point: Id
    level: int
    units: float
    reason: StoredText
    cause: Cause = "limits"


class Improvement(Record):
    """The best plan's costs after so much work: one step of the convergence curve."""

    work: int
    upper: float
    lower: float
    unmet: float = 0.0


class SearchRecord(Record):
    """How a plan was found. `work` counts search moves."""

    algorithm: Algorithm = "aco-ts"
    seed: int = 0
    work: int = 0
    seconds: float = 0.0
    version: str = ""
    effort: float = 1.0
    time_limit_s: float | None = None
    warm_start: bool = False
    stopped: bool = False
    history: tuple[Improvement, ...] = ()

    @property
    def repeatable(self) -> bool:
        """Whether the scenario, seed, algorithm and effort alone give this plan again."""
        return self.time_limit_s is None and not self.warm_start and not self.stopped


class _Codes(Record):
    codes: tuple[CodedText, ...]


class Plan(Displayed, Record):
    """Reserves to open and routes to sail, or the reasons why there are none."""

    format: Literal["memd-plan"] = "memd-plan"
    version: Version = 3
    status: Status
    open_reserves: tuple[Id, ...] = ()
    routes: tuple[Route, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    unmet_proved: bool = False
    costs: Costs | None = None
    lower_bound: float | None = None
    ports_proved: bool = False
    ports_note: StoredText = ""
    reasons: tuple[StoredText, ...] = ()
    out_of_reach: tuple[OutOfReach, ...] = ()
    notices: tuple[StoredText, ...] = ()
    scenario: Scenario
    search: SearchRecord = SearchRecord()

    def __str__(self) -> str:
        return f"Plan({self.status}, open_reserves={list(self.open_reserves)}, routes={len(self.routes)})"

    @property
    def found(self) -> bool:
        """Whether there is a plan to follow. If so, `costs` is set."""
        return self.status in ("feasible", "optimal")

    @property
    def solved_exactly(self) -> bool:
        """Whether the optimum was found with no search, as it is in a case of a few deliveries."""
        return self.status == "optimal" and not (self.search.work or self.search.warm_start or self.search.stopped)

    @property
    def unmet(self) -> tuple[float, ...]:
        """The units left out at each level, the most urgent first."""
        levels = range(1, len(self.scenario.levels) + 1)
        return tuple(math.fsum(each.units for each in self.unserved if each.level == level) for level in levels)

    @property
    def gap(self) -> float | None:
        """At most this share above the best possible `lower` for these reserves, where proved."""
        if self.costs is None or self.lower_bound is None:
            return None
        if self.costs.lower <= self.lower_bound:
            return 0.0
        return self.costs.lower / self.lower_bound - 1 if self.lower_bound > 0 else None

    @computed_field(repr=False)  # type: ignore[prop-decorator]
    @property
    def codes(self) -> tuple[CodedText, ...]:
        """The codes and values of the sentences in each of the plan's texts."""
        texts = [self.ports_note, *self.reasons, *self.notices]
        texts += [each.remedy for each in self.out_of_reach] + [each.reason for each in self.unserved]
        return tuple(filter(None, map(CodedText.of, dict.fromkeys(filter(None, texts)))))

    def with_texts(self, change: Callable[[str], str]) -> Self:
        """A copy in which each text has been through `change`."""
        texts = {
            "ports_note": change(self.ports_note),
            "reasons": tuple(map(change, self.reasons)),
            "notices": tuple(map(change, self.notices)),
            "out_of_reach": tuple(each.changed(remedy=change(each.remedy)) for each in self.out_of_reach),
            "unserved": tuple(each.changed(reason=change(each.reason)) for each in self.unserved),
        }
        return self.model_copy(update=texts)

    @model_validator(mode="wrap")
    @classmethod
    def _texts_get_their_codes(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, dict) or "codes" not in data:
            return validate(data)
        texts = {each.text: each.restored() for each in _Codes(codes=data["codes"]).codes}
        plan = validate({key: value for key, value in data.items() if key != "codes"})
        return plan.with_texts(lambda text: texts.get(text, text))

    @model_validator(mode="after")
    def _answer_has_costs(self) -> Self:
        if self.found and self.costs is None:
            raise ValueError(f"costs: a plan with status '{self.status}' must have costs.")
        return self

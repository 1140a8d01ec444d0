"""`replay`: from a scenario and its legs to what its network would have done."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.errors import InputError
from memd_core.incidents import Incidents, hour_of, time_text
from memd_core.language import tr
from memd_core.replay.legs import SortieLegs
from memd_core.replay.network import Network, network_of
from memd_core.replay.outcome import CAUSES, IncidentVerdict, ReplayOutcome, Sorties
from memd_core.replay.rule import PlainRule
from memd_core.scenario import Scenario

Mask = NDArray[np.bool_]

# Up to this many loads, times the reserves to choose from, the plain rule is done before numba has loaded.
_MOST_PLAIN_WORK = 2_000


class Period(NamedTuple):
    """`start` is the first time kept and `until` the first left out. Design incidents belong to every period."""

    start: datetime | None = None
    until: datetime | None = None

    def holds(self, incidents: Incidents) -> Mask:
        if self.start is not None and self.until is not None and self.until <= self.start:
            raise InputError(
                tr(
                    "The period is empty: it runs from {start} until {until}.",
                    start=time_text(self.start),
                    until=time_text(self.until),
                )
            )
        is_early = incidents.hours < (-math.inf if self.start is None else hour_of(self.start))
        is_late = incidents.hours >= (math.inf if self.until is None else hour_of(self.until))
        return ~(is_early | is_late)


ALL_TIME = Period()


class Tally(NamedTuple):
    """How many incidents had each verdict."""

    on_time: int = 0
    too_far: int = 0
    too_big: int = 0
    busy: int = 0

    @classmethod
    def of(cls, verdicts: NDArray[np.int8]) -> "Tally":
        return cls(*np.bincount(verdicts, minlength=len(IncidentVerdict))[: IncidentVerdict.NOT_COUNTED].tolist())

    @property
    def incidents(self) -> int:
        return sum(self)

    @property
    def share(self) -> float | None:
        """The share on time; None if there is no incident to count."""
        return self.on_time / self.incidents if self.incidents else None

    @property
    def main_cause(self) -> IncidentVerdict | None:
        """The commonest cause of a miss; None if none is missed."""
        return max(CAUSES, key=self.__getitem__) if self.on_time < self.incidents else None


@dataclass(frozen=True, eq=False)
class Replay:
    """What the network would have done. Arrays by incident have a row for each of `scenario.incidents`."""

    scenario: Scenario
    legs: SortieLegs
    network: Network
    period: Period
    outcome: ReplayOutcome

    @property
    def verdicts(self) -> NDArray[np.int8]:
        return self.outcome.verdicts

    @property
    def sorties(self) -> Sorties:
        return self.outcome.sorties

    @cached_property
    def is_kept(self) -> Mask:
        """By incident: whether it is in the period."""
        return self.period.holds(self.scenario.incidents)

    @cached_property
    def is_counted(self) -> Mask:
        """By incident: whether it counts in the shares, being dated, in the period and in need of something."""
        return (self.verdicts != IncidentVerdict.NOT_COUNTED) & ~np.isnan(self.scenario.incidents.hours)

    @cached_property
    def design_rows(self) -> list[int]:
        """The design incidents that need something."""
        return np.flatnonzero((self.verdicts != IncidentVerdict.NOT_COUNTED) & ~self.is_counted).tolist()

    @cached_property
    def tally(self) -> Tally:
        return Tally.of(self.verdicts[self.is_counted])

    @cached_property
    def first_h(self) -> NDArray[np.float64]:
        """By incident: the first arrival, or NaN."""
        hours = np.full(len(self.verdicts), np.nan)
        np.fmin.at(hours, self.sorties.incident, self.sorties.arrival_h)
        return hours

    @cached_property
    def complete_h(self) -> NDArray[np.float64]:
        """By incident: the last arrival if all of its demand was sent, or NaN."""
        hours = np.full(len(self.verdicts), np.nan)
        np.fmax.at(hours, self.sorties.incident, self.sorties.arrival_h)
        return np.where(self.outcome.is_complete, hours, np.nan)

    @cached_property
    def sortie_nm(self) -> NDArray[np.float64]:
        """By sortie: the miles out and back."""
        sorties, nm = self.sorties, np.zeros(len(self.sorties.incident))
        for (reserve, ship_class), way in self.legs.legs.items():
            if reserve in self.network:
                own = (sorties.reserve == reserve) & (sorties.ship_class == ship_class)
                nm[own] = way.nm[sorties.incident[own]]
        return nm

    def counted_among(self, among: Mask | None) -> Mask:
        return self.is_counted if among is None else self.is_counted & among

    def tallies_by(self, labels: NDArray[Any], among: Mask | None = None) -> dict[Any, Tally]:
        """The counted incidents by a label that each has, such as its year, in rising order of the labels."""
        chosen = self.counted_among(among)
        distinct, group = np.unique(labels[chosen], return_inverse=True)
        counts = np.zeros((len(distinct), len(Tally._fields)), np.int64)
        np.add.at(counts, (group, self.verdicts[chosen]), 1)
        return {label: Tally(*row) for label, row in zip(distinct.tolist(), counts.tolist(), strict=True)}

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """In the language of the first reading."""
        return (*_notices(self), *self.legs.notices)

    def to_data(self) -> dict[str, Any]:
        """As `memd replay --json` prints it."""
        by_year = self.tallies_by(self.scenario.incidents.years)
        return {
            "incidents": self.tally.incidents,
            "on_time": self.tally.share,
            "missed": {cause.key: self.tally[cause] for cause in CAUSES},
            "by_year": [
                {"year": year, "incidents": tally.incidents, "on_time": tally.share} for year, tally in by_year.items()
            ],
            "each": self._each(),
        }

    def _each(self) -> list[dict[str, Any]]:
        scenario = self.scenario
        class_ids = [each.id for each in scenario.classes]
        each: dict[int, dict[str, Any]] = {}
        for row in np.flatnonzero(self.is_kept).tolist():
            verdict = IncidentVerdict(self.verdicts[row])
            each[row] = {
                "id": scenario.incidents[row].id,
                "on_time": verdict not in CAUSES,
                "cause": verdict.key if verdict in CAUSES else None,
                "first_h": _number(self.first_h[row]),
                "complete_h": _number(self.complete_h[row]),
                "sorties": [],
            }
        columns = (column.tolist() for column in (*self.sorties, self.sortie_nm))
        for row, reserve, ship_class, _, arrival_h, _, units, nm in zip(*columns, strict=True):
            each[row]["sorties"].append(
                {
                    "reserve": scenario.reserves[reserve].id,
                    "ship_class": class_ids[ship_class],
                    "arrival_h": arrival_h,
                    "nm": nm,
                    "units": units,
                }
            )
        return list(each.values())


def replay(
    scenario: Scenario,
    legs: SortieLegs,
    period: Period = ALL_TIME,
    *,
    network: Network | None = None,
    only: Mask | None = None,
    compiled: bool | None = None,
) -> Replay:
    """Replay the scenario's own network, or another. `legs` must have each reserve of it.

    `only` leaves other incidents out. `compiled` says which form of the rule to run; by default, the quicker.
    """
    network = network_of(scenario) if network is None else network
    kept = period.holds(scenario.incidents)
    dated, design = rows_in_turn(scenario.incidents, kept if only is None else kept & only)
    if compiled is None:
        compiled = _loads(scenario, np.concatenate([dated, design])) * len(network) > _MOST_PLAIN_WORK
    if compiled:
        from memd_core.replay.compiled import replay as compiled_replay  # Loading numba takes half a second.

        outcome = compiled_replay(scenario, legs, network, dated, design)
    else:
        outcome = PlainRule(scenario, legs, network).replay(dated.tolist(), design.tolist())
    return Replay(scenario, legs, network, period, outcome)


def rows_in_turn(incidents: Incidents, kept: Mask) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Of the incidents kept that need something: the dated ones by time and then by listing, and the others."""
    rows = np.flatnonzero(kept & (incidents.units > 0))
    is_design = np.isnan(incidents.hours[rows])
    dated = rows[~is_design]
    return dated[np.argsort(incidents.hours[dated], kind="stable")], rows[is_design]


def _loads(scenario: Scenario, rows: NDArray[np.int64]) -> float:
    """About the most sorties that these incidents can take."""
    smallest = min(each.capacity for each in scenario.classes)
    return float(np.ceil(scenario.incidents.units[rows] / smallest).sum())


def _number(hours: float) -> float | None:
    return None if math.isnan(hours) else float(hours)


def _notices(replayed: Replay) -> Iterator[str]:
    scenario = replayed.scenario
    if not replayed.network:
        yield tr("No reserve is open, so no craft can go.")
    if scenario.uncertainty.demand_ratio > 0:
        yield tr("The demand surge plays no part in a replay, since the incidents give the true demands.")
    if scenario.policy.survive_outage:
        yield tr("Guarding against the loss of a reserve (policy.survive_outage) plays no part in a replay.")
    unlimited = [scenario.reserves[row].name for row, held in replayed.network.items() if math.inf in held.craft]
    if unlimited:
        yield tr("No craft are given for {reserves}, so they have as many as they need.", reserves=", ".join(unlimited))
    has_seasons = any(scenario.reserves[row].closed_months for row in replayed.network) or any(
        area.active and area.months is not None for area in scenario.closed_waters
    )
    if replayed.design_rows and has_seasons and scenario.sea_state.month is None:
        yield tr("No month is set, so a design spill meets none of the closures that last only some months.")

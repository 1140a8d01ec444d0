"""What the dispatch rule gives, in the same form whether it ran plain or compiled."""

from collections.abc import Collection, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_SORTIES
from memd_core.scenario import Scenario


class IncidentVerdict(IntEnum):
    ON_TIME = 0
    TOO_FAR = 1
    TOO_BIG = 2
    BUSY = 3
    # It has no demand, or lies outside the period.
    NOT_COUNTED = 4

    @property
    def key(self) -> str:
        """As in files: "too_far"."""
        return self.name.lower()


CAUSES = (IncidentVerdict.TOO_FAR, IncidentVerdict.TOO_BIG, IncidentVerdict.BUSY)


class Sorties(NamedTuple):
    """Columns with a row for each sortie, in order of booking. Hours are after its incident.

    `start_h` is when the craft begins to get under way, and `units` has a column for each level.
    """

    incident: NDArray[np.int64]
    reserve: NDArray[np.int64]
    ship_class: NDArray[np.int64]
    start_h: NDArray[np.float64]
    arrival_h: NDArray[np.float64]
    home_h: NDArray[np.float64]
    units: NDArray[np.float64]

    @classmethod
    def blank(cls, rows: int, levels: int) -> "Sorties":
        whole = (np.zeros(rows, np.int64) for _ in range(3))
        hours = (np.zeros(rows) for _ in range(3))
        return cls._make([*whole, *hours, np.zeros((rows, levels))])

    def where(self, chosen: Any) -> "Sorties":
        """Only these rows, given as a mask, as indices or as a slice."""
        return Sorties._make(column[chosen] for column in self)


class ReplayOutcome(NamedTuple):
    """For each of `Scenario.incidents`, its verdict and whether all of its demand was sent; and the sorties."""

    verdicts: NDArray[np.int8]
    is_complete: NDArray[np.bool_]
    sorties: Sorties

    @classmethod
    def of_rows(
        cls, scenario: Scenario, verdicts: Mapping[int, IncidentVerdict], complete: Collection[int], rows: Sequence[Any]
    ) -> "ReplayOutcome":
        count = len(scenario.incidents)
        outcome = cls(
            np.full(count, IncidentVerdict.NOT_COUNTED, np.int8),
            np.zeros(count, bool),
            Sorties.blank(len(rows), len(scenario.levels)),
        )
        outcome.verdicts[list(verdicts)] = list(verdicts.values())
        outcome.is_complete[list(complete)] = True
        for column, values in zip(outcome.sorties, zip(*rows, strict=True), strict=False):
            column[:] = values
        return outcome


def too_many_sorties(scenario: Scenario, row: int) -> InputError:
    return InputError(
        tr(
            "incidents[{row}] (id {id!r}): with this incident the replay passes the limit of {limit:,} sorties. "
            "Check that the demands and the capacities of the craft are in the same unit.",
            row=row,
            id=scenario.incidents[row].id,
            limit=MAX_SORTIES,
        )
    )

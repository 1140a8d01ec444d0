"""Miles and hours from reserves to incidents: all that a replay knows of the world."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Legs(NamedTuple):
    """One class's way from one reserve to each of `Scenario.incidents`, and back; infinite where there is none.

    Hours are of sailing alone, without the delay or the time to get under way. `nm` is out and back. The way is round
    the waters that are closed in the incident's month, but takes no account of range, wind limits or closed reserves.
    """

    out_h: NDArray[np.float64]
    back_h: NDArray[np.float64]
    nm: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class SortieLegs:
    """`legs` goes by the row in `Scenario.reserves` and the row in `Scenario.classes`. Its arrays may be shared.

    `notices` are sentences in the present language, about ways that are missing or estimated. `inland` has the
    rows of the incidents that lie too far from the water for any ship, from any port.
    """

    legs: Mapping[tuple[int, int], Legs]
    notices: tuple[str, ...] = ()
    inland: Sequence[int] = ()

"""Miles and hours between sites: all that the core knows of the world."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
LonLat = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Travel:
    """Square matrices over `Scenario.sites`, from row to column; infinite where there is no way.

    `track(i, j)` gives the line that was measured, both ends included, with longitudes in [-180, 180].
    Without it, a leg is drawn straight. All three are the standard class's; `others` has those of
    `Scenario.ship_classes`. Hours are of sailing alone, without the time to get under way.
    """

    nm: Matrix
    hours: Matrix
    track: Callable[[int, int], Sequence[LonLat]] | None = None
    others: tuple["Travel", ...] = ()

    def of_class(self, index: int) -> "Travel":
        """For `Scenario.classes[index]`."""
        return self.others[index - 1] if index else self

    def without_tracks(self) -> "Travel":
        """Only the matrices, which are cheap to send to another process."""
        return Travel(self.nm, self.hours, others=tuple(other.without_tracks() for other in self.others))

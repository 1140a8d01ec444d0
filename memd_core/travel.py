"""Miles and hours between sites: all that the core knows of the world."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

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

    `channels(i, j)` names the channels on a leg, in order. `cut_off` names, by row, the closed waters in which a site
    lies or which leave it no way: a point from any reserve that is not closed, or a reserve to any point.
    """

    nm: Matrix
    hours: Matrix
    track: Callable[[int, int], Sequence[LonLat]] | None = None
    others: tuple["Travel", ...] = ()
    channels: Callable[[int, int], Sequence[str]] | None = None
    cut_off: Mapping[int, str] = field(default_factory=dict)

    def of_class(self, index: int) -> "Travel":
        """For `Scenario.classes[index]`."""
        return self.others[index - 1] if index else self

    def without_tracks(self) -> "Travel":
        """Only what is cheap to send to another process."""
        others = tuple(other.without_tracks() for other in self.others)
        return Travel(self.nm, self.hours, others=others, cut_off=self.cut_off)

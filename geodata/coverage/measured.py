"""The coverage of one set of reserves: its points, its water and the best sets."""

from dataclasses import dataclass

from geodata.coverage.bands import WaterCoverage
from memd_core.coverage.best_sets import BestSet
from memd_core.coverage.response import PointShares, Response, in_time, point_shares
from memd_core.language import english
from memd_core.scenario import Scenario


@dataclass(frozen=True, eq=False, repr=False)
class Coverage:
    """How much some `reserves`, by id, reach within the scenario's `coverage.hours`.

    `no_water` is the reason, in English, why `water` is None where it was asked for.
    """

    scenario: Scenario
    reserves: tuple[str, ...]
    response: Response
    water: WaterCoverage | None = None
    no_water: str = ""
    best_sets: tuple[BestSet, ...] = ()

    @property
    def hours(self) -> float:
        return self.scenario.coverage.hours

    @property
    def shares(self) -> PointShares | None:
        """Of the points, by weight; None if none has any."""
        return point_shares(self.scenario, self.response)

    @property
    def times_reached(self) -> list[int]:
        """For each point: 0, 1, or 2 for twice or more."""
        first, second = (in_time(hours, self.hours) for hours in (self.response.first_h, self.response.second_h))
        return list((first.astype(int) + second).tolist())

    @property
    def notices(self) -> list[str]:
        """In English: why a figure is missing or is not proved."""
        notices = [self.no_water] if self.no_water else []
        if self.shares is None:
            notices.append(english("No point has any weight, so there are no shares of points and no best ports."))
        if unproved := [len(each.reserves) for each in self.best_sets if not each.proved]:
            notices.append(
                english(
                    "Time ran out: the sets of {least} or more ports are the best found, and are not proved.",
                    least=unproved[0],
                )
            )
        return notices

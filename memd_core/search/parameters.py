"""What each colony is told: how to start, how hot to walk, and how few ships to aim at."""

import math
from typing import NamedTuple

import numpy as np

from memd_core.search.fleet_size import fewest_ships
from memd_core.search.records import CONTROL, HARD_PRICE, Problem, Records
from memd_core.search.tuning import Tuning, first_plan_work

# An ant's every step looks at every delivery, so one ant takes about as long as this many moves for each delivery.
_MOVES_AN_ANT_STEP = 0.25
_LEAST_HOPE_OF_A_DROP = 0.3


class ColonyParameters(NamedTuple):
    """`work` is in moves, or the ants' equal of them."""

    control: Records
    work: int


class ParameterChoice:
    def __init__(self, tuning: Tuning, rng: np.random.Generator, by_regions: bool) -> None:
        self._tuning, self._rng, self._by_regions = tuning, rng, by_regions
        self._failed_drops = 0
        self.rival_ships = math.inf  # The fewest that any other set of reserves needs

    def first(self, problem: Problem, most_moves: int, has_start: bool) -> ColonyParameters:
        """For the first plan of the whole scenario, which must be valid if it can be."""
        tuning = self._tuning
        small = not self._by_regions
        temperature = tuning.warm if has_start else tuning.hot
        parameters = self._parameters(
            problem, most_moves, _floor(problem) if small else 0, temperature, small and not has_start
        )
        parameters.control["keep_start"] = True
        if not small:
            parameters.control["overload_price"] = HARD_PRICE  # Some ship or other would always be overloaded.
        return parameters

    def later(self, problem: Problem, most_moves: int, ships: int) -> ColonyParameters:
        """For improving routes that now use so many ships."""
        tuning, rng, floor = self._tuning, self._rng, _floor(problem)
        hope = max(1 / (1 + self._failed_drops / 4), _LEAST_HOPE_OF_A_DROP)
        drop_share = 1.0 if ships > self.rival_ships else tuning.drop_share
        # A failure in one region says nothing of the next.
        if rng.random() < (tuning.region_drop_share if self._by_regions else drop_share * hope):
            ships -= 1 + (ships - floor) // 4
        ant_share = tuning.region_ant_share if self._by_regions else tuning.ant_share
        ants_are_quick = len(problem.deliveries) <= 2 * tuning.whole_up_to
        with_ants = not tuning.tabu_search or (ants_are_quick and rng.random() < ant_share)
        temperature = tuning.warm * (tuning.hot / tuning.warm) ** rng.random()
        return self._parameters(problem, most_moves, max(ships, floor), temperature, with_ants)

    def walking_on(self, problem: Problem, ships: int, temperature: float, overload_price: float) -> ColonyParameters:
        """For the next stretch of a long walk."""
        control = self._parameters(problem, 1, ships, temperature, False).control
        control["moves"] = moves = self._tuning.stretch_moves
        control["walks_on"], control["last_temperature"], control["overload_price"] = True, temperature, overload_price
        return ColonyParameters(control, moves * max(1, len(problem.deliveries) // self._tuning.whole_up_to))

    def polishing(self, problem: Problem, most_moves: int, ships: int) -> ColonyParameters:
        """For routes that were put together from several plans."""
        return self._parameters(problem, most_moves // 3 + 1, ships, 2 * self._tuning.cold, False)

    def choosing(self, problem: Problem, most_moves: int) -> ColonyParameters:
        """For deciding which deliveries to leave out. Ants build for a number of ships, which is not known here."""
        tuning = self._tuning
        parameters = self._parameters(
            problem, most_moves, 0, tuning.warm * (tuning.hot / tuning.warm) ** self._rng.random(), False
        )
        parameters.control["choosing"] = True
        return parameters

    def learn(self, parameters: ColonyParameters, ships_before: int, ships_after: int) -> None:
        """Each failure to save a ship makes another attempt less likely."""
        if parameters.control["fewest_ships"][0] < ships_before and not parameters.control["choosing"][0]:
            self._failed_drops = 0 if ships_after < ships_before else self._failed_drops + 1

    def _parameters(
        self, problem: Problem, most_moves: int, ships: int, temperature: float, with_ants: bool
    ) -> ColonyParameters:
        tuning, deliveries, control = self._tuning, len(problem.deliveries), np.zeros(1, CONTROL)
        work = min(most_moves, max(tuning.colony_work(deliveries), first_plan_work(deliveries)))
        moves = (
            work * min(deliveries, tuning.whole_up_to) // deliveries
        )  # A move takes longer the more stops there are to try.
        ants = tuning.ants if tuning.tabu_search else max(1, int(work / (_MOVES_AN_ANT_STEP * deliveries)))
        settings = {
            "ants": ants if with_ants else 0,
            "keep_start": not with_ants,
            "moves": moves if tuning.tabu_search else 0,
            "fewest_ships": ships,
            "tenure": round(tuning.tenure * deliveries),
            "return_tenure": round(tuning.return_tenure * deliveries),
            "first_temperature": temperature,
            "last_temperature": tuning.cold,
            "overload_price": tuning.overload_price if tuning.tabu_search else HARD_PRICE,
            "valid_share": tuning.valid_share,
            "squeeze_share": tuning.squeeze_share,
            "trail_floor": tuning.trail_floor,
            "greed": tuning.greed,
            "redraw": tuning.redraw,
        }
        for name, value in settings.items():
            control[name] = value
        return ColonyParameters(control, work)


def _floor(problem: Problem) -> int:
    return fewest_ships(problem.deliveries, problem.classes["capacity"].max(), problem.rules["gamma"][0])

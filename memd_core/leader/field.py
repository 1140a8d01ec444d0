"""The sets of reserves that have been tried, ranked as the leader ranks them."""

from collections.abc import Iterable

from memd_core.leader.contender import Contender
from memd_core.leader.covering import ReserveSets
from memd_core.leader.floors import Floors
from memd_core.limits import TOLERANCE
from memd_core.plan import Costs

_SAVING_OF_A_SHIP = 0.8  # Of its dispatch cost, since the other ships then sail farther


class Field:
    """Once `finalists` is set only they can lead: a set that was barely searched may only seem to suit the leader."""

    def __init__(self, sets: ReserveSets, floors: Floors) -> None:
        self.contenders: dict[frozenset[int], Contender] = {}
        self.finalists: list[Contender] = []
        self._sets, self._floors = sets, floors
        self._joint = sets.instance.scenario.policy.objective == "joint"

    def ranked(self, among: Iterable[Contender] | None = None) -> list[Contender]:
        """Best first; those with no valid routes come last, by how near they are to having some."""
        contenders = list(self.contenders.values() if among is None else among)
        for contender in contenders:
            contender.refresh()
        return sorted(contenders, key=self._rank)

    def leader(self) -> Contender | None:
        ranked = self.ranked(self.finalists or None)
        return ranked[0] if ranked and ranked[0].costs is not None else None

    def too_dear(self, reserves: frozenset[int]) -> bool:
        """Whether construction alone rules out this set, and so every dearer one."""
        return self._beaten(self._floors.of_dearer_sets(self._sets.construction(reserves)))

    def is_open_question(self, reserves: frozenset[int]) -> bool:
        return reserves not in self.contenders and not self.too_dear(reserves)

    def is_worth_trying(self, reserves: frozenset[int]) -> bool:
        """The slower tests as well."""
        return (
            self.is_open_question(reserves)
            and not self._beaten(self._floors.of(reserves))
            and not self._sets.assignment(reserves).impossible
        )

    def unsolved(self, among: Iterable[Contender] | None = None) -> list[Contender]:
        """Those that could win, but whose limits or detours have so far defeated the search."""
        return [each for each in self.ranked(among) if each.costs is None and not self.too_dear(each.reserves)]

    def shortlist(self, among: Iterable[Contender] | None, margin: float, most: int) -> list[Contender]:
        """The best, and those that more search could still put ahead of it."""
        ranked = self.ranked(among)
        best = ranked[0].costs
        if best is None:
            return ranked[:most]
        close = [each for each in ranked if each.costs is not None and self._is_close(each.costs, best, margin)]
        unsolved = self.unsolved(ranked)[: most // 2]
        return self._by_promise(close)[: most - len(unsolved)] + unsolved

    def _by_promise(self, ranked: list[Contender]) -> list[Contender]:
        """The first stays first. A ship more than a rival needs is usually one that a longer search would save."""
        ships = {each: len(each.decision.trips) for each in ranked if each.decision is not None}
        saving, fewest = _SAVING_OF_A_SHIP * self._sets.instance.scenario.fleet.dispatch_cost, min(ships.values())

        def promise(contender: Contender) -> tuple[float, float]:
            _, first, second = self._rank(contender)
            hope = saving * (ships[contender] - fewest)
            return (first - hope, second) if self._joint else (first, second - hope)

        return [ranked[0], *sorted(ranked[1:], key=promise)]

    def _is_close(self, costs: Costs, best: Costs, margin: float) -> bool:
        if self._joint:
            return costs.total - best.total <= margin * (best.total - best.construction)
        if abs(costs.upper - best.upper) <= TOLERANCE:
            return costs.lower - best.lower <= margin * best.lower
        routes_matter = min(costs.satisfaction_loss, best.satisfaction_loss) < self._floors.greatest_loss - TOLERANCE
        # The follower does not aim at satisfaction, so it moves more than the follower's own cost does.
        return routes_matter and costs.upper - best.upper <= 3 * margin * costs.satisfaction_loss

    def _beaten(self, floor: float) -> bool:
        best = self.leader()
        return best is not None and floor > self._rank(best)[1] + TOLERANCE

    def _rank(self, contender: Contender) -> tuple[bool, float, float]:
        costs = contender.costs
        if costs is None:
            return (True, *contender.follower.trouble)
        return (False, costs.total, 0.0) if self._joint else (False, round(costs.upper, 6), costs.lower)

"""Branch and bound over the ways of sharing out points among reserves, with bounds from dynamic programming."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import sub
from typing import Literal, NamedTuple

from memd_core.exact.routes import members
from memd_core.exact.services import Service, Services
from memd_core.exact.work import Work
from memd_core.limits import slack
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.model.surge import counted_shares

Party = Literal["leader", "follower"]


class Bound(NamedTuple):
    """Lower bounds on the cost that a party ranks plans by, on the cost that breaks a tie, and on construction."""

    first: float
    second: float = 0.0
    construction: float = 0.0

    def plus(self, other: "Bound") -> "Bound":
        return Bound(self[0] + other[0], self[1] + other[1], self[2] + other[2])


class Remainder(NamedTuple):
    """A load is still to be shared out: first among `new` candidates, and then among the reserves that are `open`."""

    load: int
    new: int
    open: tuple[int, ...]
    craft: tuple[float, ...]  # Left of each class


class Choices(NamedTuple):
    """Services of the same load by the same craft, the best first."""

    bound: Bound
    services: list[tuple[Bound, tuple[IndexedRoute, ...]]]


_NOTHING = Bound(0.0)
_IDLE = Choices(_NOTHING, [(_NOTHING, ())])


class Sharing:
    """For plans that make just the deliveries `made`.

    The caller counts the construction of `open` reserves, and the amount `paid` of each new one's.
    """

    def __init__(
        self, instance: Instance, services: Services, made: int, party: Party, work: Work, paid: float = 0.0
    ) -> None:
        self._instance, self._services, self._work = instance, services, work
        self._made, self._party, self._paid = made, party, paid
        scenario, deliveries = instance.scenario, {index: instance.deliveries[index] for index in members(made)}
        self._candidates = tuple(row for row, each in enumerate(scenario.reserves) if each.status == "candidate")
        self._loads = [0]  # All of a point's deliveries come from one reserve.
        for point in sorted({each.point for each in deliveries.values()}):
            at_point = sum(1 << index for index, each in deliveries.items() if each.point == point)
            self._loads += [load | at_point for load in self._loads]

        def counted(weights: Sequence[float]) -> dict[int, float]:
            """Fixed shares of the surges never exceed top(), and equal it if the rates are as these weights."""
            surges = [each.surge for each in deliveries.values()]
            values = [weight * surge for weight, surge in zip(weights, surges, strict=True)]
            shares = counted_shares(values, scenario.uncertainty.gamma)
            return {index: share * surge for index, share, surge in zip(deliveries, shares, surges, strict=True)}

        self._loss_surges = counted([1.0] * len(deliveries))
        self._goods_surges = counted([scenario.levels[each.level - 1].unit_cost for each in deliveries.values()])
        self._choices = cache(self._choices_of)
        self._steps = cache(self._steps_of)

    def routes(
        self, new: int, opened: Sequence[int], is_wanted: Callable[[Bound, tuple[int, ...]], bool]
    ) -> Iterator[tuple[IndexedRoute, ...]]:
        """The routes of each plan, about the best first. `is_wanted` is given a bound and the new reserves so far."""

        def branch(
            left: Remainder, so_far: Bound, chosen: tuple[int, ...], last: float
        ) -> Iterator[tuple[IndexedRoute, ...]]:
            if not (left.load or left.new or left.open):
                yield ()
            for bound, choices, after, rest in self._steps(left)[1]:
                load = left.load ^ after.load
                self._work.spend(1)
                # New reserves take their loads in falling order, so that each plan comes only once.
                if (left.new and load > last) or not is_wanted(so_far.plus(bound), chosen):
                    continue
                self._work.spend(len(choices.services))
                for own, routes in choices.services:
                    more = (*chosen, routes[0].reserve) if left.new else chosen
                    if len(set(more)) == len(more) and is_wanted(so_far.plus(own).plus(rest), more):
                        yield from (routes + others for others in branch(after, so_far.plus(own), more, load))

        return branch(Remainder(self._made, new, tuple(opened), self._services.counts), _NOTHING, (), math.inf)

    def _steps_of(self, left: Remainder) -> tuple[Bound | None, list[tuple[Bound, Choices, Remainder, Bound]]]:
        """The bound on the remainder, if it can be served; and what the next reserve can take, the best first.

        The bounds let a candidate be chosen twice.
        """
        if not (left.new or left.open):
            return None if left.load else _NOTHING, []
        new, opened = (left.new - 1, left.open) if left.new else (0, left.open[1:])
        reserves, steps = self._candidates if left.new else left.open[:1], []
        may_idle = not left.new and self._instance.scenario.policy.serves_most
        for load in self._loads if new or opened else [left.load]:
            rest_load = left.load & ~load
            if load & ~left.load or not (load or may_idle) or (left.new and not opened and load < rest_load):
                continue
            for used, choices in self._choices(reserves, load, left.new > 0).items():
                self._work.spend(2)
                craft = tuple(min(each, rest_load.bit_count()) for each in map(sub, left.craft, used))
                after = Remainder(rest_load, new, opened, craft)
                if min(craft) >= 0 and (rest := self._steps(after)[0]) is not None:
                    steps.append((choices.bound.plus(rest), choices, after, rest))
        steps.sort(key=lambda step: step[0])
        return _least([step[0] for step in steps]) if steps else None, steps

    def _choices_of(self, reserves: tuple[int, ...], load: int, are_new: bool) -> dict[tuple[int, ...], Choices]:
        """By the craft that they use of the classes which can run out."""
        counts, by_craft = self._services.counts, defaultdict(list)
        if not load:
            return {(0,) * len(counts): _IDLE}
        for reserve in reserves:
            construction = (
                max(0.0, self._instance.scenario.reserves[reserve].build_cost - self._paid) if are_new else 0.0
            )
            for service in self._services.of(reserve, load):
                self._work.spend(2)
                used = tuple(
                    n if count < self._made.bit_count() else 0 for n, count in zip(service.craft, counts, strict=True)
                )
                by_craft[used].append((self._bound_of(service, reserve, construction), service.routes))
        return {used: Choices(_least([bound for bound, _ in found]), sorted(found)) for used, found in by_craft.items()}

    def _bound_of(self, service: Service, reserve: int, construction: float) -> Bound:
        instance, lower, upper = self._instance, service.cost, construction
        joint = instance.scenario.policy.objective == "joint"
        for index, rate in service.rates.items():
            delivery = instance.deliveries[index]
            lower += instance.unit_cost(reserve, delivery.level) * self._goods_surges[index]
            upper += rate * (self._loss_surges[index] + (0.0 if joint else delivery.units))
        if joint:
            return Bound(upper + lower, 0.0, construction)
        return Bound(upper, lower, construction) if self._party == "leader" else Bound(lower, upper, construction)


def _least(bounds: Sequence[Bound]) -> Bound:
    """First costs that differ only by rounding are a tie."""
    first = min(bound.first for bound in bounds)
    tied = first + slack(first)
    second = min(bound.second for bound in bounds if bound.first <= tied)
    return Bound(first, second, min(bound.construction for bound in bounds))

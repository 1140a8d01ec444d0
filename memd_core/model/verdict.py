"""Checking a plan, written in ids, against a scenario that may not be the one it was made for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import ConfigDict

from memd_core.fields import Id
from memd_core.fleet import STANDARD
from memd_core.language import english
from memd_core.limits import slack
from memd_core.model.costs import costs_of
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.rules import Violation, broken_rules
from memd_core.model.unserved import unserved_of
from memd_core.plan import Costs, Plan, Route, Unserved
from memd_core.scenario import Scenario
from memd_core.travel import Travel
from memd_core.validation import Record


class _PartOfPlan(Record):
    model_config = ConfigDict(extra="ignore")


class OrderedStop(_PartOfPlan):
    point: Id
    level: int
    units: float | None = None


class OrderedRoute(_PartOfPlan):
    reserve: Id
    ship_class: Id = STANDARD
    stops: tuple[OrderedStop, ...]


class Orders(_PartOfPlan):
    """The decisions in a plan file, and the costs that it claims for them."""

    open_reserves: tuple[Id, ...]
    routes: tuple[OrderedRoute, ...]
    costs: dict[str, float] | None = None


@dataclass(frozen=True)
class Verdict:
    """The rules that a plan breaks, what its routes cost (None if a leg cannot be sailed), and what it may omit."""

    violations: tuple[Violation, ...]
    costs: Costs | None
    unserved: tuple[Unserved, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.violations


def check(scenario: Scenario, travel: Travel, plan: Plan | Orders) -> Verdict:
    """Re-cost the plan's routes under this scenario and list each rule that they break."""
    instance = Instance(scenario, travel)
    solution, mismatches = solution_of(instance, plan)
    violations = (*mismatches, *broken_rules(instance, solution))
    sailable = all(violation.rule != "waterway" for violation in violations)
    return Verdict(violations, costs_of(instance, solution) if sailable else None, unserved_of(instance, solution))


def solution_of(instance: Instance, plan: Plan | Orders) -> tuple[Solution, list[Violation]]:
    """The plan in this instance's indices, and whatever in it the instance does not have."""
    scenario = instance.scenario
    reserves = {reserve.id: index for index, reserve in enumerate(scenario.reserves)}
    classes = {each.id: index for index, each in enumerate(instance.classes)}
    unmade: dict[tuple[str, int], list[int]] = defaultdict(list)
    for index, delivery in enumerate(instance.deliveries):
        unmade[scenario.points[delivery.point].id, delivery.level].append(index)

    ordered: Sequence[Route | OrderedRoute] = plan.routes
    named = dict.fromkeys([*plan.open_reserves, *(route.reserve for route in ordered)])
    mismatches = [
        Violation("open reserves", english("The scenario has no reserve with id {id!r}.", id=reserve_id))
        for reserve_id in named
        if reserve_id not in reserves
    ]
    routes = []
    for ship, route in enumerate(ordered, start=1):
        stops = []
        for stop in route.stops:
            what = {"ship": ship, "level": stop.level, "point": stop.point}
            parts = unmade.get((stop.point, stop.level))
            if parts is None:
                message = english(
                    "Ship {ship} takes level {level} to point {point!r}, which has no such demand.", **what
                )
                mismatches.append(Violation("delivery", message))
                continue
            # The last part stays, so that a repeated stop is counted as a repeat.
            stops.append(parts.pop(0) if len(parts) > 1 else parts[0])
            due = instance.deliveries[stops[-1]].units
            if stop.units is not None and abs(stop.units - due) > slack(due):
                message = english(
                    "Ship {ship} takes level {level} to point {point!r} with {units:g} units, not {due:g}.",
                    units=stop.units,
                    due=due,
                    **what,
                )
                mismatches.append(Violation("delivery", message))
        if route.ship_class not in classes:
            message = english(
                "Ship {ship} is of class {id!r}, which the scenario lacks.", ship=ship, id=route.ship_class
            )
            mismatches.append(Violation("ship class", message))
        elif route.reserve in reserves:
            routes.append(IndexedRoute(reserves[route.reserve], tuple(stops), classes[route.ship_class]))
    opened = frozenset(reserves[reserve_id] for reserve_id in plan.open_reserves if reserve_id in reserves)
    return Solution(opened, tuple(routes)), mismatches

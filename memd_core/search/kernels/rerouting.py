"""Changes to whole routes, which removing and inserting single deliveries would almost never make."""

from typing import Any

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.formulas import overload
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.linked_solution import has_craft, remove
from memd_core.search.kernels.random_choices import any_stop, ship_of_class, uniform
from memd_core.search.kernels.removal import remove_any_string, remove_point
from memd_core.search.kernels.settling import settle, settle_anew
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace

_NEIGHBOURS = 16
_SKIP_RATE = 0.2
_DEAREST_TAILS = 0.5  # In a typical delivery's cost
_OVERLOAD_THAT_STAYS = 0.3


@inlined
def recall(problem: Problem, work: Workspace, solution: LinkedSolution, reserve: int, ship_class: int) -> None:
    """If the class has no craft to spare, free one, however far away it is."""
    if not has_craft(problem, solution, reserve, ship_class):
        slot = ship_of_class(work, solution, ship_class)
        while slot != NONE and solution.ships[slot].stops:
            remove(problem, work, solution, solution.ships[slot].first)


@kernel
def send_anew(
    problem: Problem, work: Workspace, solution: LinkedSolution, slot: int, reserve: int, ship_class: int
) -> None:
    """Sail a route from this reserve in this class. What no longer fits is left waiting.

    So are its points' other deliveries, if they must follow it to another reserve.
    """
    control, ship = work.control[0], solution.ships[slot]
    begin = control.removed
    while ship.stops:
        remove(problem, work, solution, ship.first)
    end = control.removed
    for rank in range(begin, end if reserve != ship.reserve else begin):
        remove_point(problem, work, solution, work.removed[rank])
    settle(problem, work, solution)
    slot = NONE
    for rank in range(begin, end):
        slot = append(problem, work, solution, work.removed[rank], slot, reserve, ship_class)
    settle_anew(problem, work, solution)
    while (
        slot != NONE
        and solution.ships[slot].stops
        and solution.ships[slot].load > solution.ships[slot].capacity + SLACK
    ):
        remove_any_string(problem, work, solution, any_stop(work, solution, slot), 3)
        settle(problem, work, solution)


@kernel
def best_tails(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int) -> tuple[int, bool]:
    """The neighbour with which an exchange of tails promises most, or NONE; and whether to go on from it backwards.

    The estimate counts miles and part of the overload, since recreating can mend some of that.
    """
    control, visit = work.control[0], solution.visits[centre]
    ship, site = solution.ships[visit.ship], problem.deliveries[centre].site
    craft = problem.classes[ship.ship_class]
    miles = problem.least_nm[craft.table]
    least, chosen, backwards = _DEAREST_TAILS * control.typical_cost, NONE, False
    for rank in range(1, min(_NEIGHBOURS, problem.near.shape[1])):
        other = problem.near[centre, rank]
        stop, other_site = solution.visits[other], problem.deliveries[other].site
        if stop.ship == NONE or other in (visit.before, visit.after) or uniform(work) < _SKIP_RATE:
            continue
        partner, joined = solution.ships[stop.ship], miles[site, other_site] - visit.next_nm
        for reverse in (True, False):
            if reverse:
                cost, taken = joined + miles[visit.to_site, stop.to_site] - stop.next_nm, stop.delivered
            else:
                cost = joined + miles[visit.to_site, stop.from_site] - stop.leg_nm
                taken = partner.units - stop.delivered + problem.deliveries[other].units
            cost *= craft.per_nm
            if stop.ship != visit.ship:
                gain = taken - (ship.units - visit.delivered)
                more = _more_overload(ship, gain) + _more_overload(partner, -gain)
                cost += _OVERLOAD_THAT_STAYS * control.overload_penalty * more
            if cost < least and (reverse or stop.ship != visit.ship):
                least, chosen, backwards = cost, other, reverse
    return chosen, backwards


@inlined
def _more_overload(ship: Any, units: float) -> float:
    return overload(ship.load + units, ship.capacity, SLACK) - overload(ship.load, ship.capacity, SLACK)


@kernel
def exchange_tails(
    problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, other: int, backwards: bool
) -> None:
    """2-opt*: the centre's ship goes on to the other stop, and the two ships finish each other's routes.

    It may follow the other's route backwards. Within one ship that is 2-opt.
    """
    control, slot, other_slot = work.control[0], solution.visits[centre].ship, solution.visits[other].ship
    if other_slot == slot and solution.visits[other].position < solution.visits[centre].position:
        centre, other = other, centre
    ship, partner, begin = solution.ships[slot], solution.ships[other_slot], control.removed
    while ship.last != centre:
        remove(problem, work, solution, ship.last)
    middle = control.removed
    if other_slot == slot:
        cut = begin
        while work.removed[cut] != other:
            cut += 1
        spans = (cut, middle, 1), (cut - 1, begin - 1, -1)
    else:
        # Each tail waits with its last stop first.
        while partner.stops and (backwards or solution.visits[other].ship != NONE):
            remove(problem, work, solution, partner.last)
        cut = middle
        while work.removed[cut] != other:
            cut += 1
        spans = (cut, control.removed, 1) if backwards else (cut, middle - 1, -1), (middle - 1, begin - 1, -1)
    reserve, ship_class = partner.reserve, partner.ship_class
    settle(problem, work, solution)
    if ship.stops:
        for rank in range(*spans[0]):
            append(problem, work, solution, work.removed[rank], slot, ship.reserve, ship.ship_class)
    other_slot = other_slot if partner.stops else NONE
    if other_slot != slot and backwards:
        for rank in range(begin, middle):
            other_slot = append(problem, work, solution, work.removed[rank], other_slot, reserve, ship_class)
        spans = spans[0], (cut - 1, middle - 1, -1)
    for rank in range(*spans[1]):
        other_slot = append(problem, work, solution, work.removed[rank], other_slot, reserve, ship_class)
    settle_anew(problem, work, solution)

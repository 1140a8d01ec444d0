"""Making a whole solution out of a partial one."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.insertion import cheapest_launch, insert, order_waiting
from memd_core.search.kernels.linked_solution import has_craft, launch, overdrawing_stop, place, remove, retime_changes
from memd_core.search.kernels.random_choices import overloaded_ship
from memd_core.search.kernels.removal import remove_point
from memd_core.search.kernels.settling import list_unplaced, settle
from memd_core.search.records import FAR, HARD_PENALTY, NONE, SLACK, LinkedSolution, Problem, Workspace

_ATTEMPTS = 3


@kernel
def complete(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Insert every delivery that is on no ship. One that fits nowhere makes its whole point start again.

    At the hard penalty, a place on an overloaded ship counts as none, until nothing else is left.
    A choosing colony leaves out what does not fit.
    """
    _insert_waiting(problem, work, solution)
    retime_changes(problem, work, solution)


@inlined
def _insert_waiting(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    control = work.control[0]
    for _ in range(_ATTEMPTS):
        list_unplaced(work, solution)
        order_waiting(problem, work, control.choosing != 0)
        for rank in range(control.removed):
            insert(problem, work, solution, work.removed[rank], FAR, True)
        if control.choosing:
            return
        list_unplaced(work, solution)
        if control.overload_penalty >= HARD_PENALTY:
            _remove_overloads(problem, work, solution)
        if control.removed == 0:
            return
        for rank in range(control.removed):
            remove_point(problem, work, solution, work.removed[rank])
        settle(problem, work, solution)
    # Direct trips all arrive together, so they keep the priority rule whatever the other ships do.
    for index in range(len(problem.deliveries)):
        if solution.visits[index].ship == NONE:
            _, reserve, ship_class = cheapest_launch(problem, work, solution, index)
            if reserve == NONE:
                insert(problem, work, solution, index, FAR, True)
            else:
                place(problem, work, solution, index, launch(problem, solution, reserve, ship_class), NONE)


@kernel
def _remove_overloads(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Take the last stop off each ship that is over its capacity, if its reserve could send another."""
    for slot in range(solution.fleet[0].slots):
        ship = solution.ships[slot]
        has_ship = solution.reserve_use[ship.reserve].ships < problem.reserves[ship.reserve].max_ships
        if ship.stops and has_ship and ship.load > ship.capacity + SLACK:
            for ship_class in range(len(problem.classes)):
                if has_craft(problem, solution, ship.reserve, ship_class):
                    remove(problem, work, solution, ship.last)
                    break


@kernel
def shed_overloads(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Take off stops until every ship and stock is within its limit: of an overdrawn level, or the least urgent."""
    slot = overloaded_ship(problem, work, solution)
    while slot != NONE:
        list_unplaced(work, solution)
        index = least_urgent = solution.ships[slot].first
        while index != NONE:
            if problem.deliveries[index].level >= problem.deliveries[least_urgent].level:
                least_urgent = index
            index = solution.visits[index].after
        index = overdrawing_stop(problem, solution, slot)
        remove(problem, work, solution, least_urgent if index == NONE else index)
        settle(problem, work, solution)
        slot = overloaded_ship(problem, work, solution)

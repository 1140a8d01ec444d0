"""One colony's run: the only kernel that Python calls."""

from memd_core.compiler import entry_point, kernel
from memd_core.references import by_reference
from memd_core.search.kernels.ants import build
from memd_core.search.kernels.completion import complete, shed_overloads
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.linked_solution import clear, copy_solution, retime_changes
from memd_core.search.kernels.score import keep_if_best, measure
from memd_core.search.kernels.settling import settle_anew
from memd_core.search.kernels.tabu import tabu_search
from memd_core.search.records import (
    BARRING_PENALTY,
    FAR,
    HARD_PENALTY,
    NONE,
    Colony,
    LinkedSolution,
    Problem,
    Workspace,
)

_DISPATCH_IN_PLAY = 0.5


@kernel
def _load_start(colony: Colony, entries: int, solution: LinkedSolution) -> None:
    """Lay out so many entries of the starting routes, less any stop that breaks a deadline or the priority rule."""
    problem, work = colony.problem, colony.work
    clear(problem, work, solution)
    slot = reserve = ship_class = NONE
    for position in range(entries):
        entry = colony.start[position]
        if entry < 0:
            slot, reserve, ship_class = NONE, (-1 - entry) // len(problem.classes), (-1 - entry) % len(problem.classes)
        else:
            slot = append(problem, work, solution, entry, slot, reserve, ship_class)
    settle_anew(problem, work, solution)
    if work.control[0].choosing:
        shed_overloads(problem, work, solution)
    retime_changes(problem, work, solution)


@kernel
def _set_scales(problem: Problem, work: Workspace, solution: LinkedSolution, soft_penalty: float) -> None:
    """Turn the control's relative temperatures and penalty into money, so that one tuning serves every scenario."""
    control, avoidable = work.control[0], measure(problem, solution)[1]
    units = dispatch = 0.0
    for ship_class in range(len(problem.classes)):
        dispatch += problem.classes[ship_class].dispatch * solution.sent[len(problem.reserves), ship_class]
    # Where classes can change, a move can also change the dispatch cost a little, so part of it counts.
    avoidable -= dispatch * (1 - _DISPATCH_IN_PLAY if problem.rules[0].mixed else 1)
    for index in range(len(problem.deliveries)):
        visit, delivery = solution.visits[index], problem.deliveries[index]
        units += delivery.units
        if visit.ship != NONE:
            avoidable -= problem.supply[index, solution.ships[visit.ship].reserve] * delivery.units + 0.9 * visit.loss
    deliveries = len(problem.deliveries)
    control.typical_cost = max(avoidable / deliveries, 1e-3 * dispatch / max(1, solution.fleet[0].ships), 1e-6)
    control.first_temperature *= control.typical_cost
    control.last_temperature *= control.typical_cost
    if not control.choosing:
        control.overload_penalty = soft_penalty * control.typical_cost * deliveries / units


@entry_point
def run_colony(records: Colony) -> None:
    """Complete the start, let any ants build anew, then improve by tabu search. The result is `colony.best`."""
    colony = by_reference(records)
    problem, work, scores = colony.problem, colony.work, colony.scores
    control, worst = work.control[0], len(problem.deliveries) + len(problem.reserves) + 1
    _load_start(colony, len(colony.start), colony.current)
    scores[1].faults = worst
    keep_if_best(problem, work, colony.current, colony.best, scores)
    scores[0] = scores[1]

    soft_penalty, control.overload_penalty = (
        control.overload_penalty,
        BARRING_PENALTY if control.choosing else HARD_PENALTY,
    )
    if not (control.walks_on and colony.current.fleet[0].placed == len(problem.deliveries)):
        complete(problem, work, colony.current)
    _set_scales(problem, work, colony.current, soft_penalty)
    if control.keep_start:
        keep_if_best(problem, work, colony.current, colony.best, scores)
    else:
        scores[1].faults = worst

    least = FAR
    for _ in range(control.ants):
        _load_start(colony, control.kept, colony.trial)
        build(problem, work, colony.trail, colony.trial)
        keep_if_best(problem, work, colony.trial, colony.best, scores)
        excess, cost = measure(problem, colony.trial)
        if cost + control.overload_penalty * excess < least:
            least = cost + control.overload_penalty * excess
            copy_solution(colony.trial, colony.current)
    tabu_search(colony)
    if control.moves and not (control.choosing or control.walks_on) and measure(problem, colony.current)[0] > 0:
        # A walk that ends overloaded is usually one ship short of a good plan, so add what ships it takes.
        # As a kernel of its own, this would have the whole search compiled once more.
        control.overload_penalty, control.surcharge = HARD_PENALTY, 0.0
        complete(problem, work, colony.current)
        keep_if_best(problem, work, colony.current, colony.best, scores)
        control.moves, control.first_temperature = control.moves // 20, control.last_temperature
        tabu_search(colony)

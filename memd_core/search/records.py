"""The named records of arrays that the compiled search works on.

Here a *reserve* is an open one, and a *site* a row of `Problem.legs`; reserve k is site k.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import MAX_LEVELS, TOLERANCE

Records = NDArray[Any]
Indices = NDArray[np.int64]
Numbers = NDArray[np.float64]

NONE = -1
# A hair inside the model's tolerance, so that rounding never makes the two disagree about a plan.
SLACK = TOLERANCE - 1e-9
# Stands for infinite miles or hours, and keeps sums and differences finite.
FAR = 1e15
# A penalty for each unit of overload that is paid only when nothing else will do.
HARD_PENALTY = 1e10
# A penalty that takes even the slightest overload past FAR, so that the delivery is left out instead.
BARRING_PENALTY = 1e22
# Rows of Problem.outside_surges; one for each of Problem.stocks follows.
SUPPLY_BUDGET, LOSS_BUDGET, STOCK_BUDGETS = 0, 1, 2
TABU_SLOTS = 1 << 14
SHORT_ROUTE = 8  # Stops


def _record(whole: str, real: str) -> np.dtype[np.void]:
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()], align=True)


# A point's deliveries are first_sibling up to end_sibling. `supplier`, `earliest` and `latest` are what deliveries
# outside the problem impose on it: their reserve, and their planned hours under the priority rule.
DELIVERY = _record("site level first_sibling end_sibling supplier", "units surge expected deadline earliest latest")
RESERVE = _record("max_ships must_send", "")
# Classes whose hours are in proportion share a `table` of legs; `pace` turns its hours into theirs.
CLASS = _record("table count", "capacity dispatch per_nm range pace")
# A class at a reserve: how many it may send, and the hour at which they leave.
STATION = _record("most", "ready")
LEG = _record("", "nm hours")
# `timed`: the hour of a stop costs something. `clocked`: it can also be forbidden. `mixed`: there is a choice of class.
# `additive`: neither hours nor surges matter, so a stop adds only its own legs and units to its ship.
# `dispatch` is what a ship fewer is sure to save.
RULES = _record(
    "point_order ship_order linear joint timed clocked additive mixed surge_cost_varies",
    "dispatch unload_h delay gamma early late on_time loss_weight",
)

# The slopes give the growth in time penalty, from this stop to the last, for an hour's more sailing or
# unloading before it; `loss_ahead` is the satisfaction loss over the same stops. `charge` is the stop's own
# penalty, plus its `loss` when the objective is joint. `unloaded` includes the time to get under way, since delay
# stretches neither. The leg of `leg_nm` leads here from `from_site`, and that of `next_nm` leads on to `to_site`.
# `delivered` counts the units up to and including this stop.
VISIT = _record(
    "ship before after from_site to_site position",
    "leg_nm next_nm delivered sailed unloaded charge loss sail_slope unload_slope loss_ahead",
)
# `load` is the worst case. `last_full_surge` is the ⌊Γ⌋-th largest surge, and `next_surge` is the one after it.
# `delay_saving` is the most that delaying the ship's stops could save.
# `cost` includes dispatch; `ready` is the hour of leaving.
SHIP = _record(
    "reserve ship_class first last stops",
    "capacity ready cost nm units load last_full_surge next_surge delay_saving",
)
RESERVE_USE = _record("ships", "load last_full_surge next_surge")
FLEET = _record("slots ships placed", "")

# The cheapest place found so far for a delivery: on the ship in `slot`, after the stop `before`.
OFFER = _record("slot before", "cost")
SCORE = _record("faults ships", "excess cost loss")
# What steers one colony (see `search.tuning`). The kernels set `step`, `removed` and the last two.
# Ants build on from the first `kept` entries of the start.
# A `choosing` colony overloads nothing, and ranks solutions first by the units that they leave out.
# One that pays a `surcharge` for each ship above `fewest_ships` overloads its ships instead of adding one.
# One that `walks_on` is a stretch of a longer walk: it neither starts nor ends by mending overloads.
CONTROL = _record(
    "ants kept moves keep_start choosing walks_on fewest_ships tenure return_tenure most_removed step removed",
    "first_temperature last_temperature overload_penalty valid_share squeeze_share least_pheromone greed redraw "
    "surcharge typical_cost most_penalty",
)


class SearchRoute(NamedTuple):
    """One ship: a reserve, deliveries in sailing order, and a class."""

    reserve: int
    deliveries: tuple[int, ...]
    ship_class: int = 0


class Problem(NamedTuple):
    deliveries: Records
    reserves: Records
    classes: Records
    stations: Records  # [reserve, class]
    legs: Records  # [table, from, to]
    legs_in: Records  # [table, to, from], so that all the legs of one site lie together
    least_nm: NDArray[np.float32]  # [table, site, site]: at most the miles either way, and small enough for the cache
    rules: Records
    stocks: Numbers  # [level × reserves + reserve]: as `Instance.stocks`, so level 0 is all of them together
    supply: Numbers  # [delivery, reserve]: the cost of a unit
    outside_surges: Numbers  # [budget, i]: surges outside the problem that compete for the same Γ
    budgets: Numbers  # [budget]: what is left of Γ for the outside surges and the deliveries
    near: Indices  # [delivery, i]: other deliveries, nearest first


class LinkedSolution(NamedTuple):
    """Routes as linked lists. The arrays share `memory`, so one loop copies a solution."""

    memory: NDArray[np.uint64]
    fleet: Records
    reserve_use: Records  # As Problem.stocks. Ships are counted at level 0.
    sent: Indices  # [reserve, class]; the last row is over all reserves
    visits: Records
    ships: Records


class Trail(NamedTuple):
    """Pheromone on arcs, as compressed sparse rows. Nodes are the deliveries and then the reserves."""

    offsets: Indices
    targets: Indices
    amounts: Numbers


class Workspace(NamedTuple):
    control: Records
    random: NDArray[np.uint64]
    removed: Indices  # The deliveries waiting to be placed; control.removed counts them.
    touched: Indices  # [ship]: the last step that changed it
    changed: NDArray[np.bool_]  # [ship]: whether it differs between the current solution and the trial
    offer: Records
    loading: Numbers  # [ship]: what the delivery being placed would cost on it, wherever it stops
    return_tabu: Indices  # [hash of delivery and ship]: the step until which the delivery may not go back there
    centre_tabu: Indices  # [delivery]: the step until which it may not be the centre of a ruin
    values: Numbers  # Scratch space for top()
    weights: Numbers  # Scratch space for an ant's odds and for sorting
    by_level: Numbers  # Scratch space for the units left out


class Colony(NamedTuple):
    """Everything that one run reads and writes. `scores` holds the start's and then the best's."""

    problem: Problem
    work: Workspace
    trail: Trail
    start: Indices  # Each ship as −1 − (reserve × classes + class) and then its deliveries
    current: LinkedSolution
    trial: LinkedSolution
    best: LinkedSolution
    scores: Records


def empty_solution(problem: Problem) -> LinkedSolution:
    deliveries, reserves, classes = len(problem.deliveries), len(problem.reserves), len(problem.classes)
    sent = (np.dtype((np.int64, (classes,))), reserves + 1)
    parts = ((FLEET, 2), (RESERVE_USE, len(problem.stocks)), sent, (VISIT, deliveries), (SHIP, deliveries + 1))
    memory = np.zeros(sum(kind.itemsize * count for kind, count in parts) // 8, np.uint64)
    views: list[Records] = []
    offset = 0
    for kind, count in parts:
        views.append(np.frombuffer(memory, kind, count, offset))
        offset += kind.itemsize * count
    return LinkedSolution(memory, *views)


def new_colony(problem: Problem, control: Records, trail: Trail, start: Indices, seed: int) -> Colony:
    deliveries, nodes = len(problem.deliveries), len(problem.deliveries) + len(problem.reserves)
    work = Workspace(
        control=control.copy(),
        random=np.array([seed], np.uint64),
        removed=np.zeros(deliveries, np.int64),
        touched=np.zeros(deliveries + 1, np.int64),
        changed=np.zeros(deliveries + 1, np.bool_),
        offer=np.zeros(1, OFFER),
        loading=np.full(deliveries + 1, FAR),
        return_tabu=np.zeros(TABU_SLOTS, np.int64),
        centre_tabu=np.zeros(deliveries, np.int64),
        values=np.zeros(nodes + problem.outside_surges.shape[1]),
        weights=np.zeros(nodes),
        by_level=np.zeros(MAX_LEVELS),
    )
    current, trial, best = (empty_solution(problem) for _ in range(3))
    return Colony(problem, work, trail, start, current, trial, best, np.zeros(2, SCORE))

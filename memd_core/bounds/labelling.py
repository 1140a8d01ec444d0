"""The compiled search for routes of least reduced cost, from one reserve and within one knapsack.

It covers every valid route and some invalid ones (ng-routes: a delivery may be visited again once the ship has left
its neighbourhood), so the least value that it reports never passes the true least.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from memd_core.bounds.knapsacks import Knapsack
from memd_core.bounds.one_class import OneClass
from memd_core.compiler import entry_point, inlined, kernel
from memd_core.limits import TOLERANCE
from memd_core.search.kernels.formulas import time_penalty
from memd_core.search.records import FAR, NONE, Indices, Numbers, Records

# A partial route. `bound` is its value plus the completion bound; `memory` has a bit for each neighbour now barred.
# `odd` has a bit for each subset row of which it has made an odd number of deliveries.
CUT_WORDS = 4
LABEL = np.dtype(
    [(name, "i8") for name in ("delivery", "parent", "memory")]
    + [(name, "f8") for name in ("value", "bound", "sailed", "unloaded")]
    + [("odd", "u8", (CUT_WORDS,))],
    align=True,
)
NEIGHBOURS_REMEMBERED = 14
_NEAR = 40
NEAR_ZERO = 1e-9


class Pricing(NamedTuple):
    problem: OneClass
    knapsack: Knapsack
    reserve: int
    ready: float
    soonest: Numbers  # [delivery]: a lower bound on the hour of its slowest arrival
    opening: float  # The reduced cost of a ship before it has any stop.
    prizes: Numbers  # [delivery]: its dual value less the cost of its goods
    cut_members: NDArray[np.uint64]  # [delivery, word]: the subset rows that it belongs to
    cut_memory: NDArray[np.uint64]  # The same for those whose count it leaves standing
    cut_penalties: Numbers  # [subset row]
    step_offsets: Indices  # [delivery]: where its `steps` begin
    steps: Records  # What the order cuts charge a delivery for its planned hour
    near_only: bool  # Ships go on only to neighbours, which is quick and proves nothing.
    spread: float  # A completion bound is cut off at this much above its least over time.
    hours_a_slice: float
    neighbour_rank: Indices  # [delivery, other]: where `other` is among the delivery's remembered neighbours, or NONE
    completion: Numbers  # [cells used, delivery, time slice]: a lower bound on the value after that stop
    arriving: Numbers  # The same with the stop's own value, for an arrival in this slice or the next
    best_arrival: Numbers  # [cells used, delivery]: the least of `arriving` over time
    labels: Records  # `beam` places for each number of cells used and each delivery
    beam: int
    counts: Indices  # [cells used × delivery]: the places in use
    ends: Indices  # [delivery]: the label of the best whole route that ends there, or NONE
    values: Numbers  # [delivery]: that route's reduced cost
    dropped: Numbers  # [delivery]: the least bound of the labels there that were dropped for lack of room


@inlined
def _may_precede(problem: OneClass, first: int, second: int) -> bool:
    rules, one, other = problem.rules[0], problem.deliveries[first], problem.deliveries[second]
    ordered = rules.ship_order or (rules.point_order and one.site == other.site)
    return first != second and not (ordered and other.level < one.level)


@inlined
def _order_penalty(pricing: Pricing, index: int, earliest: float, latest: float) -> float:
    """The least that the order cuts charge for a planned hour between these two."""
    penalty = 0.0
    for step in range(pricing.step_offsets[index], pricing.step_offsets[index + 1]):
        each = pricing.steps[step]
        penalty += each.if_before * (latest < each.before) + each.if_after * (earliest > each.after)
    return penalty


@kernel
def _note_arrivals(pricing: Pricing, used: int, index: int) -> None:
    """Time is the slowest arrival, known only to within its slice; each term takes the end that costs less."""
    rules, delivery = pricing.problem.rules[0], pricing.problem.deliveries[index]
    fastest_share = 1.0 if rules.unload_h > 0 or pricing.ready > 0 else (1 - rules.delay) / (1 + rules.delay)
    later = least = FAR
    for part in range(pricing.completion.shape[2] - 1, -1, -1):
        begins, ends = max(part * pricing.hours_a_slice, pricing.soonest[index]), (part + 1) * pricing.hours_a_slice
        penalty = max(
            0.0, rules.late * (begins - delivery.expected), rules.early * (delivery.expected - fastest_share * ends)
        )
        penalty += _order_penalty(pricing, index, begins / (1 + rules.delay) - TOLERANCE, ends + TOLERANCE)
        value = penalty - pricing.prizes[index] + pricing.completion[used, index, part]
        value = FAR if begins > delivery.deadline + 2 * TOLERANCE else value
        pricing.arriving[used, index, part], later = min(value, later), value
        least = min(least, value)
    pricing.best_arrival[used, index] = least


@entry_point
def bound_completions(pricing: Pricing, fills: Indices) -> None:
    """Dynamic programming from a full ship backwards, with repeated visits allowed. `fills` are cells used, falling."""
    problem, weights, cells = pricing.problem, pricing.knapsack.weights, pricing.knapsack.cells
    rules, slices = problem.rules[0], pricing.completion.shape[2]
    near = min(_NEAR if pricing.near_only else NEIGHBOURS_REMEMBERED, problem.near.shape[1])
    for used in fills:
        for index in range(len(weights)):
            delivery, bounds = problem.deliveries[index], pricing.completion[used, index]
            legs = problem.legs[delivery.site]
            bounds[:] = ceiling = legs[pricing.reserve].cost
            if pricing.prizes[index] <= -FAR:
                pricing.best_arrival[used, index] = FAR
                continue
            for turn in range(near + (0 if pricing.near_only else len(weights))):
                # Neighbours come first, so that the ceiling soon rules out most of the others.
                other = problem.near[index, turn] if turn < near else turn - near
                leg, now_used = legs[problem.deliveries[other].site], used + weights[other]
                if (
                    now_used <= cells
                    and leg.cost + pricing.best_arrival[now_used, other] < ceiling
                    and _may_precede(problem, index, other)
                ):
                    hours = leg.hours * (1 + rules.delay) + delivery.units * rules.unload_h
                    onward = pricing.arriving[now_used, other, int(min(hours / pricing.hours_a_slice, slices)) :]
                    cost = leg.cost
                    for part in range(len(onward)):
                        bounds[part] = min(bounds[part], cost + onward[part])
                    if len(onward):
                        ceiling = min(ceiling, leg.cost + min(onward[0], onward[len(onward) // 3]) + pricing.spread)
            for part in range(slices):
                bounds[part] = min(bounds[part], ceiling)
            _note_arrivals(pricing, used, index)


@inlined
def _memory_at(pricing: Pricing, parent: int, index: int) -> int:
    problem, memory = pricing.problem, 0
    for rank in range(min(NEIGHBOURS_REMEMBERED, problem.near.shape[1])):
        other = problem.near[index, rank]
        if not _may_precede(problem, index, other) or _is_barred(pricing, parent, other):
            memory |= 1 << rank
    return memory


@inlined
def _is_barred(pricing: Pricing, place: int, index: int) -> bool:
    if place == NONE:
        return False
    label = pricing.labels[place]
    rank = pricing.neighbour_rank[label.delivery, index]
    return rank != NONE and (label.memory >> rank) & 1 == 1


@inlined
def _dominates(pricing: Pricing, place: int, other: int, stops_left: int) -> bool:
    """An earlier ship is better only if it has saved enough to pay for being early at every stop to come."""
    rules, one, two = pricing.problem.rules[0], pricing.labels[place], pricing.labels[other]
    sailing, unloading = two.sailed - one.sailed, two.unloaded - one.unloaded
    earliness = rules.early * max(0.0, sailing * (1 - rules.delay) + unloading) * stops_left
    lead = two.value - one.value - earliness
    if lead < 0 or sailing * (1 + rules.delay) + unloading < 0 or one.memory & ~two.memory:
        return False
    for word in range(CUT_WORDS):
        lead -= _penalties(pricing, word, one.odd[word] & ~two.odd[word])
        if lead < 0:
            return False
    # At another hour, it may yet pay any order cut whose hour has not passed.
    hour, other_hour = one.sailed + one.unloaded, two.sailed + two.unloaded
    for step in range(len(pricing.steps) if stops_left and hour != other_hour else 0):
        each = pricing.steps[step]
        lead -= each.if_before * (hour < min(other_hour, each.before))
        lead -= each.if_after * (other_hour < min(hour, each.after + TOLERANCE))
        if lead < 0:
            return False
    return True


@inlined
def _penalties(pricing: Pricing, word: int, rows: np.uint64) -> float:
    total = 0.0
    while rows:
        total += pricing.cut_penalties[64 * word + np.int64(trailing_zeros(rows))]  # type: ignore[call-arg, unused-ignore]
        rows &= rows - np.uint64(1)
    return total


@kernel
def _store_label(pricing: Pricing, used: int) -> None:
    """Put the label in the last place into its bucket."""
    labels, new = pricing.labels, len(pricing.labels) - 1
    bucket = used * len(pricing.prizes) + labels[new].delivery
    first, stops_left = bucket * pricing.beam, pricing.knapsack.most_stops[pricing.knapsack.cells - used]
    place = worst = first
    while place < first + pricing.counts[bucket]:
        if _dominates(pricing, place, new, stops_left):
            return
        if _dominates(pricing, new, place, stops_left):
            pricing.counts[bucket] -= 1
            labels[place] = labels[first + pricing.counts[bucket]]
        else:
            worst = place if labels[place].bound > labels[worst].bound else worst
            place += 1
    if pricing.counts[bucket] < pricing.beam:
        labels[place] = labels[new]
        pricing.counts[bucket] += 1
        return
    index = labels[new].delivery
    pricing.dropped[index] = min(pricing.dropped[index], max(labels[worst].bound, labels[new].bound))
    if labels[new].bound < labels[worst].bound:
        labels[worst] = labels[new]


@inlined
def _is_crowded_out(pricing: Pricing, used: int, index: int, bound: float) -> bool:
    bucket = used * len(pricing.prizes) + index
    for place in range(bucket * pricing.beam, bucket * pricing.beam + pricing.counts[bucket]):
        if pricing.labels[place].bound > bound:
            return False
    return bool(pricing.counts[bucket] == pricing.beam)


@kernel
def _extend(pricing: Pricing, parent: int, used: int) -> None:
    """Try every next stop after a label, or every first stop."""
    problem, rules, new = pricing.problem, pricing.problem.rules[0], pricing.labels[len(pricing.labels) - 1]
    site, value, sailed, unloaded, last = pricing.reserve, pricing.opening, 0.0, pricing.ready, NONE
    if parent != NONE:
        label = pricing.labels[parent]
        last, site, value, sailed = label.delivery, problem.deliveries[label.delivery].site, label.value, label.sailed
        unloaded = label.unloaded + problem.deliveries[last].units * rules.unload_h
    near_only = pricing.near_only and parent != NONE
    for turn in range(min(_NEAR, problem.near.shape[1]) if near_only else len(pricing.prizes)):
        index = problem.near[last, turn] if near_only else turn
        delivery, now_used = problem.deliveries[index], used + pricing.knapsack.weights[index]
        leg = problem.legs[site, delivery.site]
        if now_used > pricing.knapsack.cells or value + leg.cost + pricing.best_arrival[now_used, index] >= 0:
            continue
        slowest = (sailed + leg.hours) * (1 + rules.delay) + unloaded
        if slowest > delivery.deadline + 2 * TOLERANCE:
            continue
        timing = time_penalty(rules, delivery, sailed + leg.hours, unloaded)
        planned = sailed + leg.hours + unloaded
        timing += _order_penalty(pricing, index, planned, planned)
        new.value = value + leg.cost + timing - pricing.prizes[index]
        new.bound = new.value + pricing.completion[now_used, index, int(slowest / pricing.hours_a_slice)]
        if (
            new.bound < -NEAR_ZERO
            and not _is_barred(pricing, parent, index)
            and (last == NONE or _may_precede(problem, last, index))
        ):
            for word in range(CUT_WORDS):
                odd = np.uint64(0) if parent == NONE else pricing.labels[parent].odd[word]
                odd &= pricing.cut_memory[index, word]
                penalty = _penalties(pricing, word, odd & pricing.cut_members[index, word])
                new.value, new.bound = new.value + penalty, new.bound + penalty
                new.odd[word] = odd ^ pricing.cut_members[index, word]
            if new.bound >= -NEAR_ZERO or (pricing.near_only and _is_crowded_out(pricing, now_used, index, new.bound)):
                continue
            new.delivery, new.parent, new.memory = index, parent, _memory_at(pricing, parent, index)
            new.sailed, new.unloaded = sailed + leg.hours, unloaded
            _store_label(pricing, now_used)


@entry_point
def extend_routes(pricing: Pricing, fills: Indices) -> None:
    """Note in `ends` and `values` the routes of negative reduced cost that use these numbers of cells, rising from 0.

    After all fills, each route has a delivery at which `values` or `dropped` is a lower bound on its reduced cost.
    """
    problem, deliveries = pricing.problem, len(pricing.prizes)
    for used in fills:
        if used == 0:
            _extend(pricing, NONE, used)
        for index in range(deliveries):
            bucket, home = used * deliveries + index, problem.legs[problem.deliveries[index].site, pricing.reserve].cost
            for place in range(bucket * pricing.beam, bucket * pricing.beam + pricing.counts[bucket]):
                value = pricing.labels[place].value + home
                if value < pricing.values[index]:
                    pricing.values[index], pricing.ends[index] = value, place
                _extend(pricing, place, used)

"""The model's formulas in compiled form. Property tests hold them equal to `memd_core.model`."""

from typing import Any

from memd_core.compiler import inlined, kernel
from memd_core.limits import TOLERANCE
from memd_core.search.records import FAR, Numbers


@inlined
def time_penalty(rules: Any, delivery: Any, sailed: float, unloaded: float) -> float:
    """P is convex, so the worse of the fastest and the slowest arrival is the larger of two lines."""
    lateness, spread = sailed + unloaded - delivery.expected, sailed * rules.delay
    return max(rules.early * (spread - lateness), rules.late * (lateness + spread))


@inlined
def _dissatisfaction(rules: Any, delivery: Any, hour: float) -> float:
    if abs(hour - delivery.expected) <= rules.on_time + TOLERANCE:
        return 0.0
    if not rules.linear or hour >= delivery.deadline:
        return 1.0
    if hour < delivery.expected:
        return (delivery.expected - hour) / delivery.expected
    return (hour - delivery.expected) / (delivery.deadline - delivery.expected)


@inlined
def loss_rate(rules: Any, delivery: Any, sailed: float, unloaded: float) -> float:
    """w: the satisfaction lost on each unit."""
    fastest = _dissatisfaction(rules, delivery, sailed * (1 - rules.delay) + unloaded)
    return rules.loss_weight * max(fastest, _dissatisfaction(rules, delivery, sailed * (1 + rules.delay) + unloaded))


@inlined
def charge(rules: Any, delivery: Any, sailed: float, unloaded: float) -> float:
    """What the hour of this stop costs whoever chooses the routes."""
    cost = time_penalty(rules, delivery, sailed, unloaded)
    if rules.joint:
        cost += loss_rate(rules, delivery, sailed, unloaded) * delivery.units
    return cost


@inlined
def overload(load: float, limit: float, slack: float) -> float:
    return load - limit if load > limit + slack else 0.0


@inlined
def added_load(holder: Any, delivery: Any, gamma: float) -> float:
    """How much the worst-case load of a ship or reserve grows with one more delivery."""
    part = gamma - int(gamma)
    whole_gain, part_gain = (
        max(0.0, delivery.surge - holder.last_full_surge),
        max(0.0, delivery.surge - holder.next_surge),
    )
    return delivery.units + (1 - part) * whole_gain + part * part_gain


@kernel
def top(values: Numbers, count: int, gamma: float) -> tuple[float, float, float]:
    """top() of the first values, which it reorders; then the ⌊Γ⌋-th largest of them, and the next."""
    whole = int(gamma)
    if whole < count:
        _partition(values, count, whole)
    total, last_full_surge = 0.0, FAR
    for index in range(min(whole, count)):
        total += values[index]
        last_full_surge = min(last_full_surge, values[index])
    next_surge = values[whole] if whole < count else 0.0
    return total + (gamma - whole) * next_surge, last_full_surge if whole <= count else 0.0, next_surge


@inlined
def _partition(values: Numbers, count: int, rank: int) -> None:
    """Hoare's selection: afterwards values[rank] has no smaller value before it and no larger one after."""
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right

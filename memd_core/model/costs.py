"""What a solution costs the authority (upper) and the rescue unit (lower), in the worst case."""

from collections.abc import Sequence

from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import Delivery
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.surge import top
from memd_core.model.timing import Arrival, arrivals_of, miles_of
from memd_core.plan import Costs
from memd_core.scenario import Penalty, Policy


def time_penalty(hour: float, delivery: Delivery, penalty: Penalty) -> float:
    """P(t), equation 1."""
    if hour < delivery.expected_h:
        return penalty.early_per_h * (delivery.expected_h - hour)
    return penalty.late_per_h * (hour - delivery.expected_h)


def dissatisfaction(hour: float, delivery: Delivery, policy: Policy) -> float:
    """φ(t): 0 on time, and up to 1 otherwise (2, 3, 27)."""
    expected, deadline = delivery.expected_h, delivery.deadline_h
    if abs(hour - expected) <= policy.on_time_h + TOLERANCE:
        return 0.0
    if policy.satisfaction == "step" or hour >= deadline:
        return 1.0
    if hour < expected:
        return (expected - hour) / expected
    return (hour - expected) / (deadline - expected)


def worst_total(rates: Sequence[tuple[float, Delivery]], gamma: float) -> float:
    """Σ rate·D + top(rate·D̂), for a rate per unit of each delivery."""
    nominal = sum(rate * delivery.units for rate, delivery in rates)
    return nominal + top((rate * delivery.surge for rate, delivery in rates), gamma)


def route_cost(instance: Instance, route: IndexedRoute) -> float:
    """One ship's part of `lower`. The goods are at nominal demand, since their top() does not split by route."""
    craft, penalty = instance.classes[route.ship_class], instance.scenario.penalty
    stops = sum(
        instance.unit_cost(route.reserve, arrival.delivery.level) * arrival.delivery.units
        + _worse_penalty(arrival, penalty)
        for arrival in arrivals_of(instance, route)
    )
    return craft.dispatch_cost + craft.cost_per_nm * miles_of(instance, route) + stops


def _worse_penalty(arrival: Arrival, penalty: Penalty) -> float:
    return max(time_penalty(hour, arrival.delivery, penalty) for hour in (arrival.fastest, arrival.slowest))


def costs_of(instance: Instance, solution: Solution) -> Costs:
    """Each delivery is charged at the worse of its fastest and slowest arrival."""
    scenario = instance.scenario
    policy, gamma = scenario.policy, scenario.uncertainty.gamma
    loss_rates = []
    unit_costs = []
    penalties = 0.0
    for route in solution.routes:
        for arrival in arrivals_of(instance, route):
            delivery, extremes = arrival.delivery, (arrival.fastest, arrival.slowest)
            unmet = max(dissatisfaction(hour, delivery, policy) for hour in extremes)
            loss_rates.append((policy.satisfaction_weight * unmet, delivery))
            unit_costs.append((instance.unit_cost(route.reserve, delivery.level), delivery))
            penalties += _worse_penalty(arrival, scenario.penalty)

    construction = sum(scenario.reserves[index].build_cost for index in sorted(solution.reserves))
    satisfaction_loss = worst_total(loss_rates, gamma)
    distribution = worst_total(unit_costs, gamma)
    dispatch = sailing = 0.0
    for index, craft in enumerate(instance.classes):
        routes = [route for route in solution.routes if route.ship_class == index]
        dispatch += craft.dispatch_cost * len(routes)
        sailing += craft.cost_per_nm * sum(miles_of(instance, route) for route in routes)
    upper = construction + satisfaction_loss  # (5, 66)
    lower = distribution + dispatch + sailing + penalties  # (9, 76)
    return Costs(
        construction=construction,
        satisfaction_loss=satisfaction_loss,
        upper=upper,
        distribution=distribution,
        dispatch=dispatch,
        sailing=sailing,
        time_penalty=penalties,
        lower=lower,
        total=upper + lower,
    )

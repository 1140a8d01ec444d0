"""Which of two plans each decision maker prefers."""

from memd_core.limits import TOLERANCE
from memd_core.plan import Costs
from memd_core.scenario import Policy


def follower_prefers(costs: Costs, other: Costs, policy: Policy) -> bool:
    """Between routes for the same reserves: least `lower`, then least `upper`; if joint, least `total`."""
    if policy.objective == "joint":
        return costs.total < other.total - TOLERANCE
    return _comes_first((costs.lower, costs.upper), (other.lower, other.upper))


def leader_prefers(costs: Costs, other: Costs, policy: Policy) -> bool:
    """Between the follower's answers to two sets: least `upper`, then `lower`; if joint, least `total`."""
    if policy.objective == "joint":
        return costs.total < other.total - TOLERANCE
    return _comes_first((costs.upper, costs.lower), (other.upper, other.lower))


def _comes_first(costs: tuple[float, float], other: tuple[float, float]) -> bool:
    if abs(costs[0] - other[0]) > TOLERANCE:
        return costs[0] < other[0]
    return costs[1] < other[1] - TOLERANCE

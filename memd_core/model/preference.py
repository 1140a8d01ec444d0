"""Which of two plans each decision maker prefers."""

from collections.abc import Sequence
from typing import NamedTuple

from memd_core.limits import slack
from memd_core.model.costs import costs_of
from memd_core.model.instance import Instance, Solution
from memd_core.model.shortfall import Unmet, unmet_of
from memd_core.plan import Costs
from memd_core.scenario import Policy


class Score(NamedTuple):
    """All that a plan is ranked by."""

    unmet: Unmet
    costs: Costs


def score_of(instance: Instance, solution: Solution) -> Score:
    return Score(unmet_of(instance, solution), costs_of(instance, solution))


def follower_prefers(score: Score, other: Score, policy: Policy) -> bool:
    """Between routes for the same reserves: least unmet, then `lower`, then `upper`; if joint, then `total`."""
    order = ("total",) if policy.objective == "joint" else ("lower", "upper")
    return comes_first(_figures(score, order), _figures(other, order))


def leader_prefers(score: Score, other: Score, policy: Policy) -> bool:
    """Between the follower's answers to two sets: least unmet, then `upper`, then `lower`; if joint, then `total`."""
    order = ("total",) if policy.objective == "joint" else ("upper", "lower")
    return comes_first(_figures(score, order), _figures(other, order))


def comes_first(figures: Sequence[float], others: Sequence[float]) -> bool:
    """Whether the first figure that differs is the smaller one."""
    for mine, theirs in zip(figures, others, strict=True):
        if abs(mine - theirs) > slack(min(abs(mine), abs(theirs))):
            return mine < theirs
    return False


def _figures(score: Score, costs: Sequence[str]) -> list[float]:
    return [*score.unmet, *(getattr(score.costs, name) for name in costs)]

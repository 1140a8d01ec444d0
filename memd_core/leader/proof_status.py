"""Whether the choice of ports is proved, and a sentence that says just how much is."""

import logging
from collections.abc import Callable

import numpy as np

from memd_core.language import joined
from memd_core.leader.covering import ReserveSets
from memd_core.leader.partial_covering import PartialCovering
from memd_core.leader.set_bounds import SetBounds
from memd_core.limits import slack
from memd_core.model.preference import Score, comes_first
from memd_core.model.shortfall import Unmet
from memd_core.plan import Plan
from memd_core.sentences import stored

PROOF_FAILED = stored("proof_failed")
_MOST_OTHER_SETS = 12


def after_failed_proof(plan: Plan, error: Exception) -> Plan:
    """A proof only adds to a plan, so a fault in it must not lose the plan."""
    logging.getLogger(__name__).error("A proof failed: %r", error)
    return plan.changed(notices=tuple(dict.fromkeys([*plan.notices, PROOF_FAILED])))


def is_least_unmet(sets: ReserveSets, unmet: Unmet) -> bool:
    """Whether it is proved that no plan leaves less unmet."""
    if not isinstance(sets, PartialCovering) or not comes_first(sets.least_unmet, unmet):
        return True
    # No set serves more than all the reserves together could.
    everyone = frozenset(np.flatnonzero(sets.usable).tolist())
    if comes_first(sets.least_unmet_of(everyone), unmet):
        sets.best_suppliers(everyone)
    return not comes_first(sets.least_unmet_of(everyone), unmet)


def ports_proof(
    sets: ReserveSets,
    bounds: SetBounds,
    chosen: frozenset[int],
    score: Score,
    may_list_more: Callable[[], bool] = lambda: False,
    routes_cost_more: Callable[[frozenset[int], float], bool] = lambda reserves, lower: False,
) -> tuple[bool, str]:
    """`routes_cost_more(other, lower)` says whether that set's `lower` is proved to be at least this much."""
    joint, costs = sets.instance.scenario.policy.objective == "joint", score.costs
    if comes_first(sets.least_unmet, score.unmet):
        return False, stored("ports_searched")
    # The follower's true optimum may lose more satisfaction than the routes at hand.
    ceiling = costs.total if joint else costs.construction + bounds.greatest_loss(score.unmet)
    margin = slack(ceiling)

    def rest_is_beaten() -> bool:
        return sets.exhausted or bounds.of_dearer_sets(sets.construction(sets.listed[-1])) > ceiling + margin

    while not (sets.listed or sets.exhausted) or (
        len(sets.listed) <= _MOST_OTHER_SETS and not rest_is_beaten() and may_list_more()
    ):
        sets.next_cheapest()
    complete = sets.exact and rest_is_beaten()
    close_sets = [other for other in sets.listed if other != chosen and bounds.of(other) <= ceiling + margin]

    def is_dearer(other: frozenset[int]) -> bool:
        if not joint:
            return routes_cost_more(other, costs.lower)
        return routes_cost_more(other, costs.total - sets.construction(other) - bounds.least_loss(other))

    dearer = complete and all(map(is_dearer, close_sets))
    if dearer and (joint or all(bounds.of(other) >= ceiling - margin for other in close_sets)):
        return True, stored("ports_proved")

    notes = []
    # The margin grows with the other costs, so it must not be used where construction is compared alone.
    least_equal = costs.construction - slack(costs.construction)
    if sets.exact and sets.listed and sets.construction(sets.listed[0]) >= least_equal:
        notes.append(stored("cheapest_serving_as_much") if any(score.unmet) else stored("cheapest_to_build"))
    if not complete:
        return False, joined(*notes, stored("other_sets_searched"))
    if dearer and all(sets.construction(other) >= least_equal for other in close_sets):
        one = stored("one_close_set_costs_more")
        many = stored("close_sets_cost_more", sets=len(close_sets))
    else:
        one = stored("one_close_set")
        many = stored("close_sets", sets=len(close_sets))
    return False, joined(*notes, one if len(close_sets) == 1 else many)

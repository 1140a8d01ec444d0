"""Whether the choice of ports is proved, and a sentence that says just how much is."""

from collections.abc import Callable

from memd_core.leader.covering import ReserveSets
from memd_core.leader.floors import Floors
from memd_core.limits import TOLERANCE
from memd_core.plan import Costs

_MOST_RIVALS = 12


def ports_standing(
    sets: ReserveSets,
    floors: Floors,
    chosen: frozenset[int],
    costs: Costs,
    may_list_more: Callable[[], bool] = lambda: False,
    routes_cost_more: Callable[[frozenset[int], float], bool] = lambda reserves, lower: False,
) -> tuple[bool, str]:
    """`routes_cost_more(rival, lower)` says whether the rival's `lower` is proved to be at least this much."""
    joint = sets.instance.scenario.policy.objective == "joint"
    # The follower's true optimum may lose more satisfaction than the routes at hand.
    ceiling = costs.total if joint else costs.construction + floors.greatest_loss

    def rest_is_beaten() -> bool:
        return sets.exhausted or floors.of_dearer_sets(sets.construction(sets.listed[-1])) > ceiling + TOLERANCE

    while not (sets.listed or sets.exhausted) or (
        len(sets.listed) <= _MOST_RIVALS and not rest_is_beaten() and may_list_more()
    ):
        sets.next_cheapest()
    complete = sets.exact and rest_is_beaten()
    rivals = [rival for rival in sets.listed if rival != chosen and floors.of(rival) <= ceiling + TOLERANCE]

    def is_dearer(rival: frozenset[int]) -> bool:
        if not joint:
            return routes_cost_more(rival, costs.lower)
        return routes_cost_more(rival, costs.total - sets.construction(rival) - floors.least_loss(rival))

    dearer = complete and all(map(is_dearer, rivals))
    if dearer and (joint or all(floors.of(rival) >= ceiling - TOLERANCE for rival in rivals)):
        return True, "The choice of ports is proved: no other set can do better."

    cheapest = sets.exact and costs.construction <= sets.construction(sets.listed[0]) + TOLERANCE
    note = "Proved: no workable set of ports is cheaper to build. " if cheapest else ""
    if not complete:
        return False, f"{note}Other sets were compared by search, so the choice among them is not proved."
    others = "One other set comes" if len(rivals) == 1 else f"{len(rivals)} other sets come"
    if dearer:
        return False, (
            f"{note}{others} close, with routes that are proved to cost more; it is not proved that "
            "they could not lose less satisfaction."
        )
    return False, f"{note}{others} close; the choice between them rests on search and is not proved."

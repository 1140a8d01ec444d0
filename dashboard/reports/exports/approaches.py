"""The river approaches that a plan's ships sail."""

from collections.abc import Iterable

from dashboard.reports import summary
from geodata.sea.approaches import Approach, approaches_of
from memd_core.plan import Plan, Route


def approaches_sailed(plan: Plan, routes: Iterable[Route] | None = None) -> dict[str, Approach]:
    """By reserve id, for these routes or else all the plan's."""
    sending = {route.reserve for route in (plan.routes if routes is None else routes)}
    return {reserve: each for reserve, each in approaches_of(plan.scenario).items() if reserve in sending}


def estimate_sentence(plan: Plan, routes: Iterable[Route] | None = None) -> str:
    """Names the reserves whose miles and times rest on an estimate. Empty if there are none."""
    estimated = [reserve for reserve, each in approaches_sailed(plan, routes).items() if not each.given]
    names = summary.listed(summary.reserve_names(plan.scenario, estimated), most=4)
    if len(estimated) > 1:
        return f"Miles and times from {names} include estimates of their approaches to open water."
    return f"Miles and times from {names} include an estimate of its approach to open water." if estimated else ""

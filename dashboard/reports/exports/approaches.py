"""The river approaches that a plan's ships sail."""

from collections.abc import Iterable, Mapping

from dashboard.reports import summary
from geodata.sea.approaches import Approach, approaches_of
from memd_core.language import trn
from memd_core.plan import Plan, Route


def approaches_sailed(plan: Plan, routes: Iterable[Route] | None = None) -> dict[str, Approach]:
    """By reserve id, for these routes or else all the plan's."""
    approaches = approaches_of(plan.scenario)
    sending = {route.reserve for route in (plan.routes if routes is None else routes) if sails(route, approaches, plan)}
    return {reserve: each for reserve, each in approaches.items() if reserve in sending}


def sails(route: Route, approaches: Mapping[str, Approach], plan: Plan) -> bool:
    """Whether the route sails one of these approaches. A flight does not."""
    return route.reserve in approaches and not summary.class_of(route, plan.scenario).flies


def estimate_sentence(plan: Plan, routes: Iterable[Route] | None = None) -> str:
    """Names the reserves whose miles and times rest on an estimate. Empty if there are none."""
    estimated = [reserve for reserve, each in approaches_sailed(plan, routes).items() if not each.given]
    if not estimated:
        return ""
    return trn(
        "Miles and times from {ports} include an estimate of its approach to open water.",
        "Miles and times from {ports} include estimates of their approaches to open water.",
        len(estimated),
        ports=summary.listed(summary.reserve_names(plan.scenario, estimated), most=4),
    )

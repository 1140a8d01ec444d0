"""Sentences that several kinds of file share."""

from collections.abc import Sequence

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports.approaches import estimate_sentence
from geodata.coast.land import COASTLINE_CREDIT
from geodata.places import PLACES_CREDIT
from memd_core.plan import Plan, Route
from memd_core.scenario import Scenario
from memd_core.version import VERSION

NOT_FOR_NAVIGATION = "For planning, not navigation."

_DRAWN_OVER_LAND = {
    "sea": "",
    "great_circle": "Legs are great circles and may cross land. ",
    "matrix": "Miles come from the scenario's table; legs are drawn direct and may cross land. ",
}


def units(amount: float) -> str:
    figure = summary.number(amount, 2 if amount >= 0.01 else 6)
    return f"{figure} {'unit' if figure == '1' else 'units'}"


def caveat(plan: Plan) -> str:
    """What a reader of only a part of the plan must still know; usually nothing."""
    return f"{summary.unserved_sentence(plan)} {stopped_sentence(plan)}".strip()


def stopped_sentence(plan: Plan) -> str:
    return "The search was stopped early: this is the best plan found so far." if plan.search.stopped else ""


def verdict(plan: Plan) -> str:
    return f"{summary.answer(plan)} {stopped_sentence(plan)}".rstrip()


def worst_case_sentence(scenario: Scenario) -> str:
    """What the worst case is. Empty if there is no what-if."""
    uncertainty = scenario.uncertainty
    delay, surge = summary.percent(uncertainty.time_ratio), summary.percent(uncertainty.demand_ratio)
    count = summary.number(uncertainty.gamma)
    if summary.has_delay(scenario) and summary.has_surge(scenario):
        return (
            f"In the worst case, every leg takes {delay} longer and up to {count} of the deliveries need {surge} more."
        )
    if summary.has_surge(scenario):
        return f"In the worst case, up to {count} of the deliveries need {surge} more."
    return f"In the worst case, every leg takes {delay} longer." if summary.has_delay(scenario) else ""


def weight_sentence(plan: Plan) -> str:
    """How much of the points' weight is served in full. Empty if they all weigh 1."""
    points = [point for point in plan.scenario.points if point.units]
    if all(point.weight == 1 for point in points):
        return ""
    short = {each.point for each in plan.unserved}
    served = summary.number(sum(point.weight for point in points if point.id not in short))
    total = summary.number(sum(point.weight for point in points))
    return f"By weight, the points that are served in full stand for {served} of {total} accidents."


def map_notes(plan: Plan, routes: Sequence[Route]) -> list[str]:
    """The small print of a map that stands alone."""
    assumed = [assumption_sentence(plan.scenario), estimate_sentence(plan, routes), weight_sentence(plan)]
    return [f"{summary.settings_caption(plan.scenario)}.", " ".join(filter(None, assumed))]


def map_credit(plan: Plan) -> str:
    lines = _DRAWN_OVER_LAND[plan.scenario.distance.mode]
    return f"{lines}{NOT_FOR_NAVIGATION} {COASTLINE_CREDIT.rstrip('.')}. {PLACES_CREDIT}. Made with memd {VERSION}."

"""Sentences that several kinds of file share."""

from dashboard import summary
from memd_core.plan import Plan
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
    """What a reader must know before taking the plan as the answer; usually nothing."""
    return "The search was stopped early: this is the best plan found so far." if plan.search.stopped else ""


def verdict(plan: Plan) -> str:
    return f"{summary.answer(plan)} {caveat(plan)}".rstrip()


def map_credit(plan: Plan, coastline_credit: str) -> str:
    lines = _DRAWN_OVER_LAND[plan.scenario.distance.mode]
    return f"{lines}{NOT_FOR_NAVIGATION} {coastline_credit.rstrip('.')}. Made with memd {VERSION}."

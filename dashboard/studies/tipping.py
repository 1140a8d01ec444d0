"""Tipping points in words, and the staircase of the cheapest ports."""

import math

from dashboard.studies import wording
from dashboard.studies.chart import Axis, Chart, Mark, Panel, Series, Study, Table
from dashboard.summary import money
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.tipping import PortsLimit, Staircase, ports_limit, routes_limit

KEY, TITLE = "tipping", "Tipping points"

_CAUSES = {
    "reach": "{point} is the first to fall out of reach",
    "second port": "beyond that, {point} is within reach of only one of them",
    "sharing": "beyond that, one of them loses {point} and the points can no longer be shared out",
}


def ports_sentence(plan: Plan) -> str:
    """How much delay the plan's ports bear if the ships are re-routed. Empty if it opens none."""
    scenario = plan.scenario
    limit = ports_limit(Instance(scenario, travel_for(scenario)), plan.open_reserves) if plan.routes else None
    if limit is None:
        return ""
    names = wording.ports(scenario, limit.reserves)
    if math.isinf(limit.delay):
        return f"No sailing delay puts a point out of reach of {names}."
    cause = _CAUSES[limit.cause].format(point=wording.point_named(scenario, limit.point))
    bound = "up to" if limit.exact else "at most"
    return f"With ships re-routed, {names} can bear a sailing delay of {bound} {wording.delay(limit.delay)}; {cause}."


def routes_sentence(plan: Plan) -> str:
    """How much delay the plan's own routes bear. Empty if it has none."""
    if not plan.routes:
        return ""
    limit = routes_limit(plan, travel_for(plan.scenario))
    if limit.point is None:
        return "No sailing delay can make these routes late."
    return (
        f"These routes, unchanged, bear a delay of up to {wording.delay(limit.delay)}; beyond that, ship "
        f"{limit.ship} is late at {wording.point_named(plan.scenario, limit.point)}."
    )


def staircase_study(scenario: Scenario, staircase: Staircase) -> Study:
    steps = staircase.steps
    starts = [0.0, *(step.delay for step in steps)]
    panel = Panel(
        Axis("Sailing delay δ", "%"), Axis("Least cost of building", scenario.currency), *_drawing(scenario, staircase)
    )
    headers = ("Ports", f"Building ({scenario.currency})", "From delay (%)", "Up to delay (%)", "Binds at", "Figure")
    rows = tuple(
        (
            wording.ports(scenario, step.reserves, None),
            step.construction,
            100 * start,
            None if math.isinf(step.delay) else 100 * step.delay,
            step.point and wording.point_named(scenario, step.point),
            "exact" if step.exact else "at most",
        )
        for start, step in zip(starts, steps, strict=False)
    )
    title = "The cheapest ports as the sailing delay grows"
    chart = Chart(title, _reading(scenario, staircase), (panel,), Table(headers, rows))
    return Study(KEY, TITLE, scenario, (chart,), complete=staircase.complete)


def _drawing(scenario: Scenario, staircase: Staircase) -> tuple[tuple[Series, ...], tuple[Mark, ...]]:
    steps = staircase.steps
    if not steps:
        return (), ()
    # A delay cannot be set above 100%, so the steps far beyond it are left to the table.
    first = steps[0].delay if math.isfinite(steps[0].delay) else 0.0
    end = 100 * min(steps[-1].delay, max(1.0, 1.25 * first))
    starts = [0.0, *(100 * step.delay for step in steps[:-1] if 100 * step.delay < end)]
    shown = [*steps[: len(starts)], steps[len(starts) - 1]]
    series = Series(
        "Least cost of building",
        (*starts, end),
        tuple(step.construction for step in shown),
        "steps",
        notes=tuple(f"{wording.ports(scenario, step.reserves)}: {_bears(step)}" for step in shown),
    )
    marks = [
        Mark(start, wording.ports_in_short(scenario, step.reserves), "ports")
        for start, step in zip(starts, steps, strict=False)
    ]
    if staircase.complete and staircase.exact and end == 100 * steps[-1].delay:
        marks.append(Mark(end, "no plan beyond", "no plan"))
    if now := scenario.uncertainty.time_ratio:
        marks.append(Mark(100 * now, "now", "now"))
    return (series,), wording.spaced(marks, end / 2)


def _bears(step: PortsLimit) -> str:
    if math.isinf(step.delay):
        return "at any delay"
    return f"up to a delay of {'' if step.exact else 'at most '}{wording.delay(step.delay)}"


def _reading(scenario: Scenario, staircase: Staircase) -> str:
    steps = staircase.steps
    if not steps:
        if not staircase.complete:
            return "No step has been settled yet."
        return f"No set of ports {'is' if staircase.exact else 'was found'} workable, even with no delay."
    now = next((index for index, step in enumerate(steps) if step.delay >= scenario.uncertainty.time_ratio), None)
    step, *later = steps[-1 if now is None else now :]
    names, cost = wording.ports(scenario, step.reserves), money(step.construction, scenario.currency)
    text = f"The cheapest choice is {names} ({cost}) {_bears(step)}"
    if step.point is not None:
        text += f", where {wording.point_named(scenario, step.point)} binds"
    if later:
        names, more = wording.ports(scenario, later[0].reserves), later[0].construction - step.construction
        return f"{text}; then {names}, for {money(more, scenario.currency)} more, {_bears(later[0])}."
    return f"{text}; no set of ports bears more." if staircase.complete and staircase.exact else f"{text}."

"""Tipping points in words, and the staircase of the cheapest ports."""

import math

from dashboard.reports.studies import wording
from dashboard.reports.studies.chart import Axis, Bars, Chart, Row, Study, Table
from dashboard.reports.summary import money
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.tipping import PortsLimit, Staircase, ports_limit, routes_limit

KEY, TITLE = "tipping", "Tipping points"

_CAUSES = {
    "reach": "Beyond that, {point} is the first to fall out of reach.",
    "second port": "Beyond that, {point} is within reach of only one of them.",
    "sharing": "Beyond that, one of them loses {point} and the points can no longer be shared out.",
}
_MOST_STEPS_SHOWN = 16


def ports_sentence(plan: Plan) -> str:
    """How much delay the plan's ports bear if the ships are re-routed. Empty if it sends none."""
    scenario = plan.scenario
    limit = ports_limit(Instance(scenario, travel_for(scenario)), plan.open_reserves, plan) if plan.routes else None
    if limit is None:
        return ""
    names = wording.ports(scenario, limit.reserves)
    if math.isinf(limit.delay):
        return f"No sailing delay puts a point that is served out of reach of {names}."
    borne = (
        f"With ships re-routed, {names} can make the same deliveries at a sailing delay of {_borne(limit)}."
        if plan.unserved
        else f"With ships re-routed, {names} can bear a sailing delay of {_borne(limit)}."
    )
    return f"{borne} {_CAUSES[limit.cause].format(point=wording.point_named(scenario, limit.point))}"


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


def staircase_study(scenario: Scenario, staircase: Staircase, today: Plan | None = None) -> Study:
    steps = staircase.steps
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
        for start, step in zip([0.0, *(step.delay for step in steps)], steps, strict=False)
    )
    chart = Chart(
        "The cheapest ports to build as the sailing delay grows",
        _reading(scenario, staircase),
        (_bars(scenario, staircase, today),),
        Table(headers, rows),
        _note(scenario, staircase, today),
    )
    return Study(KEY, TITLE, scenario, (chart,), complete=staircase.complete)


def _bars(scenario: Scenario, staircase: Staircase, today: Plan | None) -> Bars:
    steps, now = staircase.steps, _step_now(scenario, staircase)
    built = wording.costs_of(today).construction if today else 0.0
    # A delay cannot be set above 100%, so the steps that begin beyond it are left to the table.
    shown = steps[: min(_MOST_STEPS_SHOWN, 1 + sum(step.delay < 1 for step in steps))]
    rows = [
        Row(
            (
                _borne(step),
                wording.ports_after(scenario, step.reserves, steps[index - 1].reserves if index else None),
                "" if step.point is None else wording.point_named(scenario, step.point),
            ),
            (step.construction - built,),
            wording.signed_with_share(built, step.construction) if today else money(step.construction),
            (wording.ports(scenario, step.reserves, 12), money(step.construction, scenario.currency)),
            bold=(1,),
            ruled=True,
            today=index == now,
        )
        for index, step in enumerate(shown)
    ]
    if steps and shown == steps and staircase.complete and steps[-1].delay < 1:
        rows.append(Row(("any longer", "", ""), figure=_beyond(scenario, staircase), ruled=True, warning=True))
    axis = Axis("Extra building cost over today's plan" if today else "Building cost", scenario.currency)
    span = wording.LEAST_SHARE_OF_COST * built
    return Bars(("Sailing delay", "Ports", "Limited by"), axis, (wording.PARTIES["upper"],), tuple(rows), span)


def _beyond(scenario: Scenario, staircase: Staircase) -> str:
    if not staircase.proved:
        return "no ports were found"
    return "some delivery is lost" if scenario.policy.serves_most else "no plan is possible"


def _borne(step: PortsLimit) -> str:
    if math.isinf(step.delay):
        return "any delay"
    return f"up to {wording.delay(step.delay)}" if step.exact else f"at most {wording.delay(step.delay, at_most=True)}"


def _step_now(scenario: Scenario, staircase: Staircase) -> int | None:
    delay = scenario.uncertainty.time_ratio
    return next((index for index, step in enumerate(staircase.steps) if step.delay >= delay), None)


def _reading(scenario: Scenario, staircase: Staircase) -> str:
    steps, now = staircase.steps, _step_now(scenario, staircase)
    if not steps:
        if not staircase.complete:
            return "No step has been settled yet."
        if staircase.proved:
            return "No set of ports that the scenario allows is workable, even with no delay."
        return "No workable set of ports was found, even with no delay."
    step, *later = steps[-1 if now is None else now :]
    names, cost = wording.ports(scenario, step.reserves), money(step.construction, scenario.currency)
    if not staircase.proved:
        first = f"The cheapest choice found is {names} ({cost}), which bears {_borne(step)}."
    elif step.exact:
        first = f"The cheapest choice to build is {names} ({cost}), which bears {_borne(step)}."
    else:
        first = f"Nothing cheaper to build than {names} ({cost}) could do, and that bears {_borne(step)}."
    if later:
        names = wording.ports(scenario, later[0].reserves)
        more = money(later[0].construction - step.construction, scenario.currency)
        return f"{first} Next comes {names}, for {more} more, which bears {_borne(later[0])}."
    if not (staircase.complete and staircase.proved) or math.isinf(step.delay):
        return first
    if now is None:
        return f"{first} Today's delay is longer, and no set of ports that the scenario allows bears it."
    return f"{first} No set of ports that the scenario allows bears more."


def _note(scenario: Scenario, staircase: Staircase, today: Plan | None) -> str:
    budget, meaning = scenario.policy.build_budget, ""
    if scenario.policy.serves_most and today is None:
        meaning = "To bear a delay is to make every delivery that some port reaches today."
    elif today is not None and today.unserved:
        meaning = (
            "To bear a delay is to make every delivery that today's plan makes. What it leaves out is not counted."
        )
    return wording.sentences(
        meaning,
        "" if budget is None else f"Only ports within the building budget of {money(budget, scenario.currency)} count.",
        "“At most” is a ceiling: stock, ships or detours may make the true figure smaller."
        * any(not step.exact for step in staircase.steps),
        "The shaded row holds today's delay." * (_step_now(scenario, staircase) is not None),
    )

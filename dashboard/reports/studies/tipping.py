"""Tipping points in words, and the staircase of the cheapest ports."""

import math
from dataclasses import replace
from typing import NamedTuple

from dashboard.reports import palette
from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import BarRow, Bars, Chart, Part
from dashboard.reports.summary import money, number, paragraph
from dashboard.reports.table import Table
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import setting_value
from memd_core.studies.paper import DELAY, READY
from memd_core.studies.tipping import PortsLimit, RoutesLimit, Staircase

_CAUSES = {
    "reach": marked("Beyond that, {point} is the first to fall out of reach."),
    "second port": marked("Beyond that, {point} is within reach of only one of them."),
    "sharing": marked(
        "Beyond that, one of them, or one class, loses {point} and the points can no longer be shared out."
    ),
}
_MOST_STEPS_SHOWN = 16


class _Words(NamedTuple):
    """What is said differently of each setting. People see it times `scale`, and it cannot be set above `greatest`."""

    scale: int
    greatest: float
    title: str
    columns: tuple[str, str, str]
    unlimited: str
    none_possible: str
    none_found: str
    beyond_today: str
    shaded: str


_WORDS = {
    DELAY: _Words(
        100,
        1.0,
        marked("The cheapest ports to build as the sailing delay grows"),
        (marked("Sailing delay"), marked("From delay (%)"), marked("Up to delay (%)")),
        marked("any delay"),
        marked("No set of ports that the scenario allows is workable, even with no delay."),
        marked("No workable set of ports was found, even with no delay."),
        marked("Today's delay is longer, and no set of ports that the scenario allows bears it."),
        marked("The shaded row holds today's delay."),
    ),
    READY: _Words(
        1,
        math.inf,
        marked("The cheapest ports to build as getting under way takes longer"),
        (marked("Time to get under way"), marked("From time (h)"), marked("Up to time (h)")),
        marked("any time"),
        marked("No set of ports that the scenario allows is workable, even if ships leave at once."),
        marked("No workable set of ports was found, even if ships leave at once."),
        marked("Today's time is longer, and no set of ports that the scenario allows bears it."),
        marked("The shaded row holds today's time."),
    ),
}


def ports_sentence(plan: Plan, limit: PortsLimit | None) -> str:
    """How much delay the plan's ports bear with new routes."""
    scenario = plan.scenario
    if limit is None:
        return ""
    names = phrases.ports(scenario, limit.reserves)
    if math.isinf(limit.bears):
        if not limit.exact:
            return ""
        return tr("No sailing delay puts a point that is served out of reach of {ports}.", ports=names)
    values = {"ports": names, "limit": _borne(limit, DELAY)}
    borne = (
        tr("With new routes, {ports} can make the same deliveries at a sailing delay of {limit}.", **values)
        if plan.unserved
        else tr("With new routes, {ports} can bear a sailing delay of {limit}.", **values)
    )
    return paragraph([borne, tr(_CAUSES[limit.cause], point=phrases.point_named(scenario, limit.point))])


def routes_sentence(plan: Plan, limit: RoutesLimit) -> str:
    """How much delay the plan's own routes bear."""
    if limit.ship is None:
        return tr("No sailing delay can make these routes late.")
    return tr(
        "These routes, unchanged, bear a delay of up to {delay}; beyond that, {craft} is late at {point}.",
        delay=phrases.delay(limit.delay),
        craft=phrases.route_named(plan, limit.ship),
        point=phrases.point_named(plan.scenario, limit.point),
    )


def staircase_chart(scenario: Scenario, staircase: Staircase, today: Plan | None) -> Chart:
    steps = staircase.steps
    words = _WORDS[staircase.setting]
    building = phrases.money_axis(tr("Building cost"), scenario).title
    headers = (tr("Ports"), building, *map(tr, words.columns[1:]), tr("Limited by"), tr("Proof"))
    rows = tuple(
        (
            phrases.ports(scenario, step.reserves, None),
            step.construction,
            words.scale * start,
            None if math.isinf(step.bears) else words.scale * step.bears,
            step.point and phrases.point_named(scenario, step.point),
            tr("exact") if step.exact else tr("at most") if _has_plan(step, today) else tr("no plan is known"),
        )
        for start, step in zip([0.0, *(step.bears for step in steps)], steps, strict=False)
    )
    bars = _bars(scenario, staircase, today)
    note = _note(scenario, staircase, today)
    reading = _reading(scenario, staircase, today)
    return Chart(tr(words.title), reading, (bars,), Table(headers, rows), note, tr("Tipping points"))


def _reading(scenario: Scenario, staircase: Staircase, today: Plan | None) -> str:
    """Today's step and the next."""
    steps = staircase.steps
    now = _step_now(scenario, staircase)
    words = _WORDS[staircase.setting]
    if not steps:
        if not staircase.complete:
            return tr("No step has been settled yet.")
        return tr(words.none_possible if staircase.proved else words.none_found)
    step, *later = steps[-1 if now is None else now :]

    def about(each: PortsLimit, cost: float) -> dict[str, str]:
        names = phrases.ports(scenario, each.reserves)
        limit = _borne(each, staircase.setting)
        return {"ports": names, "cost": money(cost, scenario.currency), "limit": limit}

    values = about(step, step.construction)
    if not staircase.proved:
        first = tr("The cheapest choice found is {ports} ({cost}), which bears {limit}.", **values)
    elif step.exact:
        first = tr("The cheapest choice to build is {ports} ({cost}), which bears {limit}.", **values)
    else:
        first = tr("Nothing cheaper to build than {ports} ({cost}) could do, and that bears {limit}.", **values)
    if not _has_plan(step, today):
        first = paragraph([first, tr("It is not proved that these ports have a plan.")])
    if later:
        values = about(later[0], later[0].construction - step.construction)
        if _has_plan(later[0], today):
            return paragraph([first, tr("Next comes {ports}, for {cost} more, which bears {limit}.", **values)])
        return paragraph(
            [first, tr("Next may come {ports}, for {cost} more, but no plan is known for them.", **values)]
        )
    if not (staircase.complete and staircase.proved) or math.isinf(step.bears):
        return first
    last = tr(words.beyond_today) if now is None else tr("No set of ports that the scenario allows bears more.")
    return paragraph([first, last])


def _bars(scenario: Scenario, staircase: Staircase, today: Plan | None) -> Bars:
    steps = staircase.steps
    now = _step_now(scenario, staircase)
    words = _WORDS[staircase.setting]
    built = phrases.costs_of(today).construction if today else 0.0
    # The steps that begin beyond what can be set are left to the table.
    shown = steps[: min(_MOST_STEPS_SHOWN, 1 + sum(step.bears < words.greatest for step in steps))]
    rows = []
    for index, step in enumerate(shown):
        ports = phrases.ports_after(scenario, step.reserves, steps[index - 1].reserves if index else None)
        limited_by = "" if step.point is None else phrases.point_named(scenario, step.point)
        extra = step.construction - built
        figure = phrases.signed_with_share(built, step.construction) if today else money(step.construction)
        hover = (phrases.ports(scenario, step.reserves, 12), money(step.construction, scenario.currency))
        row = BarRow((_borne(step, staircase.setting), ports, limited_by), hover=hover, ruled=True, today=index == now)
        if _has_plan(step, today):
            rows.append(replace(row, amounts=(extra,), figure=figure, bold=(1,)))
        elif extra > 0:
            rows.append(replace(row, amounts=(0.0, extra), figure=tr("{cost} if a plan exists", cost=figure)))
        else:  # A saving that may not exist is not drawn.
            rows.append(replace(row, figure=tr("no plan is known"), warning=True))
    if steps and shown == steps and staircase.complete and steps[-1].bears < words.greatest:
        rows.append(BarRow((tr("any longer"), "", ""), figure=_beyond(scenario, staircase), ruled=True, warning=True))
    axis = phrases.money_axis(tr("Extra building cost over today's plan") if today else tr("Building cost"), scenario)
    headers = (tr(words.columns[0]), tr("Ports"), tr("Limited by"))
    unproved = [Part(tr("Not proved"), palette.GRID)] if any(row.amounts[1:] for row in rows) else []
    return Bars(headers, axis, (*phrases.parties("upper"), *unproved), tuple(rows), phrases.LEAST_SHARE_OF_COST * built)


def _has_plan(step: PortsLimit, today: Plan | None) -> bool:
    """Covering alone proves only that no cheaper ports would do."""
    return step.exact or (today is not None and step.reserves == today.open_reserves)


def _beyond(scenario: Scenario, staircase: Staircase) -> str:
    if not staircase.proved:
        return tr("no ports were found")
    return tr("some delivery is lost") if scenario.policy.serves_most else tr("no plan is possible")


def _borne(step: PortsLimit, setting: str) -> str:
    if math.isinf(step.bears):
        return tr(_WORDS[setting].unlimited) if step.exact else tr("an unknown amount")
    if setting == DELAY:
        limit = phrases.delay(step.bears, at_most=not step.exact)
    else:
        limit = f"{number(phrases.rounded_limit(step.bears, 100, at_most=not step.exact))} {tr('h')}"
    return tr("up to {limit}", limit=limit) if step.exact else tr("at most {limit}", limit=limit)


def _step_now(scenario: Scenario, staircase: Staircase) -> int | None:
    now = setting_value(scenario, staircase.setting)
    return next((index for index, step in enumerate(staircase.steps) if step.bears >= now), None)


def _note(scenario: Scenario, staircase: Staircase, today: Plan | None) -> str:
    said = []
    if scenario.policy.serves_most and today is None:
        said.append(tr("Ports must make every delivery that some port reaches today."))
    elif today is not None and today.unserved:
        said.append(tr("Ports must make every delivery that today's plan makes. What it leaves out is not counted."))
    if scenario.policy.build_budget is not None:
        budget = money(scenario.policy.build_budget, scenario.currency)
        said.append(tr("Only ports within the building budget of {budget} count.", budget=budget))
    if not all(step.exact for step in staircase.steps):
        said.append(tr("“At most” is a ceiling: stock, craft or detours may make the true figure smaller."))
    if _step_now(scenario, staircase) is not None:
        said.append(tr(_WORDS[staircase.setting].shaded))
    return paragraph(said)

"""The answer in a sentence, and the row of figures under it."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard import summary
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from memd_core.plan import Plan

_WAITING = {
    summary.STAGE_LABELS["compiling"]: "This first start compiles the solver, which takes up to a minute. "
    "Later starts are quick.",
    summary.STAGE_LABELS["charting"]: "Sea routes are charted once for each region, and then kept.",
}


class _Figure(NamedTuple):
    name: str
    unit: str
    read: Callable[[Plan], float]
    show: Callable[[float], str]


def answer_html(state: PageState) -> str:
    plan, scenario = state.plan, state.scenario
    tone, flag = "", ""
    if not scenario.sites:
        lead, rest = "This case is empty.", "Zoom in on your waters, then use Add port and Add point on the map."
    elif state.failure and not state.plan_is_current:
        tone, lead, rest = "bad", "These inputs could not be solved.", "The reason is beside the map."
    elif plan is None and state.job is None:
        tone, lead, rest = "warning", "No plan yet.", "The search was stopped before it found one."
    elif plan is None:
        lead, rest = "Working out the first plan…", _waiting(state)
    else:
        lead, rest = summary.answer_parts(plan)
        if not state.plan_is_current:
            tone, flag = "outdated", '<span class="flag">Out of date</span>'
        elif not plan.found:
            tone = "bad" if plan.status == "infeasible" else "warning"
    return f'<p class="answer {tone}" role="status"><strong>{in_html(lead)}{flag}</strong> {in_html(rest)}</p>'


def figures_html(state: PageState) -> str:
    """Each figure with its change from the plan for the inputs before these."""
    plan = state.plan if state.plan is not None and state.plan.found else None
    currency = (plan or state).scenario.currency
    previous = state.previous_plan if state.plan_is_current else None
    figures = (
        _Figure(summary.COST_LABELS["upper"], currency, lambda plan: _cost(plan, "upper"), summary.money),
        _Figure(summary.COST_LABELS["lower"], currency, lambda plan: _cost(plan, "lower"), summary.money),
        _Figure("Ships", "", lambda plan: len(plan.routes), summary.number),
        _Figure("Latest arrival", "h", summary.latest_arrival_h, lambda hours: summary.number(hours, 1)),
    )
    cards = "".join(_card(figure, plan, previous) for figure in figures)
    return f'<div class="figures {"" if plan is None or state.plan_is_current else "outdated"}">{cards}</div>'


def _waiting(state: PageState) -> str:
    label = state.job.label if state.job else ""
    return _WAITING.get(label, "The map and the settings can be used meanwhile.")


def _cost(plan: Plan, part: str) -> float:
    return float(getattr(plan.costs, part))


def _card(figure: _Figure, plan: Plan | None, previous: Plan | None) -> str:
    value, unit, change = "–", "", ""
    if plan is not None:
        value, unit = figure.show(figure.read(plan)), in_html(figure.unit)
    if plan is not None and previous is not None:
        step = figure.read(plan) - figure.read(previous)
        size = figure.show(abs(step))
        tone, words = ("", "no change") if size == "0" else ("up", f"▲ {size}") if step > 0 else ("down", f"▼ {size}")
        change = f'<span class="change {tone}" title="Change from the previous plan">{words}</span>'
    return (
        f'<div class="figure"><div class="name"><span>{figure.name}</span>{change}</div>'
        f'<span class="value">{value}</span> <span class="unit">{unit}</span></div>'
    )

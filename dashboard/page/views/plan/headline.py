"""The answer in a sentence, what the case assumes, and the row of figures under them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.plan import markup
from dashboard.page.views.plan.savings import Savings, cost_of
from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_rows, assumption_sentence
from dashboard.reports.table import Table
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_WAITING = {
    summary.STAGE_LABELS["compiling"]: marked(
        "This first start compiles the solver, which takes up to a minute. Later starts are quick."
    ),
    summary.STAGE_LABELS["charting"]: marked("Sea routes are charted once for each region, and then kept."),
}


class _Figure(NamedTuple):
    name: str
    unit: str
    read: Callable[[Plan], float]
    show: Callable[[float], str]
    falls_with_less_served: bool = True


@dataclass
class _Compared:
    """Kept from run to run, since telling a saving from a luckier search checks a whole plan."""

    savings: Savings | None = None


def answer_html(state: PageState) -> str:
    plan, scenario = state.plan, state.scenario
    tone, flag, unserved = "", "", ""
    if not scenario.sites:
        lead = tr("This case is empty.")
        rest = tr("Zoom in on your waters, then use Add port and Add point on the map.")
    elif state.failure and not state.plan_is_current:
        tone, lead, rest = "bad", tr("These inputs could not be solved."), tr("The reason is beside the map.")
    elif plan is None and state.job is None:
        tone, lead, rest = "warning", tr("No plan yet."), tr("The search was stopped before it found one.")
    elif plan is None:
        lead, rest = tr("Working out the first plan…"), _waiting(state)
    else:
        lead, rest = summary.answer_parts(plan)
        unserved = summary.unserved_sentence(plan)
        if not state.plan_is_current:
            tone, flag = "outdated", tr("Out of date")
        elif state.provisional:
            flag = tr("Provisional")
        elif not plan.found:
            tone = "bad" if plan.status == "infeasible" else "warning"
    flag = f'<span class="flag">{flag}</span>' if flag else ""
    short = f"<mark>{in_html(unserved)}</mark>" if unserved else ""
    return (
        f'<p class="answer {tone} {"unserved" if unserved else ""}" role="status">'
        f"<strong>{in_html(lead)}{flag}</strong> {short}{in_html(rest.removeprefix(unserved))}</p>"
    )


def terms_html(plan: Plan | None) -> str:
    """One line that opens into the rest. It keeps its place while there is no plan, so that the map does not jump."""
    first, *rest = (summary.term_sentences(plan) if plan else []) or [""]
    more = tr("More")
    offer = f" <span>{more}</span>" if rest else ""
    return f'<details class="terms"><summary>{in_html(first)}{offer}</summary>{markup.facts(rest)}</details>'


def assumptions_html(scenario: Scenario) -> str:
    """One line that opens into the figures and where to set them. Empty for a case that assumes nothing."""
    sentence = assumption_sentence(scenario)
    if sentence is None:
        return ""
    rows = [(row.label, row.value, row.origin, row.on_page) for row in assumption_rows(scenario)]
    table = markup.table(Table((tr("Figure"), tr("Assumed"), tr("Origin"), tr("Where to set it")), rows), look="")
    offer = tr("How to set them")
    return f'<details class="assumed"><summary>{in_html(sentence)} <span>{offer}</span></summary>{table}</details>'


def figures_html(state: PageState) -> str:
    """Each figure with its change, and the plan that the changes are from."""
    plan = state.plan if state.plan is not None and state.plan.found else None
    baseline = state.baseline if plan is not None else None
    earlier = baseline.plan if baseline else None
    kept = state.memory(_Compared)
    if plan is None or earlier is None:
        kept.savings = None
    elif kept.savings is None or kept.savings.plan is not plan or kept.savings.earlier is not earlier:
        kept.savings = Savings(plan, earlier)
    cards = "".join(_card(figure, plan, kept.savings) for figure in _figures(plan, earlier, (plan or state).scenario))
    compared = [baseline.sentence] if baseline else []
    if state.provisional:
        compared.append(
            tr("This plan is valid, but its routes are plain. Better ones follow once the solver is compiled.")
        )
    if plan and earlier and not _leave_out_alike(plan, earlier):
        compared.append(tr("The two plans do not deliver the same supplies."))
    elif kept.savings is not None:
        compared += kept.savings.reasons()
    return (
        f'<div class="figures {"" if plan is None or state.plan_is_current else "outdated"}">{cards}</div>'
        f'<p class="compared">{in_html(summary.paragraph(compared))}</p>'
    )


def _figures(plan: Plan | None, earlier: Plan | None, scenario: Scenario) -> list[_Figure]:
    arrival = _Figure(tr("Latest arrival"), tr("h"), summary.latest_arrival_h, lambda hours: f"{hours:,.1f}")
    if plan is not None and summary.has_delay(scenario):
        planned = arrival.show(summary.latest_arrival_h(plan, planned=True))
        arrival = arrival._replace(
            name=tr("Latest arrival, worst case"), unit=tr("h ({planned} as planned)", planned=planned)
        )
    currency = summary.currency_name(scenario.currency)
    figures = [
        _Figure(tr(summary.COST_LABELS["upper"]), currency, partial(cost_of, part="upper"), summary.money),
        _Figure(tr(summary.COST_LABELS["lower"]), currency, partial(cost_of, part="lower"), summary.money),
        _Figure(
            tr("Craft") if plan and summary.has_flights(plan) else tr("Ships"),
            "",
            lambda plan: len(plan.routes),
            summary.number,
        ),
    ]
    if plan is None or plan.routes:
        figures.append(arrival)
    if any(each.unserved for each in (plan, earlier) if each):
        figures.append(
            _Figure(tr("Left out"), tr("units"), summary.unmet_units, summary.number, falls_with_less_served=False)
        )
    return figures


def _leave_out_alike(plan: Plan, earlier: Plan) -> bool:
    return summary.number(summary.unmet_units(plan)) == summary.number(summary.unmet_units(earlier))


def _waiting(state: PageState) -> str:
    label = state.job.label if state.job else ""
    return tr(_WAITING[label]) if label in _WAITING else tr("The map and the settings can be used meanwhile.")


def _card(figure: _Figure, plan: Plan | None, savings: Savings | None) -> str:
    value = "–" if plan is None else figure.show(figure.read(plan))
    unit = "" if plan is None else in_html(figure.unit)
    change = "" if savings is None else _change(figure, savings)
    return (
        f'<div class="figure"><div class="name"><span>{figure.name}</span>{change}</div>'
        f'<span class="value">{value}</span> <span class="unit">{unit}</span></div>'
    )


def _change(figure: _Figure, savings: Savings) -> str:
    step = figure.read(savings.plan) - figure.read(savings.earlier)
    size = figure.show(abs(step))
    if size == figure.show(0):
        tone, words = "", tr("no change")
    elif step > 0:
        tone, words = "up", f"▲ {size}"
    elif savings.is_from_search(figure.read):
        tone, words = "", f"−{size}"
    else:
        tone, words = "down", f"▼ {size}"
    # What is saved by delivering less is no saving.
    if figure.falls_with_less_served and not _leave_out_alike(savings.plan, savings.earlier):
        tone = ""
    return f'<span class="change {tone}">{words}</span>'

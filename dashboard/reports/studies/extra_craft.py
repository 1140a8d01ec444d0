"""What one more craft of each class would buy, in words and a chart."""

from collections.abc import Sequence
from dataclasses import replace

from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import Chart
from dashboard.reports.studies.phrases import costs_of
from dashboard.reports.studies.quantities import Quantity
from dashboard.reports.studies.samples import Sample, results_table
from dashboard.reports.studies.sweep_panels import extra_cost_bars, served_bars
from dashboard.reports.summary import class_names, listed, money, number, paragraph, reserve_names, unmet_units
from memd_core.language import tr
from memd_core.model.preference import comes_first
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.extra_craft import ExtraCraft
from memd_core.studies.findings import MoreCraft, StudyResult

_MOST_TOLD = 2


def craft_charts(study: StudyResult, found: MoreCraft) -> list[Chart]:
    """The first plan is for today's fleet. Searched as long as the rest, it is the fair one to compare with."""
    scenario, plans = study.scenario, study.plans
    names = (tr("none"), *(_name(scenario, extra) for extra in found.tried))
    varied = [Quantity("craft", tr("One more"), names=names)]
    samples = [Sample((index,), plan, index if plan else None, not index) for index, plan in enumerate(plans)]
    served_differs = len({plan.unmet for plan in plans if plan and plan.found}) > 1
    bars = (served_bars if served_differs else extra_cost_bars)(scenario, varied, samples)
    if not served_differs and samples[0].found:
        axis = phrases.money_axis(tr("Extra cost over today's fleet"), scenario)
        bars = replace(bars, axis=axis, rows=(replace(bars.rows[0], figure=tr("today's fleet")), *bars.rows[1:]))
    note = paragraph(
        [
            tr("The price of the craft is not counted."),
            tr("Today's fleet is searched as long as the others, and a small difference may still be chance."),
            tr("{count} other places to station one were not tried.", count=found.untried) if found.untried else "",
        ]
    )
    table = results_table(scenario, {tr("One more"): names}, plans)
    return [Chart(tr("What one more craft would buy"), _reading(names, plans), (bars,), table, note)]


def _name(scenario: Scenario, extra: ExtraCraft) -> str:
    craft = class_names(scenario)[extra.ship_class]
    if extra.reserve is None:
        return craft
    return tr("{craft} at {port}", craft=craft, port=reserve_names(scenario, [extra.reserve])[0])


def _reading(names: Sequence[str], plans: Sequence[Plan | None]) -> str:
    today = plans[0]
    run = {name: plan for name, plan in zip(names[1:], plans[1:], strict=True) if plan is not None}
    if today is None or not run:
        return tr("No setting has been run yet.")
    gains = [name for name, plan in run.items() if plan.found and (not today.found or _is_better(plan, today))]
    gains.sort(key=lambda name: _rank(run[name]))
    said = [_gain(name, run[name], today) for name in gains[:_MOST_TOLD]]
    if not today.found:
        proved = today.status == "infeasible"
        said.insert(
            0, tr("No plan is possible with today's fleet.") if proved else tr("No plan was found for today's fleet.")
        )
    if rest := [name for name in run if name not in gains]:
        said.append(tr("No gain was found from one more of these: {craft}.", craft=listed(rest, 4)))
    return paragraph(said)


def _rank(plan: Plan) -> list[float]:
    return [*plan.unmet, costs_of(plan).total]


def _is_better(plan: Plan, today: Plan) -> bool:
    """For the two parties together, or for the authority, which may choose ports that cost the rescue unit more."""
    return comes_first(_rank(plan), _rank(today)) or comes_first(
        [*plan.unmet, costs_of(plan).upper], [*today.unmet, costs_of(today).upper]
    )


def _gain(craft: str, plan: Plan, today: Plan) -> str:
    if not today.found:
        cost = money(costs_of(plan).total, plan.scenario.currency)
        return tr("With one more “{craft}”, there is a plan, at {cost} in all.", craft=craft, cost=cost)
    values = {"craft": craft, **phrases.changes(today, plan)}
    if not comes_first(plan.unmet, today.unmet):
        return tr(
            "With one more “{craft}”, the authority pays {upper_change} and the rescue unit {lower_change}.", **values
        )
    values |= {"units": number(unmet_units(plan)), "now": number(unmet_units(today))}
    if unmet_units(plan) >= unmet_units(today):
        return tr(
            "With one more “{craft}”, more urgent supplies are delivered, though {units} units are left out, against "
            "{now} today. The authority pays {upper_change} and the rescue unit {lower_change}.",
            **values,
        )
    return tr(
        "With one more “{craft}”, {units} units are left out, against {now} today. The authority pays {upper_change} "
        "and the rescue unit {lower_change}.",
        **values,
    )

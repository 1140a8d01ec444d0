"""A sweep's results as samples to chart, and as a table."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dashboard.reports.studies import phrases
from dashboard.reports.summary import COST_PARTS, class_names, level_names, number, unmet_units
from dashboard.reports.table import Cell, Table
from memd_core.language import tr
from memd_core.model.preference import comes_first
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_TABLE_COSTS = ("upper", "lower", "total", *COST_PARTS["upper"], *COST_PARTS["lower"])


class Sample(NamedTuple):
    """The values of the varied settings, the plan if it has been run, and that plan's position in the study."""

    values: tuple[float | None, ...]
    plan: Plan | None
    position: int | None
    today: bool = False

    @property
    def found(self) -> Plan | None:
        return self.plan if self.plan is not None and self.plan.found else None


def with_today(samples: Sequence[Sample], values: tuple[float | None, ...], today: Plan | None) -> list[Sample]:
    """Today's plan in its place, standing in for the sweep's own plan at the same values."""
    same = next((sample for sample in samples if sample.values == values), Sample(values, None, None))
    plan = today or same.plan
    if plan is None:
        return list(samples)
    return sorted([*(each for each in samples if each is not same), same._replace(plan=plan, today=True)], key=rising)


def todays_plan(samples: Sequence[Sample]) -> Plan | None:
    return next((sample.found for sample in samples if sample.today), None)


def serves_less(plan: Plan, other: Plan) -> bool:
    """Whether it leaves out more, in all or of the more urgent levels, so that its cost is not like for like."""
    by_level = len(plan.unmet) == len(other.unmet) and comes_first(other.unmet, plan.unmet)
    return by_level or comes_first([unmet_units(other)], [unmet_units(plan)])


def serves_less_sentence(plan: Plan, today: Plan) -> str:
    """Empty if it serves as much."""
    units = {"units": number(unmet_units(plan)), "now": number(unmet_units(today))}
    sentence = tr("That plan serves less: it leaves out {units} units, against {now} today.", **units)
    return sentence if serves_less(plan, today) else ""


def results_table(scenario: Scenario, columns: Mapping[str, Sequence[Cell]], plans: Sequence[Plan | None]) -> Table:
    """The given columns, then each plan's ports, ships and costs; and where they apply, its unmet and its classes."""
    levels = level_names(scenario) if any(plan and plan.unserved for plan in plans) else []
    classes = class_names(scenario) if scenario.ship_classes else {}
    headers = (
        *(tr("Ports"), phrases.craft_header(scenario), *([tr("Left out (units)")] if levels else [])),
        *(phrases.cost_axis(part, scenario).title for part in _TABLE_COSTS),
        *(tr("Left out: {level} (units)", level=name) for name in levels),
        *(phrases.labelled(phrases.craft_header(scenario), name) for name in classes.values()),
    )

    def figures(plan: Plan | None) -> tuple[Cell, ...]:
        if plan is None or not plan.found:
            return (f"({phrases.no_plan(plan)})", *(None for _ in headers[1:]))
        costs = [getattr(plan.costs, part) for part in _TABLE_COSTS]
        amounts = [unmet_units(plan), *costs, *plan.unmet] if levels else costs
        sent = (sum(route.ship_class == key for route in plan.routes) for key in classes)
        return (phrases.ports(scenario, plan.open_reserves, None), len(plan.routes), *amounts, *sent)

    rows = tuple((*settings, *figures(plan)) for *settings, plan in zip(*columns.values(), plans, strict=True))
    return Table((*columns, *headers), rows)


def rising(sample: Sample) -> tuple[float, ...]:
    """A limit that is not set comes last."""
    return tuple(float("inf") if value is None else value for value in sample.values)

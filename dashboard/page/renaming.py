"""Edits that change only labels: names, severity, weight, currency, coverage, what is assumed, and the history.

The solver reads none of them, so plans and studies are kept, and given the new labels. The same goes for a setting
that has no effect, such as Γ with no surge.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from dashboard.api.solving import with_approach_notices
from dashboard.api.studies import StudyResult, plainest, with_points_reached
from geodata.tables.declarations import CLASSES, LISTS
from memd_core.names import with_display_names
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.sentences import codes_of, renamed
from memd_core.validation import Record

Part = TypeVar("Part", bound=Record)

_OWN_LABELS = ("name", "currency", "assumed", "coverage", "incidents", "incident_list", "operations", "finance")
_LABELS_BY_LIST = {
    "levels": ["name", "price"],
    "closed_waters": ["name"],
    **{"ship_classes" if kind == "classes" else kind: declared.labels_only for kind, declared in LISTS.items()},
}


def same_problem(first: Scenario, second: Scenario) -> bool:
    """Whether they differ in nothing but labels and settings that have no effect."""
    settings_alike = _alike(first, second, (*_OWN_LABELS, *_LABELS_BY_LIST, "fleet", "uncertainty"))
    return (
        settings_alike
        and _alike(first.fleet, second.fleet, CLASSES.labels_only)
        and all(
            len(getattr(first, rows)) == len(getattr(second, rows))
            and all(_alike(*pair, labels) for pair in zip(getattr(first, rows), getattr(second, rows), strict=True))
            for rows, labels in _LABELS_BY_LIST.items()
        )
        and (first.uncertainty == second.uncertainty or plainest(first).uncertainty == plainest(second).uncertainty)
    )


def renamed_plan(plan: Plan, source: Scenario) -> Plan:
    """The same answer with the labels of `source`. The plan may be for a what-if of it."""
    scenario = source if same_problem(plan.scenario, source) else _with_labels(plan.scenario, source)
    if scenario == plan.scenario:
        return plan
    names = _new_names(plan.scenario, scenario)
    # The notice that a reserve lies inland has one form for a reserve with a name and one without, so it is made anew.
    notices = tuple(notice for notice in plan.notices if "approach_estimated" not in codes_of(notice))
    new = plan.model_copy(update={"scenario": scenario, "notices": notices}).with_texts(
        lambda text: renamed(text, names)
    )
    return new if notices == plan.notices else with_approach_notices(new)


def renamed_study(study: StudyResult, scenario: Scenario) -> StudyResult:
    """The study with this scenario's labels if it is of the same problem, and otherwise as it is."""
    if study.scenario == scenario or not same_problem(study.scenario, scenario):
        return study
    if not replace(study, scenario=_with_labels(study.scenario, scenario)).is_of(scenario):
        return study
    today, *plans = (plan and renamed_plan(plan, scenario) for plan in (study.today, *study.plans))
    return with_points_reached(replace(study, scenario=scenario, plans=tuple(plans), today=today))


def _alike(first: Record, second: Record, labels: Sequence[str]) -> bool:
    return first is second or all(value == getattr(second, key) for key, value in first if key not in labels)


def _with_labels(scenario: Scenario, source: Scenario) -> Scenario:
    """A plan of other sites, as in a comparison, is of another case and keeps its own."""
    if len(scenario.levels) != len(source.levels) or [s.id for s in scenario.sites] != [s.id for s in source.sites]:
        return scenario
    lists = {
        rows: tuple(
            _copied(own, other, labels)
            for own, other in zip(getattr(scenario, rows), getattr(source, rows), strict=True)
        )
        for rows, labels in _LABELS_BY_LIST.items()
        if len(getattr(scenario, rows)) == len(getattr(source, rows))
    }
    fleet = _copied(scenario.fleet, source.fleet, CLASSES.labels_only)
    return _copied(scenario, source, _OWN_LABELS).model_copy(update={**lists, "fleet": fleet})


def _copied(own: Part, source: Part, labels: Iterable[str]) -> Part:
    changes = {key: getattr(source, key) for key in labels if getattr(own, key) != getattr(source, key)}
    return own.model_copy(update=changes) if changes else own


def _new_names(old: Scenario, new: Scenario) -> dict[str, dict[str, str]]:
    """For each list, the new name by the old. One that two rows shared is left out, unless they still share one."""
    old, new = with_display_names(old), with_display_names(new)
    names = {"currency": {old.currency: new.currency}}
    for rows in ("reserves", "points", "classes", "closed_waters"):
        successors = defaultdict(set)
        for before, after in zip(getattr(old, rows), getattr(new, rows), strict=True):
            successors[before.name].add(after.name)
        names[rows] = {name: after.pop() for name, after in successors.items() if len(after) == 1}
    return names

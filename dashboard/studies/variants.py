"""Running the studies of a few changed copies of the case: with one more craft, in each month, with waters closed."""

from collections.abc import Collection
from dataclasses import replace
from itertools import chain

from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.model.assembly import carry_over
from memd_core.model.conditions import has_seasons
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.settings import with_settings
from memd_core.studies.closure import closures, harm_to, settings_closing
from memd_core.studies.extra_craft import extra_craft, settings_with
from memd_core.studies.findings import Closed, Closure, MoreCraft, StudyResult, Year
from memd_core.studies.sweeps.grid import VARIANTS
from memd_core.studies.sweeps.sweep import Sweep
from memd_core.studies.year import months_alike, settings_in

_MOST_CRAFT_TRIED = 12


def one_more_craft(options: StudyOptions) -> StudyResult:
    """Today's fleet, and the fleet with one more of each limited class."""
    scenario = options.scenario
    ways = extra_craft(scenario, options.plan)
    if not ways:
        raise InputError(tr("No class is limited in number, so one more craft would change nothing."))
    found = MoreCraft(tuple(ways[:_MOST_CRAFT_TRIED]), len(ways[_MOST_CRAFT_TRIED:]))
    return options.swept("craft", found, {VARIANTS: [{}, *(settings_with(scenario, extra) for extra in found.tried)]})


def through_the_year(options: StudyOptions) -> StudyResult:
    """Today's ports in each month. With no plan today, as in a month of ice, they are those marked open."""
    scenario = options.scenario
    if not has_seasons(scenario):
        raise InputError(tr("No reserve has closed months and no waters are seasonal, so every month is the same."))
    ports = [each.id for each in scenario.reserves if each.status == "open"]
    if not ports or (options.plan is not None and options.plan.routes):
        ports = list(options.require_plan().open_reserves)
    found = Year(months_alike(scenario, ports))
    return options.swept("year", found, {VARIANTS: [settings_in(scenario, ports, group[0]) for group in found.months]})


def waters_closing(options: StudyOptions) -> StudyResult:
    """What the plan for open water loses, and the best plan instead. If that cannot serve all, it serves the most."""
    scenario = options.scenario
    if not scenario.closed_waters:
        raise InputError(tr("The case has no closed waters to study. Draw or import some first."))
    if scenario.distance.mode != "sea":
        raise InputError(tr("Closed waters have an effect only where distances are measured by sea."))
    open_water = with_settings(scenario, settings_closing(scenario, ()))
    opened = options.plan if options.plan and open_water == scenario else options.solve(open_water, options.known)
    found = [Closure(areas) for areas in closures(scenario)]
    settings = [settings_closing(scenario, each.areas) for each in found]
    old_routes: list[Plan | None] = [None] * len(found)
    best: list[Plan | None] = [None] * len(found)
    for index, closure in enumerate(found):
        if opened is not None and opened.found and not options.should_stop():
            closed = with_settings(scenario, settings[index])
            found[index] = replace(closure, harm=harm_to(opened, Instance(closed, travel_for(closed))))
            kept = carry_over(closed, travel_for(closed), opened)
            old_routes[index] = kept and with_approach_notices(kept)

    def study(*, complete: bool) -> StudyResult:
        plans = (opened, *chain(*zip(old_routes, best, strict=True)))
        return options.result("closure", Closed(tuple(found)), plans, complete=complete)

    def solve(which: Collection[int], done: float, policy: dict[str, str]) -> bool:
        """Says whether it ran to the end."""

        def keep(swept: Sweep) -> None:
            for index, (_, plan) in zip(which, swept.results, strict=True):
                best[index] = plan
            options.report(done + 0.45 * swept.fraction, study(complete=False))

        axes = {VARIANTS: [settings[index] | policy for index in which]}
        keep(swept := options.sweep(scenario, axes, [*options.known, *filter(None, [opened, *best])], keep))
        return swept.complete

    options.report(0.1, study(complete=False))
    complete = solve(range(len(found)), 0.1, {})
    refused = {index: plan.status for index, plan in enumerate(best) if plan is not None and not plan.found}
    if complete and refused and not scenario.policy.serves_most:
        for index, status in refused.items():
            found[index] = replace(found[index], refused=status)
        complete = solve(refused, 0.55, {"policy.shortfall": "serve_most"})
    return study(complete=complete and opened is not None)

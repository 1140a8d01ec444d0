"""Running the studies that solve changed copies of the case: a range of settings, one more craft, or waters closed."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import chain

from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.model.assembly import carry_over
from memd_core.model.conditions import has_seasons
from memd_core.model.instance import Instance
from memd_core.plan import Algorithm, Plan
from memd_core.settings import with_settings
from memd_core.studies import paper
from memd_core.studies.closure import closures, harm_to, settings_closing
from memd_core.studies.extra_craft import extra_craft, settings_with
from memd_core.studies.findings import Closed, Closure, MoreCraft, StudyResult, Swept, Year
from memd_core.studies.sweeps.grid import VARIANTS, Axes, settings_of
from memd_core.studies.sweeps.sweep import Sweep
from memd_core.studies.tipping import Staircase, staircases
from memd_core.studies.year import months_alike, settings_in

_MOST_CRAFT_TRIED = 12


def sweep_study(key: str, options: StudyOptions, axes: Axes, staircase: Staircase | None = None) -> StudyResult:
    """A plan for each combination of the values of one setting or two."""
    return options.swept(key, Swept({setting: tuple(values) for setting, values in axes.items()}, staircase), axes)


def ready_study(options: StudyOptions) -> StudyResult:
    """The standard class's time to get under way: its tipping points first, which need no search."""
    instance = Instance(options.scenario, travel_for(options.scenario))
    axes = paper.ready_times(options.scenario)
    for staircase in staircases(instance, should_stop=options.should_stop, plan=options.plan, setting=paper.READY):
        # A large case has hundreds of steps, and those beyond the times tried answer nothing that was asked.
        if staircase.steps and staircase.steps[-1].bears >= max(axes[paper.READY]):
            break
    return sweep_study("ready", options, axes, staircase)


def algorithm_study(options: StudyOptions) -> StudyResult:
    """The paper's Tables 5 and 6. No plan passes from one algorithm to the other."""
    axes = reserve_counts(options)
    plans: dict[Algorithm, list[Plan | None]] = {each: [None] * len(settings_of(axes)) for each in paper.ALGORITHMS}
    fractions = dict.fromkeys(plans, 0.0)

    def keep(algorithm: Algorithm, swept: Sweep) -> StudyResult:
        plans[algorithm] = [plan for _, plan in swept.results]
        fractions[algorithm] = swept.fraction
        done = sum(fractions.values()) / len(fractions)
        findings = Swept({paper.COUNT: tuple(axes[paper.COUNT])})
        options.report(
            done, study := options.result("algorithms", findings, chain(*plans.values()), complete=done == 1)
        )
        return study

    for algorithm in paper.ALGORITHMS:
        alone = replace(options, algorithm=algorithm)
        swept = alone.sweep(paper.with_unloading(options.scenario), axes, on_progress=partial(keep, algorithm))
        study = keep(algorithm, swept)
    return study


def reserve_counts(options: StudyOptions) -> Axes:
    return paper.reserve_counts(options.scenario, len(options.plan.open_reserves) if options.plan else 0)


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

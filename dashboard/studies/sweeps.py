"""Running the studies that sweep a range of settings."""

from dataclasses import replace
from functools import partial
from itertools import chain

from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import Algorithm, Plan
from memd_core.studies import paper
from memd_core.studies.findings import StudyResult, Swept
from memd_core.studies.sweeps.grid import Axes, settings_of
from memd_core.studies.sweeps.sweep import Sweep
from memd_core.studies.tipping import Staircase, staircases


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

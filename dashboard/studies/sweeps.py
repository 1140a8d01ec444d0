"""Running the studies that sweep a range of settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import Algorithm
from memd_core.studies import paper
from memd_core.studies.findings import StudyResult, Swept
from memd_core.studies.sweeps.grid import Axes
from memd_core.studies.sweeps.sweep import Sweep
from memd_core.studies.tipping import Staircase, staircases


def delay_study(options: StudyOptions) -> StudyResult:
    """The paper's Figure 5 and Table 7."""
    return _run(options, "delay", paper.TABLE_7)


def budget_study(options: StudyOptions) -> StudyResult:
    """The paper's Figure 6 and Table 8, with the small budgets that come before its first."""
    return _run(options, "budget", paper.FIGURE_6)


def ready_study(options: StudyOptions) -> StudyResult:
    """The standard class's time to get under way: its tipping points first, which need no search."""
    instance, axes = Instance(options.scenario, travel_for(options.scenario)), paper.ready_times(options.scenario)
    for staircase in staircases(instance, should_stop=options.should_stop, plan=options.plan, setting=paper.READY):
        # A large case has hundreds of steps, and those beyond the times tried answer nothing that was asked.
        if staircase.steps and staircase.steps[-1].bears >= max(axes[paper.READY]):
            break
    return _run(options, "ready", axes, staircase)


def count_study(options: StudyOptions) -> StudyResult:
    """The paper's Table 3."""
    return _run(options, "count", _counts(options))


def custom_study(options: StudyOptions, axes: Mapping[str, Sequence[float]]) -> StudyResult:
    """Any one setting, or any two."""
    return _run(options, "custom", axes)


def algorithm_study(options: StudyOptions) -> StudyResult:
    """The paper's Tables 5 and 6. No plan passes from one algorithm to the other."""
    scenario, axes = paper.with_unloading(options.scenario), _counts(options)
    sweeps = dict.fromkeys(paper.ALGORITHMS, Sweep.not_begun(axes))

    def keep(algorithm: Algorithm, swept: Sweep) -> None:
        sweeps[algorithm] = swept
        fraction = sum(each.fraction for each in sweeps.values()) / len(sweeps)
        options.report(fraction, _study(options, "algorithms", list(sweeps.values())))

    for algorithm in paper.ALGORITHMS:
        alone = replace(options, algorithm=algorithm)
        keep(algorithm, alone.sweep(scenario, axes, on_progress=partial(keep, algorithm)))
    return _study(options, "algorithms", list(sweeps.values()))


def _counts(options: StudyOptions) -> Axes:
    return paper.reserve_counts(options.scenario, len(options.plan.open_reserves) if options.plan else 0)


def _run(options: StudyOptions, key: str, axes: Axes, staircase: Staircase | None = None) -> StudyResult:
    def report(swept: Sweep) -> None:
        options.report(swept.fraction, _study(options, key, [swept], staircase))

    return _study(options, key, [options.sweep(options.scenario, axes, options.known, report)], staircase)


def _study(options: StudyOptions, key: str, sweeps: Sequence[Sweep], staircase: Staircase | None = None) -> StudyResult:
    findings = Swept({setting: tuple(values) for setting, values in sweeps[0].axes.items()}, staircase)
    plans = (result.plan for swept in sweeps for result in swept.results)
    return options.result(key, findings, plans, complete=all(swept.complete for swept in sweeps))

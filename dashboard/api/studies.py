"""Sweeps, stress tests and the studies of the What-if view."""

# ruff: noqa: F401 - the page and the commands reach the studies' own names through this module

from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from dashboard.api.arguments import noting_keywords, require_search, require_type, require_whole
from dashboard.api.notebook import study_html
from dashboard.api.rechecking import rechecked
from dashboard.reports.studies.catalogue import NAMED, presented
from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.tipping import ports_sentence, routes_sentence
from dashboard.studies import risks, sweeps
from dashboard.studies.comparison import comparable, with_points_reached
from dashboard.studies.options import StudyOptions
from dashboard.studies.risks import Trial
from geodata.travel import travel_for
from memd_core.display import html_of
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import Algorithm, Costs, Plan
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.settings import plain_value
from memd_core.studies import paper
from memd_core.studies import stress as sampling
from memd_core.studies.comparison import same_orders
from memd_core.studies.findings import Compared, StudyResult
from memd_core.studies.paper import BUILD_BUDGET, GAMMA, SURGE
from memd_core.studies.stress import DEFAULT_SAMPLES, Stress
from memd_core.studies.sweeps.grid import parse_axes, plainest
from memd_core.studies.sweeps.runners import LocalRunner, cluster_runner
from memd_core.studies.sweeps.runs import FinishedRuns
from memd_core.studies.sweeps.sweep import Sweep

if TYPE_CHECKING:
    from pandas import DataFrame

html_of.register(Study, study_html)

OnFraction = Callable[[float], object]

_RUNNERS: dict[str, Any] = {
    "delay": partial(sweeps.sweep_study, "delay", axes=paper.TABLE_7),
    "budget": partial(sweeps.sweep_study, "budget", axes=paper.FIGURE_6),
    "ready": sweeps.ready_study,
    "craft": sweeps.one_more_craft,
    "closure": sweeps.waters_closing,
    "year": sweeps.through_the_year,
    "count": lambda options: sweeps.sweep_study("count", options, sweeps.reserve_counts(options)),
    "algorithms": sweeps.algorithm_study,
    "custom": partial(sweeps.sweep_study, "custom"),
    "tipping": risks.staircase,
    "outage": risks.port_loss,
    "stress": risks.stress_test,
}


def run_study(key: str, options: StudyOptions, **choices: Any) -> StudyResult:
    """One of the catalogue's studies. "stress" takes the choice `trial`, and "custom" takes `axes`."""
    return _RUNNERS[key](options, **choices)


def delay_sentences(plan: Plan) -> tuple[str, ...]:
    """How much delay the plan's ports bear, and then its routes. Empty if it sends nothing."""
    if not plan.routes:
        return ()
    ports, routes = risks.delay_limits(plan)
    return ports_sentence(plan, ports), routes_sentence(plan, routes)


def study(plan: Plan, name: str, *, on_progress: OnFraction | None = None, should_stop: ShouldStop = never) -> Study:
    """A study of the What-if view, such as "delay" or "outage", with the seed, effort and algorithm of the plan."""
    require_type(plan, Plan, "plan")
    if name not in NAMED:
        raise InputError(
            tr("name: there is no study {given!r}. Use one of: {studies}.", given=name, studies=", ".join(NAMED))
        )
    search = plan.search
    today = rechecked(plan) if plan.found else None
    options = StudyOptions(plan.scenario, today, search.seed, search.effort, search.algorithm, should_stop=should_stop)
    if on_progress:
        options = replace(options, report=lambda fraction, _: on_progress(fraction))
    return presented(run_study(name, options))


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    *,
    seed: int = 0,
    effort: float = 1.0,
    algorithm: Algorithm = "aco-ts",
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnFraction | None = None,
    should_stop: ShouldStop = never,
) -> "DataFrame":
    """A row for each combination of the values, such as {"uncertainty.gamma": [0, 5]}, with its costs and its plan.

    After a stop, the combinations that were not reached have no status and no plan.
    """
    from pandas import DataFrame

    search: dict[str, Any] = {"seed": seed, "effort": effort, "algorithm": algorithm, "workers": workers}
    swept = run_sweep(scenario, vary, scheduler=scheduler, on_progress=on_progress, should_stop=should_stop, **search)
    figures = ["ships", "unmet", *Costs.model_fields]
    rows = [{**settings, **_figures_of(plan)} for settings, plan in swept.results]
    frame = DataFrame(rows, columns=[*swept.axes, "status", "open_reserves", *figures, "plan"])
    return frame.astype(dict.fromkeys(figures, float) | {"ships": "Int64"})


@noting_keywords()
def run_sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    *,
    seed: int,
    effort: float,
    algorithm: Algorithm,
    workers: int | None,
    scheduler: str | None,
    on_progress: OnFraction | None,
    should_stop: ShouldStop = never,
) -> Sweep:
    """`sweep` before it is made a table."""
    require_type(scenario, Scenario, "scenario")
    require_type(vary, Mapping, "vary")
    require_search(seed, algorithm)
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(tr("{key}: give its values as a list.", key=key))
    if scheduler is not None and workers is not None:
        raise InputError(tr("--workers counts this machine's processes, so it cannot be used with --scheduler."))
    axes = {key: list(map(plain_value, values)) for key, values in vary.items()}
    tell = on_progress or (lambda _: None)
    with nullcontext(LocalRunner(workers)) if scheduler is None else cluster_runner(scheduler) as runner:
        tell(0.0)
        options = StudyOptions(scenario, None, seed, effort, algorithm, runner, should_stop=should_stop)
        return options.sweep(scenario, axes, on_progress=on_progress and (lambda so_far: tell(so_far.fraction)))


def stress(
    plan: Plan,
    *,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    time_ratio: float | None = None,
    demand_ratio: float | None = None,
    by_ship: bool = False,
    on_progress: OnFraction | None = None,
    should_stop: ShouldStop = never,
) -> "DataFrame":
    """How often the plan fails under random times and demands, as one row; or a row for each ship that ever fails.

    The ratios default to those that the plan was made for.
    """
    from pandas import DataFrame

    ratios = {"time_ratio": time_ratio, "demand_ratio": demand_ratio}
    found = run_stress(plan, samples=samples, seed=seed, on_progress=on_progress, should_stop=should_stop, **ratios)
    if by_ship:
        return DataFrame(map(vars, found.weakest_routes), columns=[each.name for each in fields(sampling.RouteRisk)])
    row = {name: getattr(found, name) for name in ("samples", *ratios)}
    row |= {"failed": found.failed.value, "failed_low": found.failed.low, "failed_high": found.failed.high}
    row |= {name: getattr(found, name).value for name in sampling.CAUSES}
    for cost in ("upper", "lower", "total"):
        row |= {f"{cost}_{figure}": getattr(getattr(found, cost), figure) for figure in ("mean", "p5", "p95")}
    return DataFrame([row])


def run_stress(plan: Plan, *, samples: int, seed: int, **options: Any) -> Stress:
    """`stress` before it is made a table."""
    require_type(plan, Plan, "plan")
    require_whole(samples, "samples")
    require_search(seed)
    return sampling.stress(plan, travel_for(plan.scenario), samples=int(samples), seed=seed, **options)


def _figures_of(plan: Plan | None) -> dict[str, Any]:
    if plan is None or plan.costs is None:
        return {"status": plan and plan.status, "open_reserves": (), "plan": plan}
    figures = {"ships": len(plan.routes), "unmet": sum(plan.unmet), **plan.costs.model_dump()}
    return {"status": plan.status, "open_reserves": plan.open_reserves, **figures, "plan": plan}

"""Sizing: the cheapest network that would have coped with a record of incidents."""

from collections.abc import Callable
from datetime import date

from dashboard.api.arguments import noting_keywords, require_type, require_whole
from dashboard.api.history import time_of
from dashboard.api.history_results import SizingResult
from dashboard.reports.history.files import replay_bytes, sizing_bytes
from geodata.sorties import sortie_legs
from memd_core.limits import check_search
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.sizing.appraisal import appraise
from memd_core.sizing.questions import check_question, usable_reserves
from memd_core.sizing.result import DEFAULT_TARGET, Sizing, SizingQuestion

# The page and the commands reach these through the API.
__all__ = ["appraise", "cure", "replay_bytes", "size", "sizing_bytes"]

OnSizing = Callable[[float, SizingResult | None], object]

# The part of the progress that is given to measuring the sea.
CHARTING = 0.05
_EFFORT_OF_A_CURE = 0.5


@noting_keywords()
def size(
    scenario: Scenario,
    *,
    target: float | None = None,
    budget: float | None = None,
    until: str | date | None = None,
    seed: int = 0,
    effort: float = 1.0,
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnSizing | None = None,
    should_stop: ShouldStop = never,
) -> SizingResult:
    """The least investment that serves the share `target` on time, or the greatest share within `budget`.

    With neither, the target is 0.95. Incidents from `until` on play no part in the choice, and test it afterwards.
    `on_progress` hears the fraction done and, at times, the best so far. When `should_stop()` turns true, the
    best so far is returned.
    """
    from memd_core.sizing import solver  # Loading numba takes half a second that other commands can spare.

    require_type(scenario, Scenario, "scenario")
    require_whole(seed, "seed")
    if target is None and budget is None:
        target = DEFAULT_TARGET
    question = SizingQuestion(target, budget, time_of(until, "--until"))
    # Bad input is refused before the sea is searched.
    check_question(scenario, question)
    check_search(seed, effort, seconds, workers)
    report = on_progress or (lambda fraction, best: None)

    def searching(fraction: float, best: Sizing | None) -> None:
        report(CHARTING + (1 - CHARTING) * fraction, None if best is None else SizingResult.of(best))

    def charting(fraction: float) -> None:
        report(CHARTING * fraction, None)

    found = solver.size(
        scenario,
        sortie_legs(scenario, usable_reserves(scenario), charting),
        question,
        seed=seed,
        effort=effort,
        seconds=seconds,
        workers=workers,
        scheduler=scheduler,
        on_progress=None if on_progress is None else searching,
        should_stop=should_stop,
    )
    return SizingResult.of(found)


def cure(scenario: Scenario, *, on_progress: OnSizing | None = None, should_stop: ShouldStop = never) -> SizingResult:
    """The least that must be added for every design incident to be on time, whatever becomes of the dated ones.

    The result's `case` has only the design incidents, so adopt its network with `with_network`.
    """
    design = design_case(scenario)
    return size(design, target=0.0, effort=_EFFORT_OF_A_CURE, on_progress=on_progress, should_stop=should_stop)


def design_case(scenario: Scenario) -> Scenario:
    return scenario.changed(incidents=[each for each in scenario.incidents if each.time is None])


def is_compiled() -> bool:
    """Whether the search can start at once. The first on a machine must compile it."""
    from memd_core.kernel_cache import is_cached
    from memd_core.sizing.annealing import anneal

    return is_cached(anneal)

"""Loading, solving, proving and checking."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import memd_core.model.verdict
from dashboard.api.arguments import require_type
from dashboard.reports import summary
from geodata.bundled import preset_files
from geodata.travel import approach_notices, placement_problem, prepare_sea, travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.formats import read_scenario
from memd_core.language import tr
from memd_core.leader.shortfall_advice import serving_most_may_help
from memd_core.model.assembly import carry_over
from memd_core.model.verdict import Orders, Verdict
from memd_core.plan import Algorithm, Plan
from memd_core.progress import OnProgress, Progress, ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from memd_core.travel import Matrix, Travel

# The page and the commands reach these through the API.
__all__ = ["approach_notices", "placement_problem", "prepare_sea", "serving_most_may_help", "with_approach_notices"]

PROOF_SECONDS = 45.0


def load_scenario(source: str | Path, settings: Mapping[str, Any] | None = None) -> Scenario:
    """A scenario file or a preset's name, with dotted settings such as {"uncertainty.gamma": 5} applied."""
    presets = preset_files()
    is_preset = str(source) in presets and not Path(source).is_file()
    if not is_preset and str(source).isidentifier() and not Path(source).exists():
        raise InputError(
            tr(
                "{source}: there is no such file or preset. The presets are: {presets}.",
                source=source,
                presets=", ".join(presets),
            )
        )
    return with_settings(read_scenario(presets[str(source)] if is_preset else source), settings or {})


def distances(scenario: Scenario, *, on_progress: OnProgress | None = None) -> Matrix:
    """Nautical miles between all sites, reserves first and then points; infinite where there is no way."""
    return _charted(scenario, on_progress).nm


def solve(
    scenario: Scenario,
    *,
    seed: int = 0,
    seconds: float | None = None,
    effort: float = 1.0,
    workers: int | None = None,
    algorithm: Algorithm = "aco-ts",
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop = never,
    progress_plans: bool = True,
) -> Plan:
    """Choose reserves and routes. See `memd_core.solver.solve` for the options."""
    from memd_core import solver  # It loads numba, which takes half a second that other commands do not need.

    if start is not None:
        require_type(start, Plan, "start")
    plan = solver.solve(
        scenario,
        _charted(scenario, on_progress),
        seed=seed,
        seconds=seconds,
        effort=effort,
        workers=workers,
        algorithm=algorithm,
        start=start,
        on_progress=on_progress,
        should_stop=should_stop,
        progress_plans=progress_plans,
    )
    return with_approach_notices(plan)


def prepare_search() -> None:
    from memd_core import solver

    solver.prepare_workers()


def prove(
    plan: Plan,
    *,
    seconds: float = PROOF_SECONDS,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop = never,
) -> Plan:
    """The plan with `lower_bound` set: no routes from its reserves have a smaller `lower`, even if it is cut short."""
    from memd_core.bounds import proof

    require_type(plan, Plan, "plan")
    travel = _charted(plan.scenario, on_progress)
    return proof.prove(plan, travel, seconds=seconds, on_progress=on_progress, should_stop=should_stop)


def check(scenario: Scenario, plan: Plan | Orders) -> Verdict:
    """Re-cost the plan's routes under this scenario and list each rule that they break."""
    if not isinstance(plan, Orders):
        require_type(plan, Plan, "plan")
    return memd_core.model.verdict.check(scenario, _charted(scenario, None), plan)


def cut_off_sites(scenario: Scenario) -> Mapping[int, str]:
    """By row of `scenario.sites`, the name of the closed waters that keep ships from it."""
    return travel_for(scenario).cut_off


def carried_over(scenario: Scenario, plan: Plan) -> Plan | None:
    """The plan's routes costed afresh under this scenario; None if they break one of its rules."""
    return carry_over(scenario, travel_for(scenario), plan)


def plan_sentences(plan: Plan) -> list[str]:
    """The answer, and then its coverage, what is proved of it and what it assumes, or why there is none."""
    from dashboard.reports.coverage import description  # Coverage loads libraries that other commands do not need.
    from dashboard.studies.coverage import points_reached

    if not plan.found:
        reasons = [f"- {summary.stored_text(each, plan.scenario)}" for each in plan.reasons]
        about = [summary.answer(plan), *summary.term_sentences(plan), summary.rules_sentence(plan)]
        return [*filter(None, about), *reasons]
    reached = description.answer(points_reached(plan)) if plan.open_reserves else ""
    return list(
        filter(None, [summary.answer(plan), reached, *summary.proof_sentences(plan), *summary.term_sentences(plan)])
    )


def _charted(scenario: Scenario, on_progress: OnProgress | None) -> Travel:
    require_type(scenario, Scenario, "scenario")
    if on_progress is None:
        return travel_for(scenario)
    return travel_for(scenario, lambda fraction: on_progress(Progress("charting", fraction)))

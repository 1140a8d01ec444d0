"""What the What-if view keeps for one tab, and how it starts studies. Knows nothing of Streamlit."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from dashboard.api.studies import FinishedRuns, StudyOptions, StudyResult, Trial, run_study
from dashboard.page.jobs import Job
from dashboard.page.renaming import renamed_plan, renamed_study, same_problem
from dashboard.page.state import PageState
from dashboard.reports.studies.catalogue import OFFERS
from memd_core.language import tr
from memd_core.plan import Plan

_WAIT_S = 0.1
# A run's outcome depends on its inputs alone, so every tab can share them.
_FINISHED = FinishedRuns()


class Range(NamedTuple):
    """As the planner sees it, in the setting's shown unit."""

    first: float
    last: float
    steps: int


@dataclass
class WhatIf:
    SAVED_AS: ClassVar[str] = "what-if"

    shown: str | None = None
    jobs: dict[str, Job[StudyResult]] = field(default_factory=dict, compare=False)
    # By study: the positions of the chart shown and of the plan picked.
    charts: dict[str, int] = field(default_factory=dict)
    picks: dict[str, int | None] = field(default_factory=dict, compare=False)
    last_clicked: dict[str, int | None] = field(default_factory=dict, compare=False)
    varied: list[str | None] = field(default_factory=lambda: ["fleet.speed_kn", None])
    ranges: dict[str, Range] = field(default_factory=dict)
    trial: Trial | None = None
    compared: list[str | None] = field(default_factory=lambda: [None, None])


def choose(state: PageState, key: str | None) -> None:
    """Show a study, and run it if it needs no choices and has no answer that is up to date."""
    view_state = state.memory(WhatIf)
    view_state.shown = key
    if key is None or OFFERS[key].needs_choices:
        return
    study = latest(state, key)
    under_way = key in view_state.jobs and view_state.jobs[key].running
    answered = under_way or (study is not None and study.complete)
    if not answered or (study is not None and is_out_of_date(state, study)):
        start(state, key)


def is_out_of_date(state: PageState, study: StudyResult) -> bool:
    """While a search is running, the plan is not known yet, so only the problem can tell."""
    return not study.is_current(state.scenario, study.today if state.solving else state.current_plan)


def latest(state: PageState, key: str) -> StudyResult | None:
    """The study as far as it has come."""
    job = state.memory(WhatIf).jobs.get(key)
    if job is None or (job.result is not None and job.result.complete):
        return state.studies.get(key)
    return job.latest and renamed_study(job.latest, state.scenario)


def start(state: PageState, key: str, **choices: Any) -> None:
    """Run a study on the present inputs, in place of any earlier run of it."""
    view_state = state.memory(WhatIf)
    scenario = state.scenario
    search = state.search
    present = state.current_plan
    solver = state.job if state.undo_stack.now.plan is None else None
    running = tr("Running: {study}", study=tr(OFFERS[key].name))

    def run(job: Job[StudyResult]) -> StudyResult:
        plan = present if solver is None else _when_solved(solver, job) or present
        options = StudyOptions(
            scenario,
            renamed_plan(plan, scenario) if plan and plan.found and same_problem(plan.scenario, scenario) else None,
            seed=search.seed,
            effort=search.effort,
            algorithm=search.algorithm,
            finished=_FINISHED,
            report=lambda fraction, so_far: job.report(fraction, partial=so_far),
            should_stop=job.should_stop,
        )
        job.report(0.0, running)
        study = run_study(key, options, **choices)
        earlier = state.studies.get(key)
        displaces_a_whole_one = earlier is not None and earlier.complete and not is_out_of_date(state, earlier)
        if study.complete or (any(study.plans) and view_state.jobs.get(key) is job and not displaces_a_whole_one):
            state.keep_study(study)
        return study

    if key in view_state.jobs:
        view_state.jobs[key].stop()
    view_state.picks.pop(key, None)
    view_state.jobs[key] = state.start_job(run, tr("Waiting for the present plan") if solver else tr("Starting"))


def _when_solved(solver: Job[Plan], job: Job[StudyResult]) -> Plan | None:
    while not (solver.wait(_WAIT_S) or job.should_stop()):
        pass
    return solver.latest

"""What the What-if view keeps for one tab, and how it starts studies. Knows nothing of Streamlit."""

import threading
from dataclasses import dataclass, field
from typing import NamedTuple

from dashboard.page.jobs import Job
from dashboard.page.state import PageState
from dashboard.studies.chart import Study
from dashboard.studies.risks import Trial
from dashboard.studies.workbench import Workbench
from dashboard.views.whatif.catalogue import OFFERS, Work
from memd_core.plan import Plan
from memd_core.studies.sweeps.runs import FinishedRuns

_WAIT_S = 0.1
# A run's outcome depends on its inputs alone, so every tab can share them.
_FINISHED = FinishedRuns()
_FILING = threading.Lock()


class Pick(NamedTuple):
    """A click: on which of a study's charts, and the position of the plan behind it."""

    chart: int
    plan: int


class Range(NamedTuple):
    """As the planner sees it, in the setting's shown unit."""

    first: float
    last: float
    steps: int


@dataclass
class WhatIf:
    shown: str | None = None
    jobs: dict[str, Job[Study]] = field(default_factory=dict)
    picks: dict[str, Pick] = field(default_factory=dict)
    last_clicked: dict[str, int | None] = field(default_factory=dict)
    varied: list[str | None] = field(default_factory=lambda: ["fleet.speed_kn", None])
    ranges: dict[str, Range] = field(default_factory=dict)
    trial: Trial | None = None
    compared: list[str | None] = field(default_factory=lambda: [None, None])


def choose(state: PageState, key: str | None) -> None:
    """Show a study, and run it if it needs no choices and has no answer for the present inputs."""
    memory = state.memory(WhatIf)
    memory.shown = key
    if key is None or (work := OFFERS[key].work) is None:
        return
    job, study = memory.jobs.get(key), latest(state, key)
    under_way = job is not None and job.running and (study is None or study.scenario == state.scenario)
    if not under_way and not (study is not None and study.complete and study.scenario == state.scenario):
        start(state, key, work)


def latest(state: PageState, key: str) -> Study | None:
    """The study as far as it has come."""
    job = state.memory(WhatIf).jobs.get(key)
    return state.studies.get(key) if job is None else job.latest


def start(state: PageState, key: str, work: Work) -> None:
    """Run a study on the present inputs, in place of any earlier run of it."""
    memory, scenario, search = state.memory(WhatIf), state.scenario, state.search
    present = state.current_plan
    solver = state.job if state.history.now.plan is None else None

    def run(job: Job[Study]) -> Study:
        plan = present if solver is None else _when_solved(solver, job) or present
        bench = Workbench(
            scenario,
            plan if plan is not None and plan.found and plan.scenario == scenario else None,
            seed=search.seed,
            effort=search.effort,
            algorithm=search.algorithm,
            finished=_FINISHED,
            report=lambda fraction, so_far: job.report(fraction, partial=so_far),
            should_stop=job.should_stop,
        )
        job.report(0.0, f"Running: {OFFERS[key].name}")
        study = work(bench)
        earlier = state.studies.get(key)
        displaces_a_whole_one = earlier is not None and earlier.complete and earlier.scenario == scenario
        if study.complete or (any(study.plans) and memory.jobs.get(key) is job and not displaces_a_whole_one):
            keep(state, study)
        return study

    if key in memory.jobs:
        memory.jobs[key].stop()
    memory.picks.pop(key, None)
    memory.jobs[key] = state.start_job(run, "Waiting for the present plan" if solver else "Starting")


def keep(state: PageState, study: Study) -> None:
    """File a study for the report. The dictionary is replaced, because another thread may be reading it."""
    with _FILING:
        state.studies = {**state.studies, study.key: study}


def _when_solved(solver: Job[Plan], job: Job[Study]) -> Plan | None:
    while not (solver.wait(_WAIT_S) or job.should_stop()):
        pass
    return solver.latest

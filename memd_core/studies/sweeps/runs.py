"""One search of a sweep: a task that gives the same outcome wherever it runs, and so can be remembered."""

import hashlib
import threading
from collections import OrderedDict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from memd_core.model.instance import Instance, Solution
from memd_core.model.verdict import solution_of
from memd_core.plan import Algorithm, Costs, Plan, SearchRecord
from memd_core.progress import ShouldStop
from memd_core.scenario import Scenario
from memd_core.search.tuning import Tuning
from memd_core.travel import Travel

_MOST_REMEMBERED = 5_000


def fingerprint(*parts: object) -> str:
    """A name for these values that is the same in every process."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True, eq=False)
class SweepRun:
    """`problem` is the scenario's fingerprint. `travel` has no tracks, so that it is cheap to send.

    A run that is `refining` tries more often than usual to do with a ship fewer: after earlier rounds, that is where
    most of the gain lies.
    """

    problem: str
    scenario: Scenario
    travel: Travel
    algorithm: Algorithm
    seed: int
    effort: float
    start: Plan | None
    refining: bool = False

    @cached_property
    def key(self) -> str:
        routes = self.start and [(route.reserve, route.ship_class, route.stops) for route in self.start.routes]
        return fingerprint(self.problem, self.algorithm, self.seed, self.effort, self.refining, routes)


@dataclass(frozen=True)
class RunResult:
    """A run's plan without its bulk. `findings` holds the plan's fields that say what was proved, or why not."""

    solution: Solution | None
    costs: Costs | None
    search: SearchRecord
    findings: dict[str, Any]


def perform(run: SweepRun, should_stop: ShouldStop) -> RunResult:
    """Search in this process."""
    from memd_core.solver import solve  # Only the processes that search need to load numba.

    plan = solve(
        run.scenario,
        run.travel,
        seed=run.seed,
        effort=run.effort,
        workers=1,
        algorithm=run.algorithm,
        start=run.start,
        should_stop=should_stop,
        tuning=Tuning(ant_share=0.5, drop_share=0.75) if run.refining and run.algorithm == "aco-ts" else None,
    )
    solution = solution_of(Instance(run.scenario, run.travel), plan)[0] if plan.found else None
    kept = ("status", "lower_bound", "unmet_proved", "ports_proved", "ports_note", "reasons", "out_of_reach")
    return RunResult(
        solution, plan.costs, plan.search.changed(history=()), {name: getattr(plan, name) for name in kept}
    )


class FinishedRuns:
    """The outcomes of the latest runs, shared between sweeps and threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._outcomes: OrderedDict[str, RunResult] = OrderedDict()

    def get(self, run: SweepRun) -> RunResult | None:
        with self._lock:
            return self._outcomes.get(run.key)

    def add(self, run: SweepRun, outcome: RunResult) -> None:
        with self._lock:
            self._outcomes[run.key] = outcome
            if len(self._outcomes) > _MOST_REMEMBERED:
                self._outcomes.popitem(last=False)

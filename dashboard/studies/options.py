"""What a study is run with: the scenario, the search's options, and the ways to report and to stop."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from geodata.travel import travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import Algorithm, Plan
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.studies.findings import Findings, StudyResult
from memd_core.studies.sweeps.grid import Axes
from memd_core.studies.sweeps.runners import LocalRunner, Runner
from memd_core.studies.sweeps.runs import FinishedRuns
from memd_core.studies.sweeps.sweep import Sweep, sweep


@dataclass(frozen=True)
class StudyOptions:
    """`plan` is the scenario's present plan, if it has one. `report` hears the fraction done and the study so far."""

    scenario: Scenario
    plan: Plan | None = None
    seed: int = 0
    effort: float = 1.0
    algorithm: Algorithm = "aco-ts"
    runner: Runner = field(default_factory=LocalRunner)
    finished: FinishedRuns = field(default_factory=FinishedRuns)
    report: Callable[[float, StudyResult | None], object] = lambda fraction, study: None
    should_stop: ShouldStop = never

    @property
    def known(self) -> list[Plan]:
        return [] if self.plan is None else [self.plan]

    def result(
        self, key: str, findings: Findings, plans: Iterable[Plan | None] = (), *, complete: bool = True
    ) -> StudyResult:
        return StudyResult(key, self.scenario, findings, tuple(plans), complete, self.plan)

    def sweep(
        self,
        scenario: Scenario,
        axes: Axes,
        known: Sequence[Plan] = (),
        on_progress: Callable[[Sweep], object] | None = None,
    ) -> Sweep:
        swept = sweep(
            scenario,
            axes,
            travel_for,
            seed=self.seed,
            effort=self.effort,
            algorithm=self.algorithm,
            runner=self.runner,
            finished=self.finished,
            known=known,
            on_progress=on_progress,
            should_stop=self.should_stop,
        )
        # Each plan says which approaches are estimates, as one from a single search does.
        results = (each._replace(plan=each.plan and with_approach_notices(each.plan)) for each in swept.results)
        return replace(swept, results=tuple(results))

    def swept(self, key: str, findings: Findings, axes: Axes) -> StudyResult:
        """The study whose plans are those of one sweep, which starts from the present plan."""

        def study(swept: Sweep) -> StudyResult:
            return self.result(key, findings, (plan for _, plan in swept.results), complete=swept.complete)

        return study(self.sweep(self.scenario, axes, self.known, lambda each: self.report(each.fraction, study(each))))

    def solve(self, scenario: Scenario, known: Sequence[Plan] = ()) -> Plan | None:
        """One scenario's answer, reusing finished runs; None if stopped first."""
        swept = self.sweep(scenario, {}, known)
        return swept.results[0].plan if swept.complete else None

    def require_plan(self) -> Plan:
        if self.plan is None or not self.plan.routes:
            raise InputError(tr("This study needs a plan with ships for the present inputs. See the Plan view."))
        return self.plan

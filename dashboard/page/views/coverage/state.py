"""What a tab knows of coverage, and the background work that keeps it true. Knows nothing of Streamlit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar, Generic, TypeVar

from dashboard import api
from dashboard.page.jobs import AbandonedError, Job
from dashboard.page.renaming import same_problem
from dashboard.page.state import PageState
from dashboard.reports import summary
from dashboard.reports.exports.options import Shading
from geodata.coverage.measured import Coverage
from memd_core.coverage.best_sets import BestSet
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

Result = TypeVar("Result")

ADOPT = "coverage-adopt"
MEASURING = marked("Measuring coverage")


class Task(Generic[Result]):
    """A job that starts again whenever its inputs change. `earlier` is what the one before it found."""

    def __init__(self) -> None:
        self.job: Job[Result] | None = None
        self.earlier: Result | None = None
        self._inputs: object = None

    def run(self, state: PageState, inputs: object, work: Callable[[Job[Result]], Result], label: str) -> None:
        if self.job is None or inputs != self._inputs:
            self.drop()
            self._inputs, self.job = inputs, state.start_job(work, label)

    def keep_if(self, inputs: object) -> None:
        if inputs != self._inputs:
            self.drop()

    def drop(self) -> None:
        if self.job is not None:
            self.job.stop()
            self.earlier = self.job.result or self.earlier
            self.job = None

    @property
    def result(self) -> Result | None:
        return self.job.result if self.job else None


@dataclass
class CoverageView:
    """`picked` is the best set on show in place of the plan. `cheapest` holds the plan before each adoption."""

    SAVED_AS: ClassVar[str] = "coverage"

    shown: bool = False
    shading: Shading = "time"
    picked: tuple[str, ...] | None = field(default=None, compare=False)
    picks: int = field(default=0, compare=False)
    bands: Task[Coverage] = field(default_factory=Task, compare=False)
    curve: Task[Coverage] = field(default_factory=Task, compare=False)
    trial: Task[Plan] = field(default_factory=Task, compare=False)
    cheapest: list[tuple[Scenario, Plan]] = field(default_factory=list, compare=False)
    _seen: tuple[int, int] = (0, 0)
    _points: Coverage | None = None

    def follow(self, state: PageState) -> None:
        """Start what is wanted and stop what is not. Nothing starts ahead of the plan, and only bands run beside it."""
        case, revision = state.case, state.revision
        if self._seen != (case, revision) or not self.shown:
            self.picked = None
        if self._seen[0] != case:
            self._points = None
        if self._seen[0] != case or not self.shown:
            self.bands.drop()
            self.bands.earlier = None
        self._seen = (case, revision)
        scenario = state.scenario
        ports = self.ports(state)

        if self.shown and ports is not None:
            self.bands.run(state, (scenario, ports), partial(self._measure, scenario, ports), MEASURING)
        else:
            self.bands.drop()
        self.curve.keep_if(scenario if self.shown else None)
        self.trial.keep_if((scenario, self.picked))
        if self.shown and not state.solving:
            self.curve.run(state, scenario, partial(_best_sets, scenario), marked("Finding the best ports"))
        if self.picked is not None and not state.solving and not self.picked_is_planned(state):
            work = partial(_plan_from, state, scenario, self.picked)
            self.trial.run(state, (scenario, self.picked), work, marked("Routing from these ports"))

    def ports(self, state: PageState) -> tuple[str, ...] | None:
        """The reserves whose coverage is on show; None while that waits for the plan."""
        plan, reserves = state.current_plan, state.scenario.reserves
        if self.picked is not None:
            return self.picked
        if plan is not None and plan.open_reserves:
            return plan.open_reserves
        if state.solving:
            return None
        opened = tuple(reserve.id for reserve in reserves if reserve.status == "open")
        if len(opened) == state.scenario.policy.reserve_count:
            return opened
        return tuple(reserve.id for reserve in reserves if reserve.status != "closed")

    def of_plan(self, state: PageState) -> Coverage | None:
        """The plan's coverage without the water, which takes no time. An outdated plan keeps what it had."""
        plan, known = state.current_plan, self._points
        if plan is None:
            return known
        if known is None or (known.scenario, set(known.reserves)) != (plan.scenario, set(plan.open_reserves)):
            self._points = api.coverage(plan, water=False, best=False)
        return self._points

    @property
    def best_sets(self) -> tuple[BestSet, ...]:
        found = self.curve.job and self.curve.job.latest
        return found.best_sets if found else ()

    def pick(self, count: int | None) -> None:
        self.picks += 1
        self.picked = next((each.reserves for each in self.best_sets if len(each.reserves) == count), None)

    def picked_is_planned(self, state: PageState) -> bool:
        plan = state.current_plan
        return plan is not None and self.picked is not None and set(self.picked) == set(plan.open_reserves)

    def adopt(self, state: PageState) -> None:
        """Route from the picked ports and no others, as one step that can be undone."""
        if (ports := self.picked) is None:
            return
        cheapest, routed = self.before_adoption(state) or state.current_plan, self.trial.result
        names = summary.listed(summary.reserve_names(state.scenario, ports), most=4)
        if state.attempt(ADOPT, tr("Adopt {ports}", ports=names), partial(with_only, ports=ports)):
            self.picked = None
            self.cheapest = [*self.cheapest[-9:], *([(state.scenario, cheapest)] if cheapest else [])]
            if routed is not None and routed.found and not routed.search.stopped:
                state.solve(known=routed)

    def before_adoption(self, state: PageState) -> Plan | None:
        """The plan whose ports were left to the solver, if the present inputs differ only by an adopted set."""
        return next((plan for adopted, plan in self.cheapest if same_problem(adopted, state.scenario)), None)

    def _measure(self, scenario: Scenario, ports: tuple[str, ...], job: Job[Coverage]) -> Coverage:
        found = api.coverage(scenario, reserves=ports, best=False, on_progress=partial(report, job))
        if found.water is not None:
            _ = found.water.by_time if self.shading == "time" else found.water.by_count  # Cut here, not while drawing.
        return found


def with_only(scenario: Scenario, ports: tuple[str, ...]) -> Scenario:
    """The others stay candidates, so that the curve goes on to say where the next port should be."""
    reserves = [each.changed(status="open") if each.id in ports else each for each in scenario.reserves]
    return scenario.changed(reserves=reserves, policy=scenario.policy.changed(reserve_count=len(ports)))


def report(job: Job[Result], fraction: float, found: Result | None = None) -> None:
    """Tell the job how far its work is, and end the work if it is no longer wanted."""
    if job.should_stop():
        raise AbandonedError
    job.report(fraction, partial=found)


def _best_sets(scenario: Scenario, job: Job[Coverage]) -> Coverage:
    return api.coverage(scenario, water=False, on_progress=partial(report, job), should_stop=job.should_stop)


def _plan_from(state: PageState, scenario: Scenario, ports: tuple[str, ...], job: Job[Plan]) -> Plan:
    search = state.search
    return api.solve(
        with_only(scenario, ports),
        seed=search.seed,
        effort=search.effort,
        algorithm=search.algorithm,
        on_progress=lambda progress: job.report(progress.fraction, partial=progress.best),
        should_stop=job.should_stop,
    )

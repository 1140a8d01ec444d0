"""`solve`: from a scenario and its travel times to a checked plan, or to the reasons why there is none."""

import math
from typing import get_args

from memd_core.errors import InputError
from memd_core.leader.contest import Contest
from memd_core.leader.covering import ReserveSets
from memd_core.leader.explanation import explain, explain_failed_search
from memd_core.leader.standing import ports_standing
from memd_core.model.assembly import plan_of
from memd_core.model.deliveries import split_notices
from memd_core.model.instance import Decision, Instance
from memd_core.model.verdict import decision_of
from memd_core.plan import Algorithm, Improvement, Plan, SearchRecord
from memd_core.progress import OnProgress, Progress, ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.search.crew import crew_of
from memd_core.search.schedule import Schedule
from memd_core.search.tuning import Tuning, default_moves
from memd_core.travel import Travel
from memd_core.version import VERSION
from memd_core.workers import available_cores

_MOST_WORKERS = 61  # The most that Windows can wait on.
_MOST_EFFORT = 1e6


def solve(
    scenario: Scenario,
    travel: Travel,
    *,
    seed: int = 0,
    seconds: float | None = None,
    effort: float = 1.0,
    workers: int | None = None,
    algorithm: Algorithm = "aco-ts",
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop = never,
    tuning: Tuning | None = None,
) -> Plan:
    """Choose reserves and routes.

    The search does a fixed amount of work, times `effort`, and then the same seed gives the same plan on
    any number of `workers`; or it runs for `seconds`, start-up aside. `start` may be the plan of another
    scenario: what still fits is kept. When `should_stop()` turns true, the best plan so far is returned.
    """
    _check_options(seed, seconds, effort, workers, algorithm)
    instance, report = Instance(scenario, travel), on_progress or (lambda progress: None)
    record = SearchRecord(
        algorithm=algorithm,
        seed=seed,
        version=VERSION,
        effort=effort,
        time_limit_s=seconds,
        warm_start=bool(start and start.found),
    )
    crew = crew_of(workers or _default_workers())
    moves = max(1, round(effort * default_moves(len(instance.deliveries))))
    schedule = Schedule(crew, moves, seconds, should_stop)
    report(Progress("choosing", 0.0))
    sets = ReserveSets(instance, hurry=lambda: schedule.must_end() or schedule.spent > 0.5)
    cheapest = sets.next_cheapest()
    if cheapest is None:
        return _no_workable_set(sets, record)
    if not instance.deliveries:
        return _nothing_to_deliver(instance, record)

    with schedule.paused():
        if crew.start_loading():
            report(Progress("compiling", 0.0))
        crew.wait_until_ready(should_stop)
    earlier = decision_of(instance, start)[0] if start is not None and start.found else None
    contest = Contest(sets, schedule, earlier, seed, tuning or Tuning(tabu_search=algorithm == "aco-ts"))
    log = _Log(contest, schedule, record, on_progress)
    schedule.after_colony = log.after_colony
    contest.run(cheapest)
    return log.final_plan(stopped=should_stop())


def warm_up(workers: int | None = None) -> None:
    """Start the workers and let them load the kernels meanwhile, so that the next search starts sooner."""
    _check_workers(workers)
    crew_of(workers or _default_workers()).start_loading()


class _Log:
    """Follows the leading plan through a search, for the convergence curve and for the caller."""

    def __init__(
        self, contest: Contest, schedule: Schedule, record: SearchRecord, on_progress: OnProgress | None
    ) -> None:
        self._contest, self._schedule, self._record, self._on_progress = contest, schedule, record, on_progress
        self._history: list[Improvement] = []
        self._shown: Plan | None = None
        self._colonies = 0
        # Checking a large plan takes as long as a colony, so it is done less often.
        self._stride = 1 + len(contest.tables.loads) // 150

    def after_colony(self) -> None:
        changed = self._colonies % self._stride == 0 and self._note_leader()
        self._colonies += 1
        if self._on_progress is not None:
            if changed:
                self._shown = self._leading_plan(stopped=True)
            self._on_progress(Progress("routing", min(1.0, self._schedule.spent), self._shown))

    def final_plan(self, stopped: bool) -> Plan:
        self._note_leader()
        contest, plan, leader = self._contest, self._leading_plan(stopped), self._contest.leader()
        if plan is None or plan.costs is None or leader is None:
            reasons = explain_failed_search(contest.sets, stopped)
            return _without_plan(contest.sets, self._search_record(stopped), "unknown", reasons=reasons)
        proved, note = ports_standing(contest.sets, contest.floors, leader.reserves, plan.costs)
        return plan.changed(ports_proved=proved, ports_note=note)

    def _note_leader(self) -> bool:
        leader = self._contest.leader()
        if leader is None or leader.costs is None:
            return False
        step = Improvement(work=self._schedule.work, upper=leader.costs.upper, lower=leader.costs.lower)
        is_new = not self._history or (step.upper, step.lower) != (self._history[-1].upper, self._history[-1].lower)
        if is_new:
            self._history.append(step)
        return is_new

    def _leading_plan(self, stopped: bool) -> Plan | None:
        leader = self._contest.leader()
        if leader is None or leader.decision is None:
            return None
        return plan_of(self._contest.sets.instance, leader.decision, self._search_record(stopped))

    def _search_record(self, stopped: bool) -> SearchRecord:
        schedule = self._schedule
        return self._record.changed(
            work=schedule.work, seconds=schedule.elapsed, stopped=stopped, history=self._history
        )


def _no_workable_set(sets: ReserveSets, record: SearchRecord) -> Plan:
    if not sets.exact:
        return _without_plan(sets, record, "unknown", reasons=explain_failed_search(sets, stopped=False))
    reasons, out_of_reach = explain(sets)
    return _without_plan(sets, record, "infeasible", reasons=reasons, out_of_reach=out_of_reach)


def _without_plan(sets: ReserveSets, record: SearchRecord, status: str, **explanation: object) -> Plan:
    scenario = sets.instance.scenario
    notices = split_notices(scenario, sets.instance.deliveries)
    return Plan.from_data({"status": status, "notices": notices, "scenario": scenario, "search": record, **explanation})


def _nothing_to_deliver(instance: Instance, record: SearchRecord) -> Plan:
    plan = plan_of(instance, Decision(frozenset(), ()), record)
    assert plan is not None, "the covering model accepted the empty set"
    note = "No point needs supplies, so no port need be built."
    return plan.changed(status="optimal", lower_bound=0.0, ports_proved=True, ports_note=note)


def _default_workers() -> int:
    # A repeatable search keeps four colonies under way, so more workers would stand idle.
    return min(available_cores(), 4)


def _check_options(seed: int, seconds: float | None, effort: float, workers: int | None, algorithm: str) -> None:
    _check_workers(workers)
    if seed < 0:
        raise InputError(f"seed: must be 0 or more, but is {seed}.")
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"seconds: must be a finite number above 0, but is {seconds:g}.")
    if not 0 < effort <= _MOST_EFFORT:
        raise InputError(f"effort: must be above 0 and at most {_MOST_EFFORT:,.0f}, but is {effort:g}.")
    if seconds is not None and effort != 1:
        raise InputError("seconds and effort each set the length of the search. Give only one.")
    if algorithm not in get_args(Algorithm):
        raise InputError(f"algorithm: must be aco-ts or aco, but is {algorithm!r}.")


def _check_workers(workers: int | None) -> None:
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"workers: must be from 1 to {_MOST_WORKERS}, but is {workers}.")

"""`solve`: from a scenario and its travel times to a checked plan, or to the reasons why there is none."""

from contextlib import suppress
from typing import get_args

from memd_core.errors import InputError
from memd_core.exact.optimum import optimum
from memd_core.exact.work import OutOfWorkError
from memd_core.language import tr
from memd_core.leader.construction import direct_routes, nearest_neighbour_routes
from memd_core.leader.covering import ReserveSets
from memd_core.leader.explanation import explain, explain_failed_search, explain_no_routes
from memd_core.leader.partial_covering import reserve_sets
from memd_core.leader.proof_status import after_failed_proof, is_least_unmet, ports_proof
from memd_core.leader.reserve_search import ReserveSearch
from memd_core.limits import check_search
from memd_core.model.assembly import notices_of, plan_of
from memd_core.model.instance import Instance, Solution
from memd_core.model.money import in_unit, working_unit
from memd_core.model.verdict import solution_of
from memd_core.plan import Algorithm, Improvement, Plan, SearchRecord
from memd_core.progress import OnProgress, Progress, ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.search.schedule import Schedule
from memd_core.search.tuning import Tuning, default_moves
from memd_core.search.workers import workers_of
from memd_core.sentences import stored
from memd_core.travel import Travel
from memd_core.version import VERSION
from memd_core.worker_pool import available_cores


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
    progress_plans: bool = True,
) -> Plan:
    """Choose reserves and routes.

    A case of a few deliveries is solved exactly, with no search.

    The search does a fixed amount of work, times `effort`, and then the same seed gives the same plan on
    any number of `workers`; or it runs for `seconds`, start-up aside. `start` may be the plan of another
    scenario: what still fits is kept. When `should_stop()` turns true, the best plan so far is returned.
    Without `progress_plans`, the search does not put each better plan together for `on_progress`.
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
    pool = workers_of(workers or _default_workers())
    moves = max(1, round(effort * default_moves(len(instance.deliveries))))
    schedule = Schedule(pool, moves, seconds, should_stop)
    report(Progress("choosing", 0.0))

    def should_stop_listing() -> bool:
        return schedule.must_end() or (seconds is not None and schedule.spent > 0.5)

    # Sets are never compared in a larger unit, since one huge amount would then push the others below TOLERANCE.
    unit = min(1.0, working_unit(instance))
    sets = reserve_sets(in_unit(instance, unit), should_stop_listing)
    tuning = tuning or Tuning(tabu_search=algorithm == "aco-ts")
    if 0 < len(instance.deliveries) <= tuning.exact_up_to:
        with suppress(OutOfWorkError):
            best = optimum(sets, should_stop_listing)
            if plan := _proved_plan(instance, sets, best, record.changed(seconds=schedule.elapsed, warm_start=False)):
                return plan
    cheapest = sets.next_cheapest()
    if cheapest is None:
        return _no_workable_set(instance, sets, record)
    if not instance.deliveries:
        return _nothing_to_deliver(instance, cheapest, record, proved=sets.exact)

    provisional: Plan | None = None

    def while_compiling() -> None:
        nonlocal provisional
        provisional = _provisional(instance, sets, cheapest, record)
        report(Progress("compiling", 0.0, provisional))

    with schedule.paused():
        pool.get_ready(while_compiling, should_stop)
    if provisional is not None and should_stop():
        return provisional
    earlier = solution_of(instance, start)[0] if start is not None and start.found else None
    search = ReserveSearch(sets, schedule, earlier, seed, tuning)
    convergence = _Convergence(instance, unit, search, schedule, record, on_progress, progress_plans)
    schedule.after_colony = convergence.after_colony
    search.run(cheapest)
    stopped = should_stop()
    return convergence.final_plan(stopped) or _without_plan(
        instance, convergence.search_record(stopped), "unknown", reasons=explain_failed_search(sets, stopped)
    )


def _proved_plan(instance: Instance, sets: ReserveSets, best: Solution | None, record: SearchRecord) -> Plan | None:
    """None if the plain rules refuse the plan, as they could by rounding at the very edge of a limit."""
    if best is None:
        if sets.next_cheapest() is None and sets.exact:
            return _no_workable_set(instance, sets, record)  # Covering can name the cause.
        return _without_plan(instance, record, "infeasible", reasons=explain_no_routes(sets))
    plan = plan_of(instance, best, record)
    if plan is None or plan.costs is None:
        return None
    return plan.changed(
        status="optimal",
        lower_bound=plan.costs.lower,
        ports_proved=True,
        ports_note=stored("ports_proved"),
        unmet_proved=sets.may_idle,
    )


def prepare_workers() -> None:
    """Start the worker processes and compile the search on one of them, ahead of the first `solve`."""
    if _default_workers() > 1:
        workers_of(_default_workers()).get_ready(lambda: None, never)


def _default_workers() -> int:
    """A repeatable search keeps four colonies under way, so more workers would stand idle."""
    return min(available_cores(), 4)


def _provisional(instance: Instance, sets: ReserveSets, reserves: frozenset[int], record: SearchRecord) -> Plan | None:
    """A checked plan from plain routes, to show while the search compiles."""
    if (suppliers := sets.direct_suppliers(reserves)) is None:
        return None
    solutions = (Solution(reserves, build(instance, suppliers)) for build in (nearest_neighbour_routes, direct_routes))
    return next(filter(None, (plan_of(instance, each, record.changed(stopped=True)) for each in solutions)), None)


def _no_workable_set(instance: Instance, sets: ReserveSets, record: SearchRecord) -> Plan:
    if not sets.exact:
        return _without_plan(instance, record, "unknown", reasons=explain_failed_search(sets, stopped=False))
    reasons, out_of_reach = explain(ReserveSets(instance, sets.reach))
    return _without_plan(instance, record, "infeasible", reasons=reasons, out_of_reach=out_of_reach)


def _without_plan(instance: Instance, record: SearchRecord, status: str, **explanation: object) -> Plan:
    scenario = instance.scenario
    notices = notices_of(instance)
    return Plan.from_data({"status": status, "notices": notices, "scenario": scenario, "search": record, **explanation})


def _nothing_to_deliver(instance: Instance, reserves: frozenset[int], record: SearchRecord, *, proved: bool) -> Plan:
    plan = plan_of(instance, Solution(reserves, ()), record)
    assert plan is not None, "the covering model accepted this set"
    note = stored("no_demand")
    if reserves:
        note = stored("no_demand_forced_ports")
    status, may_leave_out = "optimal" if proved else "feasible", instance.scenario.policy.serves_most
    return plan.changed(
        status=status, lower_bound=0.0, ports_proved=proved, ports_note=note, unmet_proved=may_leave_out
    )


def _check_options(seed: int, seconds: float | None, effort: float, workers: int | None, algorithm: str) -> None:
    check_search(seed, effort, seconds, workers)
    if algorithm not in get_args(Algorithm):
        raise InputError(tr("algorithm: must be aco-ts or aco, but is {given!r}.", given=algorithm))


class _Convergence:
    """Follows the leading plan through a search, for the convergence curve and for the caller."""

    def __init__(
        self,
        instance: Instance,
        unit: float,
        search: ReserveSearch,
        schedule: Schedule,
        record: SearchRecord,
        on_progress: OnProgress | None,
        progress_plans: bool,
    ) -> None:
        """The search works on this instance with its money in `unit`s."""
        self._instance, self._unit = instance, unit
        self._search, self._schedule = search, schedule
        self._record, self._on_progress = record, on_progress
        self._progress_plans = progress_plans
        self._history: list[Improvement] = []
        self._shown: Plan | None = None
        # Checking a large plan takes as long as a colony, so it is done less often.
        self._moves_between_checks = 80 * max(0, len(search.arrays.deliveries) - 150)
        self._checked_at = 0
        self._done = 0.0

    def after_colony(self) -> None:
        is_due = not self._history or self._schedule.work - self._checked_at >= self._moves_between_checks
        changed = is_due and self._note_leader()
        if self._on_progress is not None:
            if changed and self._progress_plans:
                self._shown = self._leading_plan(stopped=True)
            self._done = max(self._done, self._schedule.spent)  # A renewed budget must not set the progress back.
            self._on_progress(Progress("routing", min(1.0, self._done), self._shown))

    def final_plan(self, stopped: bool) -> Plan | None:
        self._note_leader()
        search = self._search
        plan = self._leading_plan(stopped)
        leader = self._search.candidates.leader()
        if plan is None or leader is None or leader.score is None:
            return None
        try:
            proved, note = ports_proof(search.sets, search.bounds, leader.reserves, leader.score)
            unmet_proved = search.sets.may_idle and is_least_unmet(search.sets, leader.score.unmet)
        except Exception as error:
            return after_failed_proof(plan, error)
        return plan.changed(ports_proved=proved, ports_note=note, unmet_proved=unmet_proved)

    def _note_leader(self) -> bool:
        leader, self._checked_at = self._search.candidates.leader(), self._schedule.work
        if leader is None or leader.score is None:
            return False
        unmet = sum(leader.score.unmet)
        costs = leader.score.costs
        unit = self._unit
        step = Improvement(work=self._schedule.work, upper=costs.upper * unit, lower=costs.lower * unit, unmet=unmet)
        is_new = not self._history or step != self._history[-1].changed(work=step.work)
        if is_new:
            self._history.append(step)
        return is_new

    def _leading_plan(self, stopped: bool) -> Plan | None:
        leader = self._search.candidates.leader()
        if leader is None or leader.solution is None:
            return None
        return plan_of(self._instance, leader.solution, self.search_record(stopped))

    def search_record(self, stopped: bool) -> SearchRecord:
        schedule = self._schedule
        return self._record.changed(
            work=schedule.work, seconds=schedule.elapsed, stopped=stopped, history=self._history
        )

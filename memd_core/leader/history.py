"""The course of a search: its leading plan at each moment, and at the end."""

from memd_core.leader.proof_status import after_failed_proof, is_least_unmet, ports_proof
from memd_core.leader.reserve_search import ReserveSearch
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.plan import Improvement, Plan, SearchRecord
from memd_core.progress import OnProgress, Progress
from memd_core.search.schedule import Schedule


class History:
    """Follows the leading plan through a search, for the convergence curve and for the caller."""

    def __init__(
        self,
        instance: Instance,
        unit: float,
        search: ReserveSearch,
        schedule: Schedule,
        record: SearchRecord,
        on_progress: OnProgress | None,
    ) -> None:
        """The search works on this instance with its money in `unit`s."""
        self._instance, self._unit = instance, unit
        self._search, self._schedule, self._record, self._on_progress = search, schedule, record, on_progress
        self._history: list[Improvement] = []
        self._shown: Plan | None = None
        # Checking a large plan takes as long as a colony, so it is done less often.
        self._moves_between_checks = 80 * max(0, len(search.arrays.deliveries) - 150)
        self._checked_at = 0

    def after_colony(self) -> None:
        is_due = not self._history or self._schedule.work - self._checked_at >= self._moves_between_checks
        changed = is_due and self._note_leader()
        if self._on_progress is not None:
            if changed:
                self._shown = self._leading_plan(stopped=True)
            self._on_progress(Progress("routing", min(1.0, self._schedule.spent), self._shown))

    def final_plan(self, stopped: bool) -> Plan | None:
        self._note_leader()
        search, plan, leader = self._search, self._leading_plan(stopped), self._search.candidates.leader()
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
        unmet, costs, unit = sum(leader.score.unmet), leader.score.costs, self._unit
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

"""`prove`: how far a plan can be from the best possible, and whether its ports are the right ones."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from memd_core.bounds.routing_bound import RoutingBound
from memd_core.errors import InputError
from memd_core.exact.optimum import optimum
from memd_core.exact.work import OutOfWorkError
from memd_core.language import tr, translated
from memd_core.leader.partial_covering import reserve_sets
from memd_core.leader.proof_status import PROOF_FAILED, after_failed_proof, is_least_unmet, ports_proof
from memd_core.leader.set_bounds import SetBounds
from memd_core.limits import TOLERANCE, check_seconds, slack
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.model.money import in_unit, smallest_amount, unit_that_makes
from memd_core.model.preference import comes_first, follower_prefers, leader_prefers, score_of
from memd_core.model.verdict import check, solution_of
from memd_core.plan import Plan
from memd_core.progress import OnProgress, Progress, ShouldStop, never
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.tuning import Tuning
from memd_core.travel import Travel

# Column generation works in a unit of money that makes `lower` this large. TOLERANCE is then 10⁻¹⁰ of it at most.
_WORKING_COST = 1e4
_NEGLIGIBLE_SHARE = 1e-3  # Of the smallest amount of money in the scenario


def prove(
    plan: Plan,
    travel: Travel,
    *,
    seconds: float,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop = never,
) -> Plan:
    """The plan with `lower_bound` set. Progress carries it with a first bound as soon as there is one.

    If the proof fails, the plan comes back with a notice and with what was proved until then.
    """
    check_seconds(seconds)
    if not plan.found:
        raise InputError(tr("There is no plan to prove a bound for."))
    verdict = check(plan.scenario, travel, plan)
    if not verdict.valid or verdict.costs is None:
        raise InputError(
            tr("The plan breaks the rules of its own scenario."),
            *(translated(each.message) for each in verdict.violations),
        )
    instance = Instance(plan.scenario, travel)
    if not instance.deliveries:
        return plan.changed(lower_bound=0.0)
    proof = _Proof(plan, instance, verdict.costs.lower, seconds, on_progress, should_stop)
    try:
        proof.run()
    except Exception as error:
        if proof.is_in_callback:
            raise
        return after_failed_proof(proof.plan, error)
    return proof.plan.changed(notices=[notice for notice in plan.notices if notice != PROOF_FAILED])


@dataclass
class _Proof:
    """`plan` gains each result as it is proved. Costs are compared in `_unit`s; bounds use `_unit` × `_scale`."""

    plan: Plan
    instance: Instance
    lower: float
    seconds: float
    on_progress: OnProgress | None
    should_stop: ShouldStop
    is_in_callback: bool = False

    def __post_init__(self) -> None:
        self._deadline = time.monotonic() + self.seconds
        # Comparisons never use a larger unit than the scenario's, since a small amount would fall below TOLERANCE.
        unit = unit_that_makes(self.lower, _WORKING_COST)
        self._unit, self._scale = min(1.0, unit), max(1.0, unit)
        self._scaled = in_unit(self.instance, self._unit)
        self._solution = solution_of(self._scaled, self.plan)[0]
        self._score = score_of(self._scaled, self._solution)
        negligible = max(slack(self._score.costs.lower), _NEGLIGIBLE_SHARE * smallest_amount(self._scaled))
        self._tolerance = min(TOLERANCE * self._scale, negligible)

    def run(self) -> None:
        """The bound without cuts and the ports come first, since cuts can use any amount of time."""
        if self.plan.solved_exactly and self._stands_as_exact():
            return
        reserves, routes = self._solution
        lower = self._score.costs.lower
        made = sorted(index for route in routes for index in route.deliveries)
        bound = self._bound_of(reserves, made, routes) if made else None
        self._improve(bound, lower, with_cuts=False)
        self._note_bound(bound)
        self._prove_ports()
        self._improve(bound, lower, with_cuts=True)
        is_optimal = self._note_bound(bound) and self.plan.ports_proved and self._only_lower_can_differ(made)
        self.plan = self.plan.changed(status="optimal" if is_optimal else "feasible")

    def _stands_as_exact(self) -> bool:
        """Column generation proves less than the exact method. That is run again, since a file may have been edited."""
        if len(self.instance.deliveries) > Tuning.exact_up_to or self.plan.lower_bound != self.lower:
            return False
        try:
            best = optimum(reserve_sets(self._scaled), lambda: not self._carry_on())
        except OutOfWorkError:
            return True  # A proof that is cut short takes nothing away.
        policy = self._scaled.scenario.policy
        return best is not None and all(
            not prefers(score_of(self._scaled, best), self._score, policy)
            for prefers in (leader_prefers, follower_prefers)
        )

    def _carry_on(self) -> bool:
        left = self._deadline - time.monotonic()
        self.is_in_callback = True
        if self.on_progress is not None:
            self.on_progress(Progress("proving", min(1.0, 1 - left / self.seconds), self.plan))
        carry_on = left > 0 and not self.should_stop()
        self.is_in_callback = False
        return carry_on

    def _bound_of(
        self, reserves: frozenset[int], deliveries: list[int], routes: Sequence[IndexedRoute]
    ) -> RoutingBound:
        position = {index: rank for rank, index in enumerate(deliveries)}
        known = [route._replace(deliveries=tuple(position[index] for index in route.deliveries)) for route in routes]
        arrays = InstanceArrays(replace(in_unit(self._scaled, self._scale), only=tuple(deliveries)))
        return RoutingBound(arrays, reserves, known, self._score.costs.lower / self._scale)

    def _improve(self, bound: RoutingBound | None, target: float, *, with_cuts: bool) -> None:
        if bound is not None:
            bound.improve(target / self._scale, self._deadline, self._carry_on, with_cuts=with_cuts)

    def _note_bound(self, bound: RoutingBound | None) -> bool:
        """Put the bound into the plan, and say whether it meets the plan's cost."""
        value = 0.0 if bound is None else bound.value * self._scale
        is_tight = abs(value - self._score.costs.lower) <= self._tolerance
        self.plan = self.plan.changed(lower_bound=self.lower if is_tight else value * self._unit)
        return is_tight

    def _prove_ports(self) -> None:
        plan = self.plan
        self._sets = sets = reserve_sets(self._scaled, lambda: not self._carry_on())
        if not plan.ports_proved and self._carry_on():
            proved, note = ports_proof(
                sets, SetBounds(sets), self._solution.reserves, self._score, self._carry_on, self._routes_cost_more
            )
            plan = plan.changed(ports_proved=proved, ports_note=note)
        unmet_proved = plan.unmet_proved or (sets.may_idle and is_least_unmet(sets, self._score.unmet))
        self.plan = plan.changed(unmet_proved=unmet_proved)

    def _routes_cost_more(self, reserves: frozenset[int], lower: float) -> bool:
        if not self._carry_on():
            return False
        if not (required := np.flatnonzero(self._sets.required(reserves)).tolist()):
            return lower <= TOLERANCE
        bound = self._bound_of(reserves, required, ())
        self._improve(bound, lower, with_cuts=False)
        return bound.value * self._scale >= lower - self._tolerance

    def _only_lower_can_differ(self, made: list[int]) -> bool:
        """Whether no plan for these reserves can be better by serving other deliveries or losing less satisfaction."""
        sets, reserves = self._sets, self._solution.reserves
        loss = self._score.costs.satisfaction_loss
        return bool(
            # Other deliveries of the same units might be cheaper to make.
            sets.required(reserves).sum() == len(made)
            and not comes_first(sets.least_unmet, self._score.unmet)
            # Among routes of equal `lower` the follower takes the least `upper`.
            and loss <= SetBounds(sets).least_loss(reserves) + slack(loss)
        )

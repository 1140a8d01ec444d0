"""The stress test: how often a fixed plan fails when times and demands vary, and what it then costs."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import betaincinv

from memd_core.errors import InputError
from memd_core.language import tr, translated
from memd_core.model.instance import Instance, Solution
from memd_core.model.rules import broken_rules
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.studies.sampling import Floats, Sampler, Voyages
from memd_core.travel import Travel

DEFAULT_SAMPLES = 10_000
MAX_SAMPLES = 100_000_000
CONFIDENCE = 0.95
CAUSES = ("missed_deadline", "overloaded", "out_of_stock")
# These two bound the memory, however many samples are asked for.
_STOPS_IN_A_BATCH = 200_000
_MOST_COSTS_KEPT = 1_000_000
_QUANTILES = 501


@dataclass(frozen=True)
class Share:
    """A share of the samples, with its exact (Clopper–Pearson) 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, count: int, samples: int) -> "Share":
        tail = (1 - CONFIDENCE) / 2
        low = betaincinv(count, samples - count + 1, tail) if count else 0.0
        high = betaincinv(count + 1, samples - count, 1 - tail) if count < samples else 1.0
        return cls(count / samples, float(low), float(high))


@dataclass(frozen=True)
class Spread:
    """How a cost varied. Nine samples in ten lie between `p5` and `p95`."""

    mean: float
    std: float
    least: float
    p5: float
    median: float
    p95: float
    most: float

    @classmethod
    def of(cls, costs: Floats) -> "Spread":
        return cls(float(costs.mean()), float(costs.std()), *np.percentile(costs, [0, 5, 50, 95, 100]).tolist())


@dataclass(frozen=True)
class RouteRisk:
    """One ship's shares of the samples. `ship` counts from 1; `late_point` is the id most often missed."""

    ship: int
    reserve: str
    failed: float
    missed_deadline: float
    overloaded: float
    late_point: str | None


@dataclass(frozen=True)
class Stress:
    """`failed` counts a missed deadline, an overloaded ship or a reserve out of stock.

    `weakest_routes` are the ships that ever failed, worst first. The spreads, and the evenly spaced
    `lower_quantiles`, are of the first million samples at most.
    """

    samples: int
    seed: int
    time_ratio: float
    demand_ratio: float
    failed: Share
    missed_deadline: Share
    overloaded: Share
    out_of_stock: Share
    upper: Spread
    lower: Spread
    total: Spread
    weakest_routes: tuple[RouteRisk, ...]
    lower_quantiles: tuple[float, ...] = field(repr=False)

    @property
    def main_cause(self) -> str:
        """The field of the commonest way to fail."""
        return max(CAUSES, key=lambda cause: getattr(self, cause).value)


def stress(
    plan: Plan,
    travel: Travel,
    *,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    time_ratio: float | None = None,
    demand_ratio: float | None = None,
    on_progress: Callable[[float], None] | None = None,
    should_stop: ShouldStop = never,
) -> Stress:
    """Sail the plan under random times and demands. The ratios default to those that it was made for.

    If stopped, the result describes the samples drawn so far.
    """
    if not 1 <= samples <= MAX_SAMPLES:
        raise InputError(
            tr("samples: must be from 1 to the limit of {most:,}, but is {given:,}.", most=MAX_SAMPLES, given=samples)
        )
    ratios = {"time_ratio": time_ratio, "demand_ratio": demand_ratio}
    uncertainty = plan.scenario.uncertainty.changed(**{key: ratios[key] for key in ratios if ratios[key] is not None})
    instance = Instance(plan.scenario, travel)
    solution = _checked_solution(instance, plan)

    sampler = Sampler(instance, solution, uncertainty)
    tally = _Tally(len(solution.routes), len(sampler.deliveries))
    random = np.random.default_rng(seed)
    batch = _STOPS_IN_A_BATCH // max(1, len(sampler.deliveries))
    while tally.samples < samples and not (tally.samples and should_stop()):
        tally.add(sampler.draw(min(batch, samples - tally.samples), random))
        if on_progress:
            on_progress(tally.samples / samples)

    construction = sum(plan.scenario.reserves[index].build_cost for index in solution.reserves)
    upper, lower = np.concatenate(tally.costs, axis=1)[:, :_MOST_COSTS_KEPT] + [[construction], [0.0]]
    failed, missed, overloaded, out_of_stock = (Share.of(int(count), tally.samples) for count in tally.of_plan)
    return Stress(
        samples=tally.samples,
        seed=seed,
        time_ratio=uncertainty.time_ratio,
        demand_ratio=uncertainty.demand_ratio,
        failed=failed,
        missed_deadline=missed,
        overloaded=overloaded,
        out_of_stock=out_of_stock,
        upper=Spread.of(upper),
        lower=Spread.of(lower),
        total=Spread.of(upper + lower),
        weakest_routes=_weakest_routes(plan, sampler, tally),
        lower_quantiles=tuple(np.quantile(lower, np.linspace(0, 1, _QUANTILES)).tolist()),
    )


def _checked_solution(instance: Instance, plan: Plan) -> Solution:
    if not plan.found:
        raise InputError(tr("There is no plan to test: its status is '{status}'.", status=plan.status))
    solution, mismatches = solution_of(instance, plan)
    violations = [*mismatches, *broken_rules(instance, solution)]
    if violations:
        raise InputError(
            tr("The plan breaks the rules of its own scenario."), *(translated(each.message) for each in violations)
        )
    return solution


class _Tally:
    def __init__(self, ships: int, stops: int) -> None:
        self.samples = 0
        self.of_plan = np.zeros(4, dtype=np.int64)  # failed, late, overloaded, out of stock
        self.of_ships = np.zeros((3, ships), dtype=np.int64)  # failed, late, overloaded
        self.late_stops = np.zeros(stops, dtype=np.int64)
        self.costs: list[Floats] = []

    def add(self, voyages: Voyages) -> None:
        late, overloaded = voyages.late_ships, voyages.overloaded_ships
        causes = np.array([late.any(axis=1), overloaded.any(axis=1), voyages.out_of_stock])
        self.of_plan += [causes.any(axis=0).sum(), *causes.sum(axis=1)]
        self.of_ships += np.sum([late | overloaded, late, overloaded], axis=1)
        self.late_stops += voyages.late_stops.sum(axis=0)
        if self.samples < _MOST_COSTS_KEPT:
            self.costs.append(np.array([voyages.satisfaction_loss, voyages.lower]))
        self.samples += len(voyages.lower)


def _weakest_routes(plan: Plan, sampler: Sampler, tally: _Tally) -> tuple[RouteRisk, ...]:
    risks = []
    for index, route in enumerate(plan.routes):
        failed, missed, overloaded = (tally.of_ships[:, index] / tally.samples).tolist()
        if failed:
            latest = route.stops[int(tally.late_stops[sampler.ship_of_stop == index].argmax())]
            late_point = latest.point if missed else None
            risks.append(RouteRisk(index + 1, route.reserve, failed, missed, overloaded, late_point))
    return tuple(sorted(risks, key=lambda risk: -risk.failed))

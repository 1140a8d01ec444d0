"""Why a plan costs less than the one that it is compared with: the change of inputs, or only a luckier search."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from dashboard.api.solving import carried_over
from dashboard.reports import summary
from memd_core.language import tr
from memd_core.limits import TOLERANCE
from memd_core.plan import Plan

# Costs are shown in whole units of money, so a smaller fall needs no reason.
_LEAST_FALL = 0.5


@dataclass(frozen=True)
class Savings:
    """`plan` against `earlier`. Both must have been found."""

    plan: Plan
    earlier: Plan

    def is_from_search(self, figure: Callable[[Plan], float]) -> bool:
        """Whether the figure has fallen only because this search found a plan that the earlier one missed."""
        now = figure(self.plan)
        return now < figure(self.earlier) and self._missed is not None and now >= figure(self._missed) - TOLERANCE

    def reasons(self) -> list[str]:
        """None if no cost has fallen, or if the cause is as plain as a lower price."""
        falls = [self._fall("upper"), self._fall("lower")]
        if max(falls) < _LEAST_FALL:
            return []
        searched = [
            min(fall, max(0.0, cost_of(self.earlier, side) - cost_of(self._missed or self.earlier, side)))
            for side, fall in zip(("upper", "lower"), falls, strict=True)
        ]
        sentences = [self._cause(upper=falls[0] - searched[0], lower=falls[1] - searched[1])]
        if max(searched) >= _LEAST_FALL:
            amount = summary.money(max(searched), self.plan.scenario.currency)
            sentences.append(
                tr("A fall of {sum} is due to the search alone: this plan was possible before too.", sum=amount)
            )
        return list(filter(None, sentences))

    def _cause(self, *, upper: float, lower: float) -> str:
        """Of the falls in the two costs that the search does not account for."""
        before, now = self.earlier.scenario, self.plan.scenario
        if lower >= _LEAST_FALL and now.penalty == before.penalty and self._saved_on_earliness() >= lower / 2:
            return tr("Arriving early is penalised too, and deliveries are now less early.")
        if lower >= _LEAST_FALL and self._fall("construction") < 0 and not self._has_same_ports():
            return tr("The rescue unit pays less because the authority builds at other ports, for more.")
        same_rule = all(
            getattr(now.policy, key) == getattr(before.policy, key)
            for key in ("satisfaction", "satisfaction_weight", "on_time_h")
        )
        if upper >= _LEAST_FALL and same_rule and self._fall("construction") <= 0 and self._delivers_no_less():
            return tr("The authority pays less because deliveries now come nearer to their expected times.")
        return ""

    @cached_property
    def _missed(self) -> Plan | None:
        """The present ports and routes under the earlier inputs, if they are valid there and beat the earlier plan."""
        carried = carried_over(self.earlier.scenario, self.plan)
        return carried if carried is not None and self._rank(carried) < self._rank(self.earlier) else None

    def _rank(self, plan: Plan) -> tuple[float, ...]:
        """What the solver makes least, in order. At given ports, only the rescue unit has a choice."""
        if plan.scenario.policy.objective == "joint":
            sides = ["total"]
        else:
            sides = ["lower"] if self._has_same_ports() else ["upper", "lower"]
        return tuple(round(amount, 6) for amount in (*plan.unmet, *(cost_of(plan, side) for side in sides)))

    def _fall(self, part: str) -> float:
        return cost_of(self.earlier, part) - cost_of(self.plan, part)

    def _has_same_ports(self) -> bool:
        return set(self.plan.open_reserves) == set(self.earlier.open_reserves)

    def _saved_on_earliness(self) -> float:
        before, now = (
            sum(max(0.0, row.expected_h - row.arrival_h) for row in summary.delivery_rows(plan))
            for plan in (self._missed or self.earlier, self.plan)
        )
        return (before - now) * self.plan.scenario.penalty.early_per_h

    def _delivers_no_less(self) -> bool:
        before, now = (
            summary.worst_units([stop.units for route in plan.routes for stop in route.stops], plan.scenario)
            for plan in (self.earlier, self.plan)
        )
        return now >= before - TOLERANCE


def cost_of(plan: Plan, part: str) -> float:
    return float(getattr(plan.costs, part))

"""Turns what a search has found into a `Sizing`, both while it runs and at its end."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from memd_core.limits import TOLERANCE
from memd_core.replay.network import network_of
from memd_core.replay.outcome import IncidentVerdict
from memd_core.replay.result import Period, replay
from memd_core.sizing.prices import broken_limits
from memd_core.sizing.problem import network_of_purchase
from memd_core.sizing.program import Relaxed
from memd_core.sizing.result import NetworkOption, Sizing, Status
from memd_core.sizing.runs import Found
from memd_core.sizing.search import Search

OnSizing = Callable[[float, Sizing | None], object]

_MOST_OPTIONS = 24
# A bound this near, as a share of the investment, has met it: HiGHS works to about this precision.
_PRECISION = 1e-9


class Reporter:
    """`sizing` holds what is known before any search. Each network is replayed only once."""

    def __init__(self, sizing: Sizing, on_progress: OnSizing | None) -> None:
        self._sizing = replace(sizing, today=_today(sizing))
        self._on_progress = on_progress
        self._next_report = 0.0
        self._options: dict[bytes, NetworkOption] = {}

    def report(self, search: Search, fraction: float) -> None:
        """Judging the curve takes time, so it may take no more than a fifth."""
        if self._on_progress is None:
            return
        began = time.monotonic()
        if began < self._next_report:
            self._on_progress(min(fraction, 1.0), None)
            return
        self._on_progress(min(fraction, 1.0), self.so_far(search) if search.front else None)
        self._next_report = time.monotonic() + 4 * (time.monotonic() - began)

    def so_far(self, search: Search) -> Sizing:
        best = search.best
        status: Status = "unknown" if best is None else "found"
        curve = tuple(map(self._option, thinned(search.front, best)))
        return replace(self._sizing, status=status, chosen=None if best is None else self._option(best), curve=curve)

    def _option(self, found: Found) -> NetworkOption:
        key = found.purchase.tobytes()
        if key not in self._options:
            self._options[key] = self._sizing.judged(network_of_purchase(self._sizing.case, found.purchase))
        return self._options[key]

    def confirmed(self, search: Search, relaxed: Relaxed) -> Sizing:
        """The best network found, once the plain rule agrees with the search about it."""
        sizing = self.so_far(search)
        chosen, question = sizing.chosen, sizing.question
        assert chosen is not None and search.best is not None
        plain = replay(sizing.case, sizing.legs, Period(None, question.until), network=chosen.network, compiled=False)
        is_ready = all(plain.verdicts[row] == IncidentVerdict.ON_TIME for row in plain.design_rows)
        if (
            not is_ready
            or plain.tally.on_time != search.best.on_time
            or any(broken_limits(sizing.case, chosen.network))
        ):
            raise RuntimeError("The plain rule does not confirm the network that the search found.")
        lower_bound = None
        if question.budget is None and not relaxed.is_infeasible:
            has_met = abs(chosen.investment - relaxed.bound) <= TOLERANCE + _PRECISION * chosen.investment
            lower_bound = chosen.investment if has_met else relaxed.bound
        return replace(sizing, lower_bound=lower_bound)


def _today(sizing: Sizing) -> NetworkOption | None:
    reserves = [reserve for reserve in sizing.case.reserves if reserve.status == "open"]
    if not reserves or any(each.ships is None or each.stocks is None or None in each.stocks for each in reserves):
        return None
    return sizing.judged(network_of(sizing.case))


def thinned(front: list[Found], best: Found | None) -> list[Found]:
    """Enough of the front to draw it: both ends, the best with its neighbours, and the others evenly along the line."""
    if len(front) <= _MOST_OPTIONS:
        return front
    costs, served = np.array([(each.cost, each.on_time) for each in front]).T
    # By the logarithm, so that the few dearest networks do not take most of the places.
    costs = np.log(costs + np.median(costs))
    along = (costs - costs[0]) / np.ptp(costs) + (served - served[0]) / np.ptp(served)
    # The last at or before each step is the one that serves most for that money.
    kept = set(np.searchsorted(along, np.linspace(0, 2, _MOST_OPTIONS - 1) + TOLERANCE).tolist())
    return [each for place, each in enumerate(front, start=1) if place in kept or each is best]

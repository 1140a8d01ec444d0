"""The most that reserves can serve, level by level, as a program that allows everything that a valid plan does."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.highs import MARGIN, Outcome, Program
from memd_core.leader.assignment import limit_supply
from memd_core.leader.supply import Supply, class_shortages, stock_use_of
from memd_core.limits import slack
from memd_core.model.deliveries import ALL_LEVELS
from memd_core.model.instance import Instance
from memd_core.model.shortfall import Unmet, units_by_level
from memd_core.search.records import NONE, Indices

# HiGHS can tell amounts apart down to about this share of their total.
_RESOLUTION = 1e-6


class Shortfall(NamedTuple):
    """`least` is proved. `target` is what the program's best answer leaves, and is the same if that was proved best."""

    least: Unmet
    target: Unmet


class MostServedModel:
    """Deadlines count only through `class_reaches[class, reserve, delivery]`, and ships only as room.

    If `whole`, each delivery is made whole or not at all, and each point has one reserve. Otherwise goods flow
    freely, and deliveries that look alike share one variable, which keeps thousands of them quick.
    """

    def __init__(
        self,
        program: Program,
        opens: NDArray[np.int32],
        instance: Instance,
        class_reaches: NDArray[np.bool_],
        supply: Supply,
        *,
        whole: bool,
    ) -> None:
        reaches, able = np.asarray(class_reaches.any(axis=0)), np.asarray(class_reaches.any(axis=1))
        self._program, self._opens = program, opens
        self._instance, self._reaches = instance, reaches
        self._beyond = units_by_level(instance, np.flatnonzero(~reaches.any(axis=0)))
        self._units = np.array([delivery.units for delivery in instance.deliveries])
        self._use = stock_use_of(instance)
        self._levels = np.array([delivery.level - 1 for delivery in instance.deliveries], int)
        self._members = members = np.flatnonzero(reaches.any(axis=0))
        is_limited = supply.may_run_out(np.flatnonzero(reaches.any(axis=1))).any() or instance.limits_craft
        self._fractional = is_limited and not whole
        kinds = np.c_[reaches.T, able.T, self._levels, np.round(self._use / self._units, 9).T][members]
        self._group = np.arange(len(members)) if whole else np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
        self._examples = members[np.unique(self._group, return_index=True)[1]]
        self._served = program.add_variables(np.zeros(len(self._examples)), upper=1)
        self._sends = np.full((len(opens), len(self._examples)), NONE)
        self._values = np.zeros(0)
        if whole:
            self._share_whole(supply)
        else:
            self._share_freely(supply)
        if instance.limits_craft:
            self._limit_craft(able[:, self._examples])

    def serve_most(self, solve: Callable[[Program], Outcome]) -> Shortfall | None:
        """Serve the most of each level in turn, and hold the program to that. None if it has no solution."""
        program, everything = self._program, units_by_level(self._instance, range(len(self._units)))
        least, target = list(self._beyond), list(self._beyond)
        is_proved = True
        program.set_costs(self._opens, 0.0)
        for level in np.unique(self._levels[self._members]).tolist():
            columns, weights, unit = self._objective(level)
            program.set_costs(columns, -weights)
            outcome = solve(program)
            if outcome == "infeasible" and not len(self._values):
                return None
            if outcome in ("infeasible", "unknown"):
                target[level:], is_proved = everything[level:], False
                program.set_costs(columns, 0.0)
                break
            self._values, units = program.values, self._units[self._levels == level]
            found = everything[level] + program.objective * unit
            error = _RESOLUTION * everything[level]
            # Each answer is then a sum of whole deliveries, and none is too small for HiGHS to notice.
            is_sum = not self._fractional and units.min() >= unit
            beyond = self._beyond[level]
            target[level] = self._left_out(level) if is_sum else max(beyond, _next_multiple(found, error, units))
            if is_proved:
                proved = _next_multiple(everything[level] + program.bound * unit, error, units)
                least[level] = target[level] if is_sum and outcome == "optimal" else max(beyond, proved)
                is_proved = least[level] >= target[level] - slack(target[level])
            program.set_costs(columns, 0.0)
            served = (everything[level] - target[level]) / unit
            program.add_row(columns, weights, least=served - 10 * MARGIN - (0.0 if is_sum else 2 * error / unit))
        return Shortfall(tuple(least), tuple(target))

    def serve_all(self) -> Shortfall:
        """Hold the program to every delivery within reach, which needs no solving."""
        for column in self._served:
            self._program.add_row([column], least=1)
        return Shortfall(self._beyond, self._beyond)

    def suppliers(self) -> Indices | None:
        """In a `whole` model's answer: each delivery's reserve, or NONE. None if it has no answer that sends any."""
        if not (len(self._values) and (self._values[self._served] > 0.5).any()):
            return None
        sent = (self._sends != NONE) & (self._values[self._sends] > 0.5)
        suppliers = np.full(len(self._units), NONE, np.int64)
        suppliers[self._members] = np.where(sent.any(axis=0), sent.argmax(axis=0), NONE)
        return suppliers

    def _objective(self, level: int) -> tuple[NDArray[np.int32], NDArray[np.float64], float]:
        units, here = self._units[self._levels == level], self._levels[self._examples] == level
        unit = max(units.min(), _RESOLUTION * units.sum())
        return self._served[here], np.bincount(self._group, self._units[self._members])[here] / unit, unit

    def _left_out(self, level: int) -> float:
        served = np.zeros(len(self._units), bool)
        served[self._members] = self._values[self._served][self._group] > 0.5
        return math.fsum(self._units[~served & (self._levels == level)])

    def _share_freely(self, supply: Supply) -> None:
        program, reaches = self._program, self._reaches[:, self._examples]
        uses = [(self._use_by_group(part.level), part.room) for part in supply.parts]
        for row, opened in enumerate(self._opens):
            groups = np.flatnonzero(reaches[row])
            short = [use[groups] / room[row] for use, room in uses if use[groups].sum() > room[row]]
            if not short:
                self._sends[row, groups] = opened
                continue
            self._sends[row, groups] = flows = program.add_variables(np.zeros(len(groups)), upper=1)
            for shares in short:
                program.add_row([*flows[shares > 0], opened], [*shares[shares > 0], -1], most=0)
            for flow in flows:
                program.add_row([flow, opened], [1, -1], most=0)
        self._serve_only_what_is_sent()

    def _share_whole(self, supply: Supply) -> None:
        program, reaches = self._program, self._reaches[:, self._members]
        deliveries = [self._instance.deliveries[index] for index in self._members]
        self._sends[reaches] = program.add_variables(np.zeros(reaches.sum()), upper=1, whole=True)
        points = np.array([delivery.point for delivery in deliveries])
        for point in np.unique(points):
            rows = np.flatnonzero(reaches[:, points == point].any(axis=1))
            suppliers = program.add_variables(np.zeros(len(rows)), upper=1, whole=True)
            program.add_row(suppliers, most=1)
            for row, supplier in zip(rows, suppliers, strict=True):
                program.add_row([supplier, self._opens[row]], [1, -1], most=0)
                for send in self._sends[row, reaches[row] & (points == point)]:
                    program.add_row([send, supplier], [1, -1], most=0)
        for row, sends in enumerate(self._sends):
            limit_supply(program, deliveries, sends, self._instance.scenario.uncertainty.gamma, supply, row)
        self._serve_only_what_is_sent()

    def _use_by_group(self, level: int) -> NDArray[np.float64]:
        return np.bincount(self._group, self._use[level, self._members], len(self._examples)).astype(float)

    def _limit_craft(self, able: NDArray[np.bool_]) -> None:
        use = self._use_by_group(ALL_LEVELS)
        reserves = np.flatnonzero(self._reaches.any(axis=1)).tolist()
        for _, confined, _, room in class_shortages(self._instance, reserves, able, use):
            self._program.add_row(self._served[confined], use[confined] / room, most=1 + _RESOLUTION / 10)

    def _serve_only_what_is_sent(self) -> None:
        for served, sends in zip(self._served, self._sends.T, strict=True):
            sources = sends[sends != NONE]
            self._program.add_row([served, *sources], [1, *[-1] * len(sources)], most=0)


def _next_multiple(amount: float, error: float, units: NDArray[np.float64]) -> float:
    """The least that a sum of some of these units can be, if it is at least `amount` give or take `error`."""
    for digits in range(7):
        scale = 10.0 ** (digits - math.floor(math.log10(units.max())))
        scaled = np.round(units * scale)
        if np.abs(units * scale - scaled).max() < 1e-9 and scaled.all():
            step = np.gcd.reduce(scaled.astype(np.int64)) / scale
            return math.ceil(max(amount - error, 0.0) / step) * step
    return amount - error

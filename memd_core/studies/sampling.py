"""A fixed plan sailed many times at once, with random sailing times and demands.

Each leg's time is uniform in [t(1 − δ), t(1 + δ)] (34) and each demand in [D − D̂, D + D̂] (35), all
independently. The budget Γ limits what a plan guards against, not what the sea does, so it plays no part.
As in the model, unloading takes the time of the nominal units, and the time to get under way does not vary.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE, slack
from memd_core.model.instance import Instance, Solution
from memd_core.model.surge import surge_of
from memd_core.model.timing import arrivals_of, miles_of
from memd_core.scenario import Uncertainty

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Voyages(NamedTuple):
    """What happened, with one row for each sample."""

    late_stops: Flags
    late_ships: Flags
    overloaded_ships: Flags
    out_of_stock: Flags
    lower: Floats
    satisfaction_loss: Floats


class Sampler:
    """The plan's stops in sailing order, ship after ship, as arrays."""

    def __init__(self, instance: Instance, solution: Solution, uncertainty: Uncertainty) -> None:
        scenario = instance.scenario
        routes = solution.routes
        arrivals = [arrival for route in routes for arrival in arrivals_of(instance, route)]
        self.deliveries = [arrival.delivery for arrival in arrivals]
        self.ship_of_stop = np.repeat(np.arange(len(routes)), [len(route.deliveries) for route in routes])
        self._first_stops = np.flatnonzero(np.diff(self.ship_of_stop, prepend=-1))
        self._scenario = scenario

        legs = np.array(
            [
                instance.travel.of_class(route.ship_class).hours[leg]
                for route in routes
                for leg in pairwise(instance.sites_of(route)[:-1])
            ]
        )
        self._leg_spread_h = legs * uncertainty.time_ratio
        self._planned_h = np.array([arrival.planned for arrival in arrivals])
        self._expected_h = np.array([delivery.expected_h for delivery in self.deliveries])
        self._deadline_h = np.array([delivery.deadline_h for delivery in self.deliveries])

        units = np.array([delivery.units for delivery in self.deliveries])
        surge = np.array([surge_of(delivery.units, uncertainty) for delivery in self.deliveries])
        # Rounding D̂ up to whole units can make it larger than a small demand.
        self._least_units, self._most_units = np.maximum(units - surge, 0.0), units + surge
        self._unit_costs = np.array(
            [
                instance.unit_cost(route.reserve, delivery.level)
                for route in routes
                for delivery in instance.deliveries_on(route)
            ]
        )
        suppliers = np.array([route.reserve for route in routes])[self.ship_of_stop]
        draws_on = instance.draws_on[:, [index for route in routes for index in route.deliveries]]
        self._stocks = [
            ((suppliers == row) & draws_on[level], stock)
            for row in solution.reserves
            for level, stock in instance.limited_stocks(row)
        ]
        classes = [instance.classes[route.ship_class] for route in routes]
        self._most_loads = np.array([craft.capacity + slack(craft.capacity) for craft in classes])
        self._fixed_cost = sum(
            craft.dispatch_cost + craft.cost_per_nm * miles_of(instance, route)
            for craft, route in zip(classes, routes, strict=True)
        )

    def draw(self, samples: int, random: np.random.Generator) -> Voyages:
        """Sail the plan so many times."""
        shape = samples, len(self.deliveries)
        arrival_h = self._planned_h + self._along_routes(random.uniform(-1, 1, shape) * self._leg_spread_h)
        units = self._least_units + random.random(shape) * (self._most_units - self._least_units)

        late_stops = arrival_h > self._deadline_h + TOLERANCE
        loads = np.add.reduceat(units, self._first_stops, axis=1)
        out_of_stock = np.zeros(samples, dtype=bool)
        for stops, stock in self._stocks:
            out_of_stock |= units[:, stops].sum(axis=1) > stock + slack(stock)

        late_h = arrival_h - self._expected_h
        penalty = self._scenario.penalty
        penalties = np.maximum(penalty.late_per_h * late_h, -penalty.early_per_h * late_h)  # (1)
        unmet = self._dissatisfaction(late_h) * units
        return Voyages(
            late_stops=late_stops,
            late_ships=np.logical_or.reduceat(late_stops, self._first_stops, axis=1),
            overloaded_ships=loads > self._most_loads,
            out_of_stock=out_of_stock,
            lower=self._fixed_cost + (units * self._unit_costs + penalties).sum(axis=1),
            satisfaction_loss=self._scenario.policy.satisfaction_weight * unmet.sum(axis=1),
        )

    def _along_routes(self, by_leg: Floats) -> Floats:
        """Running sums that start again with each ship."""
        running = np.cumsum(by_leg, axis=1)
        before_ship = (running - by_leg)[:, self._first_stops]
        return running - before_ship[:, self.ship_of_stop]

    def _dissatisfaction(self, late_h: Floats) -> Floats:
        """φ(t), as `model.costs.dissatisfaction` (2, 3, 27)."""
        policy = self._scenario.policy
        off_time = np.abs(late_h) > policy.on_time_h + TOLERANCE
        if policy.satisfaction == "step":
            return off_time.astype(float)
        span_h = np.where(late_h < 0, self._expected_h, self._deadline_h - self._expected_h)
        return np.where(off_time, np.minimum(np.abs(late_h) / np.maximum(span_h, TOLERANCE), 1.0), 0.0)

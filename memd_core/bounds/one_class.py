"""The problem as one class of craft sees it: all that the pricing of its routes needs."""

from typing import NamedTuple

import numpy as np

from memd_core.leader.reach import shortest_via_points
from memd_core.limits import TOLERANCE, slack
from memd_core.model.surge import top
from memd_core.search.records import FAR, Indices, Numbers, Problem, Records

PRICED_LEG = np.dtype([("cost", "f8"), ("hours", "f8")])


class OneClass(NamedTuple):
    deliveries: Records
    legs: Records
    rules: Records
    near: Indices


def one_class(problem: Problem, ship_class: int) -> OneClass:
    craft = problem.classes[ship_class]
    table = problem.legs[craft["table"]]
    legs = np.empty(table.shape, PRICED_LEG)
    legs["cost"], legs["hours"] = table["nm"] * craft["per_nm"], table["hours"] * craft["pace"]
    return OneClass(problem.deliveries, legs, problem.rules, problem.near)


def soonest_arrivals(problem: Problem, ship_class: int) -> Numbers:
    """By reserve and delivery: no route's slowest arrival there is sooner."""
    hours, reserves = one_class(problem, ship_class).legs["hours"], len(problem.reserves)
    sailing = shortest_via_points(hours[:reserves, reserves:], np.ascontiguousarray(hours[reserves:, reserves:]))
    slowest = problem.stations["ready"][:, ship_class, None] + sailing * (1 + problem.rules["delay"][0])
    return np.ascontiguousarray(slowest[:, problem.deliveries["site"] - reserves])


def round_trips(miles: Numbers, reserves: int) -> Numbers:
    """By reserve and point: no route that calls there is shorter."""
    between = np.ascontiguousarray(miles[reserves:, reserves:])
    out = shortest_via_points(miles[:reserves, reserves:], between)
    return out + shortest_via_points(miles[reserves:, :reserves].T, np.ascontiguousarray(between.T))


def may_carry(problem: Problem, ship_class: int) -> np.ndarray:
    """By reserve and delivery: false where numbers, size or range rule this class out."""
    craft, reserves, deliveries = problem.classes[ship_class], len(problem.reserves), problem.deliveries
    loads = deliveries["units"] + top([1.0], problem.rules["gamma"][0]) * deliveries["surge"]
    allowed = (problem.stations["most"][:, ship_class, None] > 0) & (
        loads <= craft["capacity"] + 2 * slack(craft["capacity"])
    )
    if craft["range"] < FAR / 10:
        miles = round_trips(problem.legs["nm"][craft["table"]], reserves)
        allowed &= miles[:, deliveries["site"] - reserves] <= craft["range"] + 2 * TOLERANCE
    return np.asarray(allowed)

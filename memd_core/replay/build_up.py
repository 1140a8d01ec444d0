"""One incident of a replay: the units on scene against the units due, and what held them back."""

import math
from typing import Literal, NamedTuple

import numpy as np

from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import deadline_of
from memd_core.replay.network import Holding, Network
from memd_core.replay.outcome import IncidentVerdict
from memd_core.replay.result import Replay, replay

# `busy`: other incidents had the craft or the stock. `either`: more of either would do. `both`: it takes more of both.
Constraint = Literal["distance", "busy", "craft", "stock", "either", "both"]


class Tier(NamedTuple):
    """Of one level: all the units due by this hour, and those on scene by then."""

    level: int
    deadline_h: float
    due: float
    on_scene: float

    @property
    def is_met(self) -> bool:
        return self.on_scene >= self.due - slack(self.due)


class UnitsOnScene(NamedTuple):
    """Of one level: the units on scene from this hour on."""

    hour: float
    on_scene: float


def arrivals_of(replayed: Replay, row: int, level: int) -> list[UnitsOnScene]:
    own = replayed.sorties.where(replayed.sorties.incident == row)
    own = own.where(own.units[:, level - 1] > 0)
    order = np.argsort(own.arrival_h, kind="stable")
    on_scene = own.units[order, level - 1].cumsum()
    return [
        UnitsOnScene(*pair) for pair in dict(zip(own.arrival_h[order].tolist(), on_scene.tolist(), strict=True)).items()
    ]


def tiers_of(replayed: Replay, row: int) -> list[Tier]:
    """By level, and then by deadline."""
    scenario = replayed.scenario
    demands = [demand for demand in scenario.incidents[row].demands if demand.units > 0]
    tiers = []
    for level, deadline_h in sorted({(demand.level, deadline_of(demand, scenario)) for demand in demands}):
        due = sum(each.units for each in demands if each.level == level and deadline_of(each, scenario) <= deadline_h)
        in_time = [each.on_scene for each in arrivals_of(replayed, row, level) if each.hour <= deadline_h + TOLERANCE]
        tiers.append(Tier(level, deadline_h, due, max(in_time, default=0.0)))
    return tiers


def constraint_of(replayed: Replay, row: int) -> Constraint | None:
    """What kept the incident from being on time, found by replaying it alone with no limit on craft, or on stock."""
    verdict = replayed.verdicts[row]
    if verdict in (IncidentVerdict.ON_TIME, IncidentVerdict.NOT_COUNTED):
        return None
    if verdict != IncidentVerdict.TOO_BIG:
        return "distance" if verdict == IncidentVerdict.TOO_FAR else "busy"
    only = np.arange(len(replayed.verdicts)) == row

    def is_on_time(network: Network) -> bool:
        return bool(
            replay(replayed.scenario, replayed.legs, network=network, only=only).verdicts[row]
            == IncidentVerdict.ON_TIME
        )

    craft_would_do = is_on_time({reserve: _with_any_craft(held) for reserve, held in replayed.network.items()})
    stock_would_do = is_on_time({reserve: _with_any_stock(held) for reserve, held in replayed.network.items()})
    if craft_would_do:
        return "either" if stock_would_do else "craft"
    return "stock" if stock_would_do else "both"


def _with_any_craft(holding: Holding) -> Holding:
    """As many as it needs, of the classes that it has."""
    return holding._replace(craft=tuple(math.inf if count else 0 for count in holding.craft))


def _with_any_stock(holding: Holding) -> Holding:
    return Holding(holding.craft, (math.inf,) * len(holding.stocks))

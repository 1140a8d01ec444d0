"""How far to trust a network that a sizing found, what it gives up, and in which order to build it."""

import math
from typing import NamedTuple

import numpy as np

from memd_core.replay.figures import HOURS_IN_A_YEAR, yearly_cost
from memd_core.replay.network import Holding, Network
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Replay, Tally, replay
from memd_core.sizing.prices import additions_of, present_cost
from memd_core.sizing.questions import usable_reserves
from memd_core.sizing.result import NetworkOption, Sizing

CONFIDENCE = 0.95
MORE_DEMAND = 1.5
# With fewer incidents than this, a share near 90% is uncertain by more than about 6 points either way.
ENOUGH_INCIDENTS = 100
# A change in the rate of incidents is named only if it is this large, and unlikely to be chance.
_NOTABLE_RISE = 1.2
_MOST_STEPS_TRIED = 12


class Trend(NamedTuple):
    """Incidents a year, in the earlier and the later part of the record."""

    earlier: float
    later: float
    is_rising: bool


class BuildingStep(NamedTuple):
    """Equipping one more reserve. The investment and the tally are of all the steps so far."""

    reserve: int
    investment: float
    tally: Tally


class PlaceOfMisses(NamedTuple):
    """The incidents to which one port is nearest, or to which none has a way. `most_units` is of those missed."""

    reserve: int | None
    tally: Tally
    most_units: float


class Appraisal(NamedTuple):
    """`whole` is the replay of the whole record, and the tallies here are of the whole record too.

    `interval` is for the share on the years held back. It treats incidents as independent, so it is if anything narrow.
    """

    sizing: Sizing
    option: NetworkOption
    whole: Replay
    interval: tuple[float, float] | None
    aim: float
    falls_short: bool
    is_too_short: bool
    trend: Trend | None
    without_reserve: dict[int, Tally]
    with_more_demand: Tally
    steps: list[BuildingStep]
    places: list[PlaceOfMisses]
    missed_units: float
    worst_miss: int | None
    yearly_cost: float
    present_cost: float


def appraise(sizing: Sizing, option: NetworkOption) -> Appraisal:
    scenario, network = sizing.case, option.network
    whole = replay(scenario, sizing.legs, network=network)
    tested = option.tested if option.tested is not None and option.tested.incidents else None
    aim = (
        sizing.question.target if sizing.question.target is not None and option == sizing.chosen else option.used.share
    )
    running = yearly_cost(whole)
    return Appraisal(
        sizing=sizing,
        option=option,
        whole=whole,
        interval=None if tested is None else interval_of(tested),
        aim=aim or 0.0,
        falls_short=tested is not None and (tested.share or 0.0) < (aim or 0.0),
        is_too_short=0 < min(option.used.incidents, (tested or option.used).incidents) < ENOUGH_INCIDENTS,
        trend=trend_of(whole, None if tested is None else option.used.incidents),
        without_reserve={
            lost: _tally(sizing, {row: held for row, held in network.items() if row != lost}) for lost in network
        },
        with_more_demand=_with_more_demand(sizing, network),
        steps=building_order(sizing, network),
        places=places_of_misses(whole),
        missed_units=_missed_units(whole),
        worst_miss=worst_miss(whole),
        yearly_cost=running,
        present_cost=present_cost(scenario, option.investment, running),
    )


def interval_of(tally: Tally) -> tuple[float, float]:
    """Wilson's score interval."""
    from scipy import stats  # It takes most of a second to load.

    low, high = stats.binomtest(tally.on_time, tally.incidents).proportion_ci(CONFIDENCE, method="wilson")
    return float(low), float(high)


def trend_of(whole: Replay, earlier: int | None) -> Trend | None:
    """The years held back against as many years just before them; with none held back, the two halves of the record.

    The start of a record is often thin, which would make any later years look busy. None if a part is under a year.
    """
    from scipy import stats

    hours = np.sort(whole.scenario.incidents.hours[whole.is_counted])
    if len(hours) < 2:
        return None
    divide = (hours[0] + hours[-1]) / 2 if earlier is None else hours[earlier]
    later_h = hours[-1] - divide
    earlier_h = min(later_h, divide - hours[0])
    if earlier_h < HOURS_IN_A_YEAR:
        return None
    before, after = int(((hours >= divide - earlier_h) & (hours < divide)).sum()), int((hours >= divide).sum())
    rates = before * HOURS_IN_A_YEAR / earlier_h, after * HOURS_IN_A_YEAR / later_h
    chance = stats.binomtest(after, before + after, later_h / (earlier_h + later_h), alternative="greater").pvalue
    return Trend(
        float(rates[0]),
        float(rates[1]),
        is_rising=bool(chance < 1 - CONFIDENCE and rates[1] >= _NOTABLE_RISE * rates[0]),
    )


def places_of_misses(replayed: Replay) -> list[PlaceOfMisses]:
    """The places where any incident is missed, those with the most misses first."""
    nearest = np.full(len(replayed.verdicts), -1)
    least_nm = np.full(len(nearest), np.inf)
    for (reserve, _), way in replayed.legs.legs.items():
        nearest[way.nm < least_nm] = reserve
        least_nm = np.minimum(least_nm, way.nm)
    missed_units = np.where(
        replayed.is_counted & np.isin(replayed.verdicts, CAUSES), replayed.scenario.incidents.units, 0
    )
    places = [
        PlaceOfMisses(None if reserve < 0 else reserve, tally, float(missed_units[nearest == reserve].max()))
        for reserve, tally in replayed.tallies_by(nearest).items()
        if tally.on_time < tally.incidents
    ]
    return sorted(places, key=lambda place: place.tally.on_time - place.tally.incidents)


def _missed_units(replayed: Replay) -> float:
    """The share of all the units that the missed incidents needed."""
    units = replayed.scenario.incidents.units[replayed.is_counted]
    is_missed = np.isin(replayed.verdicts[replayed.is_counted], CAUSES)
    return float(units[is_missed].sum() / units.sum()) if len(units) else 0.0


def worst_miss(replayed: Replay) -> int | None:
    """Of the misses that some port could reach in time, the one that needed most; of equals, the one that got least."""
    scenario = replayed.scenario
    is_missed = replayed.is_counted & np.isin(replayed.verdicts, CAUSES)
    # With no stock nothing is sent, and the verdict only tells whether a craft would be in time.
    empty = Holding((1,) * len(scenario.classes), (0.0,) * len(scenario.levels))
    everywhere = replay(
        scenario, replayed.legs, network=dict.fromkeys(usable_reserves(scenario), empty), only=is_missed
    )
    rows = np.flatnonzero(everywhere.verdicts == IncidentVerdict.TOO_BIG)
    if not len(rows):
        return None
    sent = np.bincount(replayed.sorties.incident, replayed.sorties.units.sum(axis=1), len(replayed.verdicts))
    return int(rows[np.lexsort((sent[rows], -replayed.scenario.incidents.units[rows]))[0]])


def building_order(sizing: Sizing, network: Network) -> list[BuildingStep]:
    """Each step equips the reserve that then serves the most further incidents for its money."""
    additions = {each.reserve: each for each in additions_of(sizing.case, network)}
    so_far = {row: each.kept for row, each in additions.items() if not each.is_built}
    # By reserve: its gain for the money when last tried. In a large network only the most promising are tried again.
    worth = {row: math.inf for row, each in additions.items() if each.is_built or each.kept[:2] != network[row][:2]}
    steps: list[BuildingStep] = []
    investment, on_time = 0.0, _tally(sizing, so_far).on_time
    while worth:
        tried = sorted(worth, key=lambda row: -worth[row])[: _MOST_STEPS_TRIED if len(steps) else None]
        tallies = {row: _tally(sizing, so_far | {row: network[row]}) for row in tried}
        worth |= {row: (tallies[row].on_time - on_time) / max(additions[row].investment, 1e-9) for row in tried}
        best = max(tried, key=worth.__getitem__)
        del worth[best]
        so_far[best] = network[best]
        investment += additions[best].investment
        on_time = tallies[best].on_time
        steps.append(BuildingStep(best, investment, tallies[best]))
    return steps


def _tally(sizing: Sizing, network: Network) -> Tally:
    return replay(sizing.case, sizing.legs, network=dict(sorted(network.items()))).tally


def _with_more_demand(sizing: Sizing, network: Network) -> Tally:
    """Counting in units that are larger by as much gives the same replay, and leaves the incidents as they are."""
    scenario, fleet = sizing.case, sizing.case.fleet
    update = {"capacity": fleet.capacity / MORE_DEMAND, "unload_h_per_unit": fleet.unload_h_per_unit * MORE_DEMAND}
    classes = tuple(each.model_copy(update={"capacity": each.capacity / MORE_DEMAND}) for each in scenario.ship_classes)
    scenario = scenario.model_copy(update={"fleet": fleet.model_copy(update=update), "ship_classes": classes})
    scaled = {
        row: Holding(held.craft, tuple(units / MORE_DEMAND for units in held.stocks), held.stock / MORE_DEMAND)
        for row, held in network.items()
    }
    return replay(scenario, sizing.legs, network=scaled).tally

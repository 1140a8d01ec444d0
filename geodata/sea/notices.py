"""What a planner should be told of approaches, closed waters and channels. Plans store these sentences."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from geodata.sea.approaches import WINDING, approaches_of
from geodata.sea.network import meetings
from geodata.sea.selection import systems_touched_by
from geodata.sea.waterways import own_waterway
from memd_core.language import joined
from memd_core.scenario import Scenario
from memd_core.sentences import stored
from memd_core.waters import Channel


def approach_notices(scenario: Scenario, reserve_ids: Collection[str]) -> tuple[str, ...]:
    """Which of these reserves have an estimated approach, and which approaches and waters have no effect."""
    if scenario.distance.mode != "sea":
        return tuple(_unused_by_mode(scenario))
    landlocked = (stored("channel_landlocked", channel=channel.name) for channel in _landlocked(scenario.channels))
    return (*_estimated_approaches(scenario, reserve_ids), *landlocked)


def _unused_by_mode(scenario: Scenario) -> Iterator[str]:
    if any(reserve.approach_nm is not None for reserve in scenario.reserves):
        yield stored("approaches_unused")
    if any(area.active for area in scenario.closed_waters):
        yield stored("closed_waters_unused")
    if scenario.channels:
        yield stored("channels_unused")


def _estimated_approaches(scenario: Scenario, reserve_ids: Collection[str]) -> Iterator[str]:
    approaches = approaches_of(scenario)
    for reserve in scenario.reserves:
        if reserve.id in reserve_ids and (approach := approaches.get(reserve.id)) and not approach.given:
            inland = (
                stored("reserve_inland", reserve=reserve.id)
                if reserve.name == reserve.id
                else stored("named_reserve_inland", reserve=reserve.name, id=reserve.id)
            )
            estimate = stored("approach_estimated", miles=approach.nm, winding=WINDING)
            yield joined(inland, estimate, stored("set_approach"))


@lru_cache(maxsize=4)
def _landlocked(channels: tuple[Channel, ...]) -> list[Channel]:
    own = {channel: own_waterway(channel) for channel in channels}
    linked = [each for each in own.values() if len(each.gates) or any(systems_touched_by([each]))]
    for waterway in linked:
        linked += [each for each in own.values() if each not in linked and any(meetings(waterway, each))]
    return [channel for channel, waterway in own.items() if waterway not in linked]

"""What a planner should be told of approaches, closed waters and channels. Plans store these sentences."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from geodata.sea.approaches import WINDING, approaches_of
from geodata.sea.network import meetings
from geodata.sea.selection import systems_touched_by
from geodata.sea.waterways import own_waterway
from memd_core.language import english
from memd_core.scenario import Scenario
from memd_core.waters import Channel


def unused_by_mode(scenario: Scenario) -> Iterator[str]:
    """For a scenario whose distances are not by sea."""
    if any(reserve.approach_nm is not None for reserve in scenario.reserves):
        yield english("The reserves' approach_nm has no effect, since distances are not measured by sea.")
    if any(area.active for area in scenario.closed_waters):
        yield english("The closed waters have no effect, since distances are not measured by sea.")
    if scenario.channels:
        yield english("The channels have no effect, since distances are not measured by sea.")


def estimated_approaches(scenario: Scenario, reserve_ids: Collection[str]) -> Iterator[str]:
    approaches = approaches_of(scenario)
    for reserve in scenario.reserves:
        if reserve.id in reserve_ids and (approach := approaches.get(reserve.id)) and not approach.given:
            inland = (
                english("Reserve {name} lies inland.", name=reserve.id)
                if reserve.name == reserve.id
                else english("Reserve {name} (id {id}) lies inland.", name=reserve.name, id=reserve.id)
            )
            estimate = english(
                "Its approach to open water is an estimate: {miles:,.1f} nm, which is {winding:g} times "
                "the straight line.",
                miles=approach.nm,
                winding=WINDING,
            )
            yield " ".join([inland, estimate, english("Set its approach_nm if you know the real distance.")])


def channels_leading_nowhere(scenario: Scenario) -> Iterator[str]:
    for channel in _landlocked(scenario.channels):
        yield english(
            "The channel {name} does not reach open water, so no ship can enter it from the sea.", name=channel.name
        )


@lru_cache(maxsize=4)
def _landlocked(channels: tuple[Channel, ...]) -> list[Channel]:
    own = {channel: own_waterway(channel) for channel in channels}
    joined = [each for each in own.values() if len(each.gates) or any(systems_touched_by([each]))]
    for waterway in joined:
        joined += [each for each in own.values() if each not in joined and any(meetings(waterway, each))]
    return [channel for channel, waterway in own.items() if waterway not in joined]

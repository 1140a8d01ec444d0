"""A replay on the map: the incidents by verdict, the network, and the design spills. See layers/incidents.js."""

import base64
import hashlib
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from dashboard.reports.history.sentences import holding_sentences, incident_name
from dashboard.reports.history.verdicts import SYMBOLS
from dashboard.reports.map.scene import Scene, frame_of, site_key
from dashboard.reports.summary import display_names
from geodata.coast.frame import Frame
from memd_core.incidents import Incidents
from memd_core.language import tr
from memd_core.replay.network import Network
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Mask, Replay
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

SPILL = "spill"

# Up to this many, the positions are small enough to go with every scene.
_SHORT_RECORD = 5_000
# The code after the verdicts', for an incident that has not been replayed yet.
_WAITING = len(IncidentVerdict)


class Track(NamedTuple):
    path: Sequence[LonLat]
    flies: bool


def spill_key(incident_id: str) -> str:
    """A design incident is one of the map's sites, and has this key there."""
    return f"{SPILL}:{incident_id}"


def history_scene(
    scenario: Scenario,
    network: Network,
    replayed: Replay | None,
    among: Mask | None = None,
    *,
    held: str | None = None,
    selected: int | None = None,
    tracks: Sequence[Track] = (),
    stale: bool = False,
) -> Scene:
    """What to add to the scene of the scenario without its points.

    `replayed` must be of these incidents. `held` is the key of the positions that the map already has.
    A `stale` replay is for earlier inputs: its incidents are faded, and it gives no design spill a verdict.
    """
    incidents = scenario.incidents
    frame = _frame(scenario)
    key, positions = _packed(incidents, round(frame.centre[0]))
    verdicts = np.full(len(incidents), _WAITING, np.int8) if replayed is None else replayed.verdicts
    is_design = np.isnan(incidents.hours)
    is_hidden = is_design if among is None else is_design | ~among
    is_long = len(incidents) > _SHORT_RECORD
    symbols = [{**each._asdict(), "name": tr(each.name), "meaning": tr(each.meaning)} for each in SYMBOLS.values()]
    layer = {
        "key": key,
        "long": is_long,
        "stale": stale,
        "positions": None if is_long and held == key else positions,
        "verdicts": np.where(is_hidden, ord("-"), ord("0") + verdicts).astype(np.uint8).tobytes().decode(),
        "symbols": [*symbols, {**symbols[IncidentVerdict.NOT_COUNTED], "name": tr("Not yet replayed"), "meaning": ""}],
        "selected": None if selected is None or is_design[selected] else selected,
        "tracks": [
            {"path": [[round(lat, 5), round(lon, 5)] for lon, lat in frame.unwrap_path(path)], "flies": flies}
            for path, flies in tracks
        ],
    }
    spills = [
        _spill(incidents, row, _WAITING if stale else int(verdicts[row]), frame)
        for row in np.flatnonzero(is_design).tolist()
    ]
    return {
        "bounds": [[frame.south, frame.west], [frame.north, frame.east]],
        "sites": [*_ports(scenario, network, frame), *spills],
        "legend_names": {"chosen": tr("Open reserve")},
        "incidents": layer if incidents else None,
    }


def positions_key(scenario: Scenario) -> str:
    """The map names the positions by this when it says which incident was clicked."""
    return _packed(scenario.incidents, round(_frame(scenario).centre[0]))[0]


def _frame(scenario: Scenario) -> Frame:
    if not scenario.incidents:
        return frame_of(scenario)
    own = _frame_round(scenario.incidents)
    corners = [(own.west, own.south), own.centre, (own.east, own.north)]
    return frame_of(scenario).including(corners[1::-1]).including(corners[1:]) if scenario.sites else own


@lru_cache(maxsize=4)
def _frame_round(incidents: Incidents) -> Frame:
    lons, lats = incidents.positions.T
    # One longitude in each hundredth of a degree gives the same box as all of them.
    return Frame.around(product(np.unique(lons.round(2)).tolist(), (float(lats.min()), float(lats.max()))))


@lru_cache(maxsize=4)
def _packed(incidents: Incidents, middle: int) -> tuple[str, str]:
    """A digest and the positions as 32-bit numbers, with each longitude numbered near the `middle` one."""
    positions = incidents.positions.copy()
    positions[:, 0] += 360 * np.round((middle - positions[:, 0]) / 360)
    content = positions.astype("<f4").tobytes()
    return hashlib.sha256(content).hexdigest()[:16], base64.b64encode(content).decode()


def _ports(scenario: Scenario, network: Network, frame: Frame) -> list[Scene]:
    ports = []
    names = display_names(scenario.reserves)
    for row, reserve in enumerate(scenario.reserves):
        look = "closed" if reserve.status == "closed" else "candidate"
        notes = holding_sentences(scenario, network[row]) if row in network else [tr("Not in the network")]
        ports.append(
            {
                "key": site_key("reserve", reserve.id),
                "kind": "reserve",
                "at": [reserve.lat, frame.unwrap(reserve.lon)],
                "name": names[reserve.id],
                "title": names[reserve.id],
                "look": "chosen" if row in network else look,
                "radius": 8 if row in network else 5,
                "notes": notes,
            }
        )
    return ports


def _spill(incidents: Incidents, row: int, verdict: int, frame: Frame) -> Scene:
    incident = incidents[row]
    look = "passes" if verdict == IncidentVerdict.ON_TIME else "fails" if verdict in CAUSES else "waiting"
    return {
        "key": spill_key(incident.id),
        "kind": SPILL,
        "at": [incident.lat, frame.unwrap(incident.lon)],
        "name": incident_name(incident),
        "title": incident_name(incident),
        "look": look,
        "radius": 9,
        "notes": [tr(SYMBOLS[IncidentVerdict(verdict)].meaning)] if verdict != _WAITING else [],
    }

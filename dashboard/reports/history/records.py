"""A replay as flat columns under the keys of its files, for GeoJSON and for DataFrames."""

import json
from typing import Any

import numpy as np

from dashboard.reports import summary
from dashboard.reports.history import sentences
from dashboard.reports.history.verdicts import SYMBOLS
from memd_core.incidents import time_text
from memd_core.language import tr
from memd_core.replay.figures import reserve_uses
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Replay

Columns = dict[str, list[Any]]


def incident_columns(replayed: Replay) -> Columns:
    """The incidents of the period. A figure that there is none of is None."""
    rows = np.flatnonzero(replayed.is_kept)
    incidents = [replayed.scenario.incidents[row] for row in rows.tolist()]
    verdicts = [IncidentVerdict(each) for each in replayed.verdicts[rows].tolist()]
    names = {verdict: tr(symbol.name) for verdict, symbol in SYMBOLS.items()}
    return {
        **{key: [getattr(each, key) for each in incidents] for key in ("id", "name", "lon", "lat", "size")},
        "time": [None if each.time is None else time_text(each.time) for each in incidents],
        "incident_kind": [each.kind for each in incidents],
        "units": replayed.scenario.incidents.units[rows].tolist(),
        "on_time": [each not in CAUSES for each in verdicts],
        "cause": [each.key if each in CAUSES else None for each in verdicts],
        "verdict": [names[each] for each in verdicts],
        "first_h": _without_nan(replayed.first_h[rows]),
        "complete_h": _without_nan(replayed.complete_h[rows]),
        "sorties": np.bincount(replayed.sorties.incident, minlength=len(replayed.verdicts))[rows].tolist(),
    }


def sortie_columns(replayed: Replay) -> Columns:
    scenario, sorties = replayed.scenario, replayed.sorties
    class_ids = [each.id for each in scenario.classes]
    return {
        "incident": [scenario.incidents[row].id for row in sorties.incident.tolist()],
        "reserve": [scenario.reserves[row].id for row in sorties.reserve.tolist()],
        "ship_class": [class_ids[index] for index in sorties.ship_class.tolist()],
        "arrival_h": sorties.arrival_h.tolist(),
        "home_h": sorties.home_h.tolist(),
        "nm": replayed.sortie_nm.tolist(),
        **{f"level_{level}_units": units for level, units in enumerate(sorties.units.T.tolist(), start=1)},
    }


def reserve_columns(replayed: Replay) -> Columns:
    """The open reserves: what each holds, with None for no limit, and the most that it had out at once."""
    scenario, uses = summary.with_display_names(replayed.scenario), reserve_uses(replayed)
    reserves = [scenario.reserves[row] for row in replayed.network]
    columns: Columns = {key: [getattr(each, key) for each in reserves] for key in ("id", "name", "lon", "lat")}
    columns["sorties"] = [use.sorties for use in uses]
    for index, each in enumerate(scenario.classes):
        columns[f"ships_{each.id}"] = _without_nan(np.array([held.craft[index] for held in replayed.network.values()]))
        columns[f"most_out_{each.id}"] = [use.craft_by_class[index] for use in uses]
    for index in range(len(scenario.levels)):
        columns[f"stock_{index + 1}"] = _without_nan(
            np.array([held.stocks[index] for held in replayed.network.values()])
        )
        columns[f"most_out_level_{index + 1}"] = [use.units_by_level[index] for use in uses]
    return columns


def geojson_bytes(replayed: Replay) -> bytes:
    features = []
    for kind, columns in (("reserve", reserve_columns(replayed)), ("incident", incident_columns(replayed))):
        for values in zip(*columns.values(), strict=True):
            properties = {"kind": kind, **dict(zip(columns, values, strict=True))}
            geometry = {"type": "Point", "coordinates": [properties.pop("lon"), properties.pop("lat")]}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    about = {"name": summary.case_name(replayed.scenario), "description": sentences.answer(replayed)}
    collection = {"type": "FeatureCollection", **about, "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _without_nan(figures: np.ndarray) -> list[Any]:
    return [
        figure if is_finite else None for figure, is_finite in zip(figures.tolist(), np.isfinite(figures), strict=True)
    ]

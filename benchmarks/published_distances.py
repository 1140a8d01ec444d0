"""Sea routes against public data: published distances, and how the ports of the World Port Index reach the sea."""

import csv
from collections import Counter
from pathlib import Path

from geodata.bundled import preset_files
from geodata.sea.approaches import approaches_of
from geodata.sea.placement import MAX_INLAND_NM, landfall_of
from geodata.travel import placement_problem, travel_for
from memd_core.errors import InputError
from memd_core.formats import read_scenario
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

_TOLERANCE, _MOST_MISSES = 0.2, 3


def compare_distances(path: Path) -> None:
    """The table has a row for each pair, with tabs: from, lat, lon, to, lat, lon, published miles."""
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file, delimiter="\t")
    bohai, refused, misses = read_scenario(preset_files()["bohai"]), 0, 0
    print(f"{'from':24}{'to':24}{'published':>10}{'memd':>8}{'gap':>7}  channels")
    for start, start_lat, start_lon, end, end_lat, end_lon, published, *_ in rows:
        print(f"{start[:22]:24}{end[:22]:24}{float(published):10,.0f}", end="")
        try:
            travel = travel_for(_pair(bohai, (float(start_lon), float(start_lat)), (float(end_lon), float(end_lat))))
        except InputError:
            refused += 1
            print(" refused")
            continue
        gap = travel.nm[0, 1] / float(published) - 1
        misses += abs(gap) > _TOLERANCE
        print(f"{travel.nm[0, 1]:8,.0f}{gap:+7.0%}  {', '.join(travel.channels(0, 1) if travel.channels else ())}")
    print(
        f"Of {len(rows)} pairs, {refused} are refused (target 0) "
        f"and {misses} are off by more than {_TOLERANCE:.0%} (target at most {_MOST_MISSES})."
    )


def count_ports(path: Path) -> None:
    """Each port as a reserve. The large and medium ones that no channel serves are named."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        ports = list(csv.DictReader(file))
    bohai, counts = read_scenario(preset_files()["bohai"]), Counter[str]()
    for port in ports:
        access = _access(bohai, (float(port["Longitude"]), float(port["Latitude"])))
        counts[access] += 1
        if access in ("refused", "estimated approach") and port["Harbor Size"] in ("Large", "Medium"):
            print(f"{port['Main Port Name']}, {port['Country Code']}: {access}")
    print(f"Of {len(ports):,} ports: " + "; ".join(f"{access} {count:,}" for access, count in counts.most_common()))


def _access(model: Scenario, position: LonLat) -> str:
    landfall = landfall_of(position)
    if placement_problem(model, "", *position, reserve=True):
        return "refused"
    if not landfall.inland or landfall.nm <= MAX_INLAND_NM:
        return "on the coast"
    alone = model.changed(reserves=(model.reserves[0].changed(lon=position[0], lat=position[1]),))
    return "estimated approach" if approaches_of(alone) else "on a channel"


def _pair(model: Scenario, start: LonLat, end: LonLat) -> Scenario:
    reserve, point = (
        site.changed(lon=lon, lat=lat) for site, (lon, lat) in ((model.reserves[0], start), (model.points[0], end))
    )
    return model.changed(reserves=(reserve,), points=(point,))

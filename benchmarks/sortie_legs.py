"""How long the legs from reserves to incidents take by sea, and whether they agree with `memd distances`.

python -m benchmarks.sortie_legs [--reserves N] [--incidents N] [--current KNOTS]

The reserves and incidents are synthetic. Reserves stand on the shore of the Gulf of Mexico. Of the incidents, two in
three lie within some miles of that shore, on either side of it, and the rest anywhere in the Gulf's box of degrees.
The disk cache is a new, empty folder.
"""

import argparse
import os
import tempfile

import numpy as np

from benchmarks.coverage import timed
from geodata import sorties
from geodata.bundled import preset_files
from geodata.sea.shore import world_shore
from geodata.sorties import sortie_legs
from geodata.sphere import Floats, positions_of
from geodata.travel import placement_problem, prepare_sea, travel_for
from memd_core.formats import read_scenario
from memd_core.limits import MAX_INCIDENTS
from memd_core.scenario import Scenario

SOUTH_WEST, NORTH_EAST = (-98.0, 18.5), (-82.0, 31.0)
DEMANDS = [{"level": 1, "units": 1, "expected_h": 2, "latest_h": 8}]
SAMPLED_RESERVES, SAMPLED_INCIDENTS = 10, 50


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--reserves", type=int, default=100)
    parser.add_argument("--incidents", type=int, default=50_000)
    parser.add_argument("--current", type=float, default=0.0, metavar="KNOTS")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MEMD_CACHE_DIR"] = folder
        prepare_sea()
        print(f"{'':58}{'wall':>8}{'CPU':>9}{'peak':>10}  target")
        for count, target in ((options.incidents // 10, ""), (options.incidents, "60 s; 1,500 MB")):
            # Room is left for one more reserve and a design incident.
            scenario = _synthetic(options.reserves + 1, min(count, MAX_INCIDENTS - 1), options.current)
            sorties.forget()
            with timed(f"{options.reserves} reserves to {len(scenario.incidents):,} incidents, nothing cached", target):
                sortie_legs(scenario, range(options.reserves))
        _changes(scenario, options.reserves)
        _agreement(scenario)


def _synthetic(reserves: int, incidents: int, current_kn: float) -> Scenario:
    random, shore = np.random.default_rng(0), positions_of(world_shore().vectors)
    shore = shore[((shore >= SOUTH_WEST) & (shore <= NORTH_EAST)).all(axis=1)]
    ports = random.choice(shore, reserves, replace=False).round(4)
    coastal = random.choice(shore, 2 * incidents // 3) + random.normal(0, 0.1, (2 * incidents // 3, 2))
    positions = np.concatenate([coastal, random.uniform(SOUTH_WEST, NORTH_EAST, (incidents - len(coastal), 2))])
    times = np.datetime64("2000-01-01T00:00") + random.integers(0, 20 * 365 * 24 * 60, incidents)
    return read_scenario(preset_files()["bohai-fleet"]).changed(
        reserves=[site | {"build_cost": 1} for site in _sites(ports, "R")],
        points=[],
        incidents=[
            site | {"time": str(time), "demands": DEMANDS}
            for site, time in zip(_sites(positions, "I"), times, strict=True)
        ],
        sea_state={"current_kn": current_kn, "current_to_deg": 70},
    )


def _sites(positions: Floats, prefix: str) -> list[dict[str, object]]:
    return [{"id": f"{prefix}{row}", "lon": lon, "lat": lat} for row, (lon, lat) in enumerate(positions.tolist())]


def _changes(scenario: Scenario, count: int) -> None:
    with timed("  again, from memory", "0.05 s"):
        sortie_legs(scenario, range(count))
    with timed("  one more reserve"):
        sortie_legs(scenario, range(count + 1))
    sorties.forget()
    with timed("  20 of them, from disk"):
        sortie_legs(scenario, range(count)[:20])
    spill = {"id": "spill", "lon": -88.4, "lat": 28.7, "demands": DEMANDS}
    with_spill = scenario.changed(incidents=[*scenario.incidents, spill])
    with timed("  those 20, with a design spill added", "1 s"):
        sortie_legs(with_spill, range(count)[:20])


def _agreement(scenario: Scenario) -> None:
    """Some incidents are made the points of a case, so that they are measured as `memd distances` does."""
    random = np.random.default_rng(1)
    rows = random.permutation(len(scenario.reserves))[:SAMPLED_RESERVES].tolist()
    shuffled = (scenario.incidents[row] for row in random.permutation(len(scenario.incidents)))
    allowed = (each for each in shuffled if placement_problem(scenario, "", each.lon, each.lat) is None)
    sample = [each for _, each in zip(range(SAMPLED_INCIDENTS), allowed, strict=False)]
    points = [each.model_dump(include={"id", "lon", "lat", "demands"}) for each in sample]
    case = scenario.changed(reserves=[scenario.reserves[row] for row in rows], points=points, incidents=[])
    expected = travel_for(case).nm[: len(rows), len(rows) :]
    legs, columns = sortie_legs(scenario, rows).legs, [scenario.incidents.row_of[each.id] for each in sample]
    found = np.array([legs[row, 0].nm[columns] / 2 for row in rows])
    agree = np.isclose(found, expected, rtol=0.01, atol=0) | np.isclose(found, expected, rtol=0, atol=0.5)
    both = np.isfinite(found) & np.isfinite(expected)
    print(f"{agree.mean():.1%} of {agree.size} pairs are within 1% or 0.5 nm of `memd distances`; the target is 99%.")
    print(f"The greatest difference is {np.abs(found[both] - expected[both]).max():.2g} nm.")


if __name__ == "__main__":
    main()

"""Time and memory of sea routes. Each case runs in a new process, and shares nothing but the disk cache.

python -m benchmarks.sea_routes [--large]
python -m benchmarks.sea_routes FOLDER     in place of timing, compare with distances.tsv and world-port-index.csv there
"""

import argparse
import os
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.published_distances import compare_distances, count_ports
from geodata.travel import placement_problem, prepare_sea, travel_for
from memd_core.formats import read_scenario
from memd_core.limits import MAX_POINTS, MAX_RESERVES
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

_FIXTURES = Path(__file__).parent.parent / "tests" / "fixtures"
_EDITS = 9

Box = tuple[float, float, float, float]


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--large", action="store_true", help="add the largest scenario allowed, and harder coasts")
    parser.add_argument("folder", nargs="?", type=Path, help="public data, which is not part of the project")
    options = parser.parse_args()
    if options.folder:
        compare_distances(options.folder / "distances.tsv")
        count_ports(options.folder / "world-port-index.csv")
        return
    cases: list[tuple[str, str, Callable[[], Timing]]] = [
        ("Bohai, first ever start (compiles)", "8 s", partial(_matrix, "bohai")),
        ("Bohai, cached", "0.5 s", partial(_matrix, "bohai")),
        ("Bohai, one point moved", "0.2 s", partial(_moves, "bohai")),
        ("Bohai, wind changed", "", partial(_winds, "bohai")),
        ("Bohai, one point moved to 0°N 0°E", "", _stray),
        ("tenfold", "60 s, 2 GB", partial(_matrix, "tenfold")),
        ("tenfold, cached", "", partial(_matrix, "tenfold")),
        ("tenfold, one point moved", "", partial(_moves, "tenfold")),
        ("tenfold, wind changed", "", partial(_winds, "tenfold")),
    ]
    if options.large:
        cases += [
            (
                "2,200 sites, Bohai and Yellow Sea",
                "",
                partial(_scattered, MAX_RESERVES, MAX_POINTS, (117, 33, 127, 41)),
            ),
            ("100 sites, all of Norway", "", partial(_scattered, 10, 90, (4, 58, 30, 71))),
            ("100 sites, Philippines", "", partial(_scattered, 10, 90, (117, 5, 127, 19))),
            ("20 sites, all oceans", "", partial(_scattered, 5, 15, (-180, -70, 180, 75))),
        ]
    print(f"{'case':38}{'seconds':>9}{'CPU':>9}{'peak MB':>9}  target")
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"MEMD_CACHE_DIR": folder, "NUMBA_CACHE_DIR": str(Path(folder, "numba"))}
        for title, target, work in cases:
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                timing, peak = process.submit(_with_peak_memory, work).result()
            print(f"{title:38}{timing.seconds:9.3f}{timing.cpu_seconds:9.3f}{peak / 1e6:9.0f}  {target}", flush=True)


def _with_peak_memory(work: Callable[[], Timing]) -> tuple[Timing, int]:
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.02):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    timing = work()
    done.set()
    return timing, max(*sizes, process.memory_info().rss)


def _by_sea(name: str) -> Scenario:
    return with_settings(read_scenario(_FIXTURES / f"{name}.json"), {"distance.mode": "sea"})


def _timed(scenario: Scenario) -> Timing:
    began, cpu_began = time.perf_counter(), time.process_time()
    travel_for(scenario)
    return Timing(time.perf_counter() - began, time.process_time() - cpu_began)


def _median_edit(scenario: Scenario, edits: list[dict[str, float]]) -> Timing:
    """As on the page, where the scenario has been charted and the search loaded before the first edit."""
    travel_for(scenario)
    prepare_sea()
    timings = [_timed(with_settings(scenario, edit)) for edit in edits]
    return Timing(*map(median, zip(*timings, strict=True)))


def _matrix(name: str) -> Timing:
    return _timed(_by_sea(name))


def _moves(name: str) -> Timing:
    scenario = _by_sea(name)
    positions = _positions(scenario, _EDITS, (118, 37.5, 122, 40.5))
    return _median_edit(scenario, [_move(scenario, *position) for position in positions])


def _stray() -> Timing:
    scenario = _by_sea("bohai")
    return _median_edit(scenario, [_move(scenario, 0.0, 0.0)])


def _winds(name: str) -> Timing:
    return _median_edit(_by_sea(name), [{"sea_state.wind_kn": 10.0 + knots} for knots in range(_EDITS)])


def _scattered(reserves: int, points: int, box: Box) -> Timing:
    scenario = _by_sea("bohai")
    models = [scenario.reserves[0]] * reserves + [scenario.points[0]] * points
    sites = tuple(
        model.changed(id=str(row), lon=lon, lat=lat)
        for row, (model, (lon, lat)) in enumerate(zip(models, _positions(scenario, len(models), box), strict=True))
    )
    return _timed(scenario.changed(reserves=sites[:reserves], points=sites[reserves:]))


def _move(scenario: Scenario, lon: float, lat: float) -> dict[str, float]:
    point = scenario.points[0].id
    return {f"points.{point}.lon": lon, f"points.{point}.lat": lat}


def _positions(scenario: Scenario, count: int, box: Box) -> list[tuple[float, float]]:
    random = np.random.default_rng(0)
    positions: list[tuple[float, float]] = []
    while len(positions) < count:
        lon, lat = random.uniform(box[:2], box[2:]).tolist()
        if placement_problem(scenario, "", lon, lat) is None:
            positions.append((lon, lat))
    return positions


if __name__ == "__main__":
    main()

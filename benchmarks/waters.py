"""Time to new distances when waters change, and on the first start. Each case runs in a new process.

python -m benchmarks.waters
"""

import os
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

import numpy as np

from geodata.bundled import preset_files
from geodata.sea.winter import winter_ice_for
from geodata.travel import prepare_sea, travel_for
from memd_core.formats import read_scenario
from memd_core.scenario import Scenario
from memd_core.waters import MAX_VERTICES, Channel

# Seconds on the clock, and of the processor.
Timing = tuple[float, float]

_EDITS = 7


def main() -> None:
    cases: list[tuple[str, str, Callable[[], Timing]]] = [
        ("Bohai, nothing compiled or charted", "3 s", _first_start),
        ("Bohai, winter ice switched on", "1.5 s", _switched_on),
        ("Bohai, the ice reshaped", "1.5 s", _reshaped),
        ("Bohai, a channel reshaped", "1.5 s", _channel_reshaped),
        ("Bohai, 100 areas of 2,000 vertices", "15 s", _detailed_areas),
    ]
    print(f"{'Case':<40}{'Clock':>9}{'CPU':>9}  Target")
    for name, target, work in cases:
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, cpu_seconds = process.submit(_with_empty_cache, folder, work).result()
        print(f"{name:<40}{seconds:>7.2f} s{cpu_seconds:>7.2f} s  {target}")


def _with_empty_cache(folder: str, work: Callable[[], Timing]) -> Timing:
    os.environ["MEMD_CACHE_DIR"] = folder
    if work is _first_start:
        os.environ["NUMBA_CACHE_DIR"] = folder
    return work()


def _first_start() -> Timing:
    return _timed(read_scenario(preset_files()["bohai"]))


def _switched_on() -> Timing:
    bohai = _warm_bohai()
    return _timed(bohai.changed(closed_waters=winter_ice_for(bohai)))


def _reshaped() -> Timing:
    bohai = _warm_bohai()
    ice, *others = winter_ice_for(bohai)
    shapes = [ice.changed(polygon=[(120.45, 40.44 - edit / 100), *ice.polygon[1:]]) for edit in range(_EDITS)]
    return _median([bohai.changed(closed_waters=[shape, *others]) for shape in shapes])


def _channel_reshaped() -> Timing:
    bohai = _warm_bohai()
    lines = [((121.5, 39.15 + edit / 100), (121.95, 38.95)) for edit in range(_EDITS)]
    return _median([bohai.changed(channels=[Channel(name="Across Dalian", line=line)]) for line in lines])


def _detailed_areas() -> Timing:
    """Synthetic floes with ragged edges. The time includes checking them."""
    bohai, random = _warm_bohai(), np.random.default_rng(1)
    angles = np.linspace(0, 2 * np.pi, MAX_VERTICES, endpoint=False)
    floes = []
    for row in range(100):
        radii = 0.06 * (1 + 0.2 * np.sin(7 * angles + row) + 0.02 * random.random(len(angles)))
        lons, lats = 119 + 0.22 * (row % 10) + radii * np.cos(angles), 38 + 0.2 * (row // 10) + radii * np.sin(angles)
        floes.append({"name": f"Floe {row}", "polygon": np.column_stack([lons, lats]).tolist()})
    return _timed(bohai, closed_waters=floes)


def _warm_bohai() -> Scenario:
    prepare_sea()
    travel_for(bohai := read_scenario(preset_files()["bohai"]))
    return bohai


def _median(scenarios: Sequence[Scenario]) -> Timing:
    seconds, cpu_seconds = zip(*map(_timed, scenarios), strict=True)
    return median(seconds), median(cpu_seconds)


def _timed(scenario: Scenario, **changes: object) -> Timing:
    began, cpu_began = time.perf_counter(), time.process_time()
    travel_for(scenario.changed(**changes) if changes else scenario)
    return time.perf_counter() - began, time.process_time() - cpu_began


if __name__ == "__main__":
    main()

"""How long bands and the curve of best ports take, once the sites are charted, and the memory that they need.

python -m benchmarks.coverage [FOLDER]

FOLDER holds NOAA's incidents as noaa-incidents.csv and the World Port Index as world-port-index.csv. With it, the Gulf
of Mexico is timed too, with the incidents of all years.
"""

import argparse
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from dashboard import api
from dashboard.api.solving import prepare_sea
from dashboard.reports.coverage.layer import coverage_layer
from memd_core.scenario import Scenario


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    prepare_sea()
    print(f"{'':58}{'wall':>8}{'CPU':>9}{'peak':>10}  target")
    _bohai()
    if folder is not None:
        _gulf(folder)


def _bohai() -> None:
    scenario = api.load_scenario("bohai")
    api.distances(scenario)
    with timed("Bohai: bands by sea, from port 4", "2 s"):
        _bands(scenario, ["4"])
    with timed("  a change of hours", "0.5 s"):
        _bands(api.with_settings(scenario, {"coverage.hours": 2}), ["4"])
    with timed("  a change of delay", "0.5 s"):
        _bands(api.with_settings(scenario, {"uncertainty.time_ratio": 0.3}), ["4"])
    with timed("  a change of open ports, to all six", "0.5 s"):
        _bands(scenario)


def _gulf(folder: Path) -> None:
    scenario = api.import_scenario(
        points=folder / "noaa-incidents.csv",
        reserves=folder / "world-port-index.csv",
        within=(-98, 18, -81, 31),
        skip_bad_rows=True,
    )
    with timed(f"Gulf, {len(scenario.reserves)} ports and {len(scenario.points):,} points: charting, if not cached"):
        api.distances(scenario)
    with timed("  bands by sea, from every port", "15 s; 1,500 MB"):
        _bands(scenario)
    with timed("  a change of hours"):
        _bands(api.with_settings(scenario, {"coverage.hours": 2}))
    for hours in (4, 2, 8):
        _curve(scenario, hours)


def _bands(scenario: Scenario, reserves: list[str] | None = None) -> None:
    """All that the page needs: the shares, and the polygons as the map takes them."""
    found = api.coverage(scenario, reserves=reserves, best=False)
    found.to_dict()
    coverage_layer(found, "time")


def _curve(scenario: Scenario, hours: float) -> None:
    times = [time.perf_counter()]
    with timed(f"  the whole curve at {hours:g} h", "30 s"):
        found = api.coverage(
            scenario, hours=hours, water=False, on_progress=lambda *_: times.append(time.perf_counter())
        )
    proved = sum(each.proved for each in found.best_sets)
    print(f"    {len(found.best_sets)} sets, {proved} proved; the first after {times[1] - times[0]:.2f} s")


@contextmanager
def timed(name: str, target: str = "") -> Iterator[None]:
    process, ended = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not ended.wait(0.02):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    ended.set()
    print(f"{name:58}{wall:6.2f} s{cpu:7.2f} s{max(sizes) / 1e6:7,.0f} MB  {target}", flush=True)


if __name__ == "__main__":
    main()

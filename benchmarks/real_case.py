"""From two public lists to a Word report: the time of the three commands, and the peak memory of any process.

python -m benchmarks.real_case FOLDER [--case since-2022 | all-years | long-list]

FOLDER holds noaa-incidents.csv and world-port-index.csv; docs/importing.md says where to get them. The kernels are
compiled beforehand, and each case starts with no sea routes cached. The long list is only imported: it has
100,000 rows, drawn from the Gulf's incidents and each moved by about a mile.
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from memd_core.formats import read_plan

_MEMD = (sys.executable, "-c", "from dashboard.cli.main import main; main()")
_FILES = {"--points": "noaa-incidents.csv", "--reserves": "world-port-index.csv"}
_WEST, _SOUTH, _EAST, _NORTH = -98, 18, -81, 31
_GULF = ("--within", f"{_WEST},{_SOUTH},{_EAST},{_NORTH}", "--skip-bad-rows", "--set", "policy.shortfall=serve_most")
_WARM_UP = "from geodata.travel import prepare_sea; prepare_sea()"
_LONG_LIST = "long-list"
_LONG_LIST_ROWS = 100_000
_SCATTER_DEGREES = 0.012


class Case(NamedTuple):
    filters: tuple[str, ...]
    target: str


class Run(NamedTuple):
    seconds: float
    peak_megabytes: float


_CASES = {
    "since-2022": Case(("--where", "points:open_date>=2022-01-01"), "30 s"),
    "all-years": Case((), "25 s; 1,500 MB"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--case", choices=[*_CASES, _LONG_LIST], action="append", help="May repeat. By default, all.")
    options = parser.parse_args()
    if missing := [name for name in _FILES.values() if not (options.folder / name).is_file()]:
        parser.error(f"{options.folder} has no {' or '.join(missing)}.")
    tables = [part for flag, name in _FILES.items() for part in (flag, options.folder / name)]
    chosen = options.case or [*_CASES, _LONG_LIST]
    if names := [name for name in chosen if name in _CASES]:
        _print_cases(tables, names)
    if _LONG_LIST in chosen:
        seconds, megabytes = _long_import(options.folder / _FILES["--points"])
        print(f"\nImport of {_LONG_LIST_ROWS:,} rows: {seconds:.1f} s and {megabytes:,.0f} MB. Target: 10 s; 600 MB.")


def _print_cases(tables: Sequence[object], names: Sequence[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        _run([sys.executable, "-c", _WARM_UP], Path(folder))
        _run([*_MEMD, "solve", "bohai", "--effort", "0.05"], Path(folder))
    print("| Case | Ports | Points | Built | Ships | Left out | Import | Solve | Export | In all | Peak | Target |")
    print("|" + " --- |" * 12)
    for name in names:
        print("|", " | ".join([name, *_measured(tables, _CASES[name]), _CASES[name].target]), "|", flush=True)


def _long_import(incidents: Path) -> Run:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        _write_long_list(incidents, folder / "long.csv")
        options = ("--points", folder / "long.csv", *_GULF, "--gather", "3", "-o", folder / "long.json")
        return _run([*_MEMD, "import", *options], folder)


def _write_long_list(incidents: Path, path: Path) -> None:
    with incidents.open(encoding="utf-8", newline="") as file:
        placed = [row for row in csv.DictReader(file) if row["lon"] and row["lat"]]
    gulf = [row for row in placed if _WEST < float(row["lon"]) < _EAST and _SOUTH < float(row["lat"]) < _NORTH]
    rng = random.Random(0)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(gulf[0]))
        writer.writeheader()
        for number, row in enumerate(rng.choices(gulf, k=_LONG_LIST_ROWS), start=1):
            moved = {axis: f"{rng.gauss(float(row[axis]), _SCATTER_DEGREES):.6f}" for axis in ("lat", "lon")}
            writer.writerow(row | moved | {"id": number})


def _measured(tables: Sequence[object], case: Case) -> list[str]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        scenario, plan_file = folder / "gulf.json", folder / "plan.json"
        runs = [
            _run([*_MEMD, "import", *tables, *_GULF, *case.filters, "-o", scenario], folder),
            _run([*_MEMD, "solve", scenario, "-o", plan_file], folder),
            _run([*_MEMD, "export", plan_file, "-o", folder / "briefing.docx"], folder),
        ]
        plan = read_plan(plan_file)
    lists = (plan.scenario.reserves, plan.scenario.points, plan.open_reserves, plan.routes, plan.unserved)
    seconds = [run.seconds for run in runs]
    return [
        *(f"{len(each):,}" for each in lists),
        *(f"{each:.1f} s" for each in (*seconds, sum(seconds))),
        f"{max(run.peak_megabytes for run in runs):,.0f} MB",
    ]


def _run(command: Sequence[object], folder: Path) -> Run:
    """The memory of the process and of each of its workers is sampled twenty times a second."""
    environment = os.environ | {"MEMD_CACHE_DIR": str(folder / "cache")}
    with tempfile.TemporaryFile() as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), env=environment, stdout=output, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, *(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            time.sleep(0.05)
        seconds = time.perf_counter() - began
        if process.returncode:
            output.seek(0)
            sys.exit(f"Exit code {process.returncode}:\n{output.read().decode(errors='replace')}")
    return Run(seconds, peak / 1e6)


if __name__ == "__main__":
    main()

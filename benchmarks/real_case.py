"""From two public lists to a Word report: the time of the three commands, and the peak memory of any process.

python -m benchmarks.real_case FOLDER [--case since-2022 | all-years]

FOLDER holds noaa-incidents.csv and world-port-index.csv; docs/importing.md says where to get them. The kernels are
compiled beforehand, and each case starts with no sea routes cached.
"""

import argparse
import os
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
_GULF = ("--within", "-98,18,-81,31", "--skip-bad-rows", "--set", "policy.shortfall=serve_most")
_WARM_UP = "from geodata.travel import prepare_sea; prepare_sea()"


class Case(NamedTuple):
    filters: tuple[str, ...]
    target: str


class Run(NamedTuple):
    seconds: float
    peak_megabytes: float


_CASES = {
    "since-2022": Case(("--where", "points:open_date>=2022-01-01"), "30 s"),
    "all-years": Case((), "90 s; 1,500 MB"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--case", choices=_CASES, action="append", help="May repeat. By default, both.")
    options = parser.parse_args()
    if missing := [name for name in _FILES.values() if not (options.folder / name).is_file()]:
        parser.error(f"{options.folder} has no {' or '.join(missing)}.")
    tables = [part for flag, name in _FILES.items() for part in (flag, options.folder / name)]
    with tempfile.TemporaryDirectory() as folder:
        _run([sys.executable, "-c", _WARM_UP], Path(folder))
        _run([*_MEMD, "solve", "bohai", "--effort", "0.05"], Path(folder))
    print("| Case | Ports | Points | Built | Ships | Left out | Import | Solve | Export | In all | Peak | Target |")
    print("|" + " --- |" * 12)
    for name in options.case or _CASES:
        print("|", " | ".join([name, *_measured(tables, _CASES[name]), _CASES[name].target]), "|", flush=True)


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

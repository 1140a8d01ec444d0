"""Time and memory: at scale, across workers, and at start-up."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import IO, NamedTuple

import psutil

from benchmarks.solver.cases import FIXTURES, at_the_limits, bohai_rows, tenfold
from benchmarks.solver.quality import WORKERS, Rows
from dashboard import api
from dashboard.reports.summary import STAGE_LABELS

_MEMD = (sys.executable, "-c", "from dashboard.cli.main import main; main()")
_SOLVE = (*_MEMD, "solve", "--workers", str(WORKERS), "--json")


class Run(NamedTuple):
    plan: api.Plan
    seconds: float
    peak_megabytes: float


def large() -> Rows:
    yield ["Case", "Ports", "Ships", "`lower`", "Gap", "Search", "Whole command", "Largest process"]
    case = tenfold()
    with tempfile.TemporaryDirectory() as folder:
        api.save(at_the_limits(), Path(folder, "limits.json"))
        for name, arguments in (
            ("tenfold, default effort", [FIXTURES / "tenfold.json"]),
            ("tenfold, 30 s", [FIXTURES / "tenfold.json", "--seconds", 30]),
            ("200 reserves, 2,000 points, default effort", [Path(folder, "limits.json")]),
        ):
            plan, seconds, megabytes = _command(arguments)
            assert plan.costs is not None, plan.reasons
            gap = f"{case.gap(plan):+.2f}%" if plan.scenario == case.scenario else "no reference"
            figures = [str(len(plan.open_reserves)), f"{len(plan.routes):,}", f"{plan.costs.lower:,.0f}", gap]
            yield [name, *figures, f"{plan.search.seconds:.1f} s", f"{seconds:.1f} s", f"{megabytes:,.0f} MB"]


def scaling() -> Rows:
    yield ["Case", "Moves a second, 1 worker", "2 workers", "Ratio, median of 3"]
    for case, seconds in ((bohai_rows()[0], 3), (tenfold(), 6)):
        pairs = [
            [api.solve(case.scenario, seconds=seconds, workers=workers).search.work / seconds for workers in (1, 2)]
            for _ in range(3)
        ]
        one, two = sorted(pairs, key=lambda pair: pair[1] / pair[0])[1]
        yield [case.name, f"{one:,.0f}", f"{two:,.0f}", f"{two / one:.2f}"]


def start_up() -> Rows:
    yield ["`memd solve bohai` (by sea)", "Before the search", "With printing and exit"]
    with tempfile.TemporaryDirectory() as folder:
        first, *later = (_start(folder) for _ in range(4))
    for name, (before, outside) in (
        ("First ever start: compiles the search and the sea routes", first),
        ("Later starts, median of 3", map(median, zip(*later, strict=True))),
    ):
        yield [name, f"{before:.1f} s", f"{outside:.1f} s"]


def _start(caches: str) -> tuple[float, float]:
    """Seconds until the command says that it is routing, and all its seconds outside the search."""
    environment = os.environ | {"NUMBA_CACHE_DIR": caches, "MEMD_CACHE_DIR": caches}
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        with subprocess.Popen(
            [*_SOLVE, "bohai", "--effort", "0.1"], stdout=output, stderr=subprocess.PIPE, env=environment, text=True
        ) as process:
            heard = {line.rstrip(".\n"): time.perf_counter() - began for line in process.stderr or ()}
        seconds = time.perf_counter() - began
        return heard[STAGE_LABELS["routing"]], seconds - _plan_in(output).search.seconds


def _plan_in(output: IO[bytes]) -> api.Plan:
    output.seek(0)
    return api.Plan.from_data(json.load(output))


def _command(arguments: Sequence[object]) -> Run:
    """Run `memd solve` in a new process, and sample the memory of it and its workers."""
    with tempfile.TemporaryFile() as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen([*_SOLVE, *map(str, arguments)], stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, *(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.05)
        seconds = time.perf_counter() - began
        return Run(_plan_in(output), seconds, peak / 1e6)

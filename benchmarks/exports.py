"""How long each file takes to make, in a running process and as a whole `memd export` command, and its size.

python -m benchmarks.exports [SCENARIO ...]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from dashboard import api
from dashboard.api.exporting import file_bytes
from dashboard.reports.exports.formats import FORMATS, PICTURES
from dashboard.reports.exports.options import Options

_TARGETS_S = dict.fromkeys(PICTURES, 3) | {"docx": 10}
_FILES = [*((ending, False) for ending in FORMATS), ("pdf", True)]
_MEMD = [sys.executable, "-c", "from dashboard.cli.main import main; main()"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="*", default=["bohai"], metavar="SCENARIO")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    for source in options.scenarios:
        plan = api.solve(api.load_scenario(source), effort=0.1)  # This also charts the sea routes, once.
        print(f"{plan.scenario.name}: {len(plan.routes)} ships; medians of {options.repeats} runs")
        print(f"  {'file':16}{'in process':>12}{'command':>10}{'target':>9}{'size':>11}")
        with tempfile.TemporaryDirectory() as folder:
            api.save(plan, plan_file := Path(folder, "plan.json"))
            for ending, each_ship in _FILES:
                output, flags = Path(folder, f"out.{ending}"), ["--each-ship"] * each_ship
                command = [*_MEMD, "export", str(plan_file), "-o", str(output), *flags]
                warm = _seconds(partial(file_bytes, plan, ending, Options(each_ship=each_ship)), options.repeats)
                whole = _seconds(partial(subprocess.run, command, check=True, capture_output=True), options.repeats)
                target = f"{_TARGETS_S[ending]} s" if ending in _TARGETS_S and not each_ship else ""
                size = output.stat().st_size / 1000
                print(f"  {' '.join([ending, *flags]):16}{warm:10.2f} s{whole:8.2f} s{target:>9}{size:8,.0f} kB")


def _seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


if __name__ == "__main__":
    main()

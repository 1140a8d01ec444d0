"""Print the solver's benchmark tables in Markdown. Peers need the `peers` extra."""

import argparse
from collections.abc import Callable
from pathlib import Path

from benchmarks.solver import quality, resources
from benchmarks.solver.cases import bohai_rows, public_instances
from dashboard import api


def main() -> None:
    sections: dict[str, Callable[[], quality.Rows]] = {
        "bohai": quality.bohai,
        "rows": quality.rows,
        "seeds": quality.seeds,
        "or-tools": quality.or_tools,
        "public": lambda: quality.public(instances, options.seeds),
        "mixed-preset": quality.mixed_preset,
        "bound": quality.bound,
        "large": resources.large,
        "scaling": resources.scaling,
        "start-up": resources.start_up,
        "ablation": lambda: quality.ablation(instances, options.seeds),
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=sections, default=list(sections), help="sections to run")
    parser.add_argument("--instances", type=Path, help="a folder of public instances, as scenario files")
    parser.add_argument("--names", nargs="+", default=[""], help="only the instances whose names begin so")
    parser.add_argument("--seeds", type=int, default=3, help="for each instance")
    options = parser.parse_args()
    found = public_instances(options.instances) if options.instances else ()
    instances = [case for case in found if case.name.startswith(tuple(options.names))]

    for workers in (1, quality.WORKERS):  # Everything below is measured warm.
        api.prove(api.solve(bohai_rows()[0].scenario, workers=workers, effort=0.1), seconds=0.1)
    for name in options.only:
        print(f"\n## {name}\n")
        for number, row in enumerate(sections[name]()):
            print(f"| {' | '.join(row)} |", flush=True)
            if number == 0:
                print("| --- " * len(row) + "|")


if __name__ == "__main__":
    main()

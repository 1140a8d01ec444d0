"""Our results beside the paper's Tables 3, 7 and 8.

python -m benchmarks.paper_tables            prints the tables
python -m benchmarks.paper_tables --write    puts them into docs/bohai.md
"""

import argparse
import csv
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dashboard.api import load_scenario, with_settings
from dashboard.reports.studies.phrases import costs_of, delay, no_plan
from dashboard.reports.summary import percent
from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for
from memd_core.disk import write_atomically
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies import paper
from memd_core.studies.outage import surviving_ports
from memd_core.studies.sweeps.grid import Axes
from memd_core.studies.tipping import staircases

_PAGE = Path(__file__).parents[1] / "docs" / "bohai.md"
_THEIRS = ["Paper: ports", "upper", "lower"]
_OURS = ["memd: ports", "upper", "lower", "ships"]
_STEPS_SHOWN = 4

Plans = dict[tuple[float, ...], Plan | None]


class Printed(NamedTuple):
    """One row of the paper's tables. `dispatch` is printed only in Table 3."""

    table: int
    time_ratio: float
    demand_ratio: float
    gamma: float
    reserves: list[str]
    upper: float
    lower: float
    dispatch: float

    @property
    def cells(self) -> list[str]:
        return [", ".join(self.reserves), f"{self.upper:,.0f}", f"{self.lower:,.0f}"]


def printed(table: int) -> list[Printed]:
    _credit, _headers, *rows = csv.reader(Path(__file__).with_name("paper_results.csv").read_text("utf-8").splitlines())
    return [
        Printed(
            table, float(time), float(surge), float(gamma), ports.split(), float(upper), float(lower), float(ships or 0)
        )
        for number, time, surge, gamma, ports, upper, lower, ships in rows
        if int(number) == table
    ]


def tables(effort: float, seed: int) -> dict[str, str]:
    """Markdown, by the name of its place in the page."""
    options = StudyOptions(load_scenario("bohai", {"distance.mode": "great_circle"}), seed=seed, effort=effort)
    # The tables overlap, so each is offered the others' plans, and none shows a worse one for the same problem.
    forced = [options.solve(_with_only(options.scenario, row.reserves)) for row in printed(3)]
    delayed = _plans(options, paper.TABLE_7)
    counted = _plans(options, paper.reserve_counts(options.scenario), [*forced, *delayed.values()])
    known = [plan for plan in counted.values() if plan is not None]
    return {
        "table-3": _table_3(counted),
        "same-ports": _same_ports(options, known),
        "table-7": _table_7(_plans(options, paper.TABLE_7, known)),
        "table-8": _table_8(_plans(options, paper.TABLE_8)),
        "tipping": _tipping(options.scenario),
    }


def filled(page: str, made: dict[str, str]) -> str:
    """The page with each table between its two markers."""
    for name, table in made.items():
        page, places = re.subn(f"(?s)(<!-- {name} -->\n).*?(<!-- /{name} -->)", rf"\g<1>{table}\n\g<2>", page)
        if places != 1:
            raise ValueError(f"The page must have one place marked {name}.")
    return page


def _table_3(plans: Plans) -> str:
    theirs = {len(row.reserves): row.cells for row in printed(3)}
    rows = (
        [str(count), *theirs.get(int(count), ["–"] * len(_THEIRS)), *_ours(plan)] for (count,), plan in plans.items()
    )
    return _markdown(["Reserves", *_THEIRS, *_OURS], rows)


def _with_only(scenario: Scenario, ports: Sequence[str]) -> Scenario:
    statuses = {f"reserves.{each.id}.status": "open" if each.id in ports else "closed" for each in scenario.reserves}
    return with_settings(scenario, statuses)


def _same_ports(options: StudyOptions, known: Sequence[Plan]) -> str:
    rows = []
    for row in printed(3):
        plan = options.solve(_with_only(options.scenario, row.reserves), known)
        ships = f"{row.dispatch / options.scenario.fleet.dispatch_cost:g}"
        rows.append([row.cells[0], row.cells[2], ships, *_ours(plan)[2:]])
    return _markdown(["Ports", "Paper: lower", "ships", "memd: lower", "ships"], rows)


def _table_7(plans: Plans) -> str:
    rows = ([percent(row.time_ratio), *row.cells, *_ours(plans[(row.time_ratio,)])] for row in printed(7))
    return _markdown(["Delay δ", *_THEIRS, *_OURS], rows)


def _table_8(plans: Plans) -> str:
    rows = (
        [percent(row.demand_ratio), f"{row.gamma:g}", *row.cells, *_ours(plans[row.demand_ratio, row.gamma])]
        for row in sorted(printed(8), key=lambda row: (row.demand_ratio, row.gamma))
    )
    return _markdown(["Surge", "Γ", *_THEIRS, *_OURS], rows)


def _tipping(scenario: Scenario) -> str:
    rows = []
    for mode, label in (("great_circle", "Great circle"), ("sea", "By sea")):
        measured = with_settings(scenario, {"distance.mode": mode})
        instance = Instance(measured, travel_for(measured))
        *_, whole = staircases(instance)
        steps = [(label, step) for step in islice(whole.steps, _STEPS_SHOWN)]
        steps += [(f"{label}, surviving a loss", step) for step in surviving_ports(instance).steps]
        rows += [
            [name, ", ".join(step.reserves), f"{step.construction:,.0f}", delay(step.bears), str(step.point)]
            for name, step in steps
        ]
    return _markdown(["Distances", "Ports", "Construction", "Bears a delay of", "Point that binds"], rows)


def _plans(options: StudyOptions, axes: Axes, known: Iterable[Plan | None] = ()) -> Plans:
    swept = options.sweep(options.scenario, axes, [plan for plan in known if plan is not None])
    return {tuple(settings.values()): plan for settings, plan in swept.results}


def _ours(plan: Plan | None) -> list[str]:
    assert plan is not None, "nothing stops these sweeps"
    if not plan.found:
        return ["–", "–", no_plan(plan), "–"]
    costs = costs_of(plan)
    return [", ".join(plan.open_reserves), f"{costs.upper:,.0f}", f"{costs.lower:,.0f}", str(len(plan.routes))]


def _markdown(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---" if "ports" in header.lower() or header == "Distances" else "--:" for header in headers]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, rule, *rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--write", action="store_true", help="put the tables into docs/bohai.md")
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    made = tables(options.effort, options.seed)
    if options.write:
        write_atomically(_PAGE, filled(_PAGE.read_text("utf-8"), made).encode())
    else:
        print("\n\n".join(f"{name}\n\n{table}" for name, table in made.items()))


if __name__ == "__main__":
    main()

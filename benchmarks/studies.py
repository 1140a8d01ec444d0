"""The surge study (Figure 6) as the page runs it, against a solve of each setting; and the stress test's speed.

python -m benchmarks.studies [--references FILE]
"""

import argparse
import json
import time
from pathlib import Path
from statistics import fmean, median

from dashboard import api
from dashboard.api.studies import StudyOptions, StudyResult, run_study
from dashboard.reports.studies.phrases import costs_of
from geodata.travel import travel_for
from memd_core.plan import Plan
from memd_core.studies.stress import stress
from memd_core.studies.sweeps.grid import plainest
from memd_core.studies.sweeps.runners import LocalRunner


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--distances", choices=("sea", "great_circle"), default="sea")
    parser.add_argument("--references", type=Path, help="Keeps the single solves. Delete it when the solver changes.")
    given = parser.parse_args()
    scenario = api.load_scenario("bohai", {"distance.mode": given.distances})
    today = api.solve(scenario, seed=given.seed, workers=given.workers)

    plans = _timed_study(today, given.seed, given.workers)
    gaps = _gaps(plans, given.workers, given.references)
    worst = max(gaps, key=gaps.__getitem__)
    print(
        f"Against a solve of its own, at {len(gaps)} settings: mean {fmean(gaps.values()):+.2%}, worst "
        f"{gaps[worst]:+.2%} at {worst}; {sum(gap > 0.01 for gap in gaps.values())} over the target of 1%"
    )

    seconds = []
    for seed in range(5):
        began = time.perf_counter()
        stress(today, travel_for(scenario), samples=10_000, seed=seed, time_ratio=0.2, demand_ratio=0.2)
        seconds.append(time.perf_counter() - began)
    print(f"10,000 stress samples: {median(seconds):.3f} s, the median of {len(seconds)} (target 1 s)")


def _timed_study(today: Plan, seed: int, workers: int) -> dict[str, Plan]:
    """By distinct setting. The times include starting the study's workers."""
    whole_at: list[float] = []

    def note(_: float, study: StudyResult | None) -> None:
        if study is not None and all(study.plans):
            whole_at.append(time.perf_counter() - began)

    options = StudyOptions(today.scenario, today, seed=seed, runner=LocalRunner(workers), report=note)
    began = time.perf_counter()
    study = run_study("budget", options)
    final = time.perf_counter() - began
    plans = {_name(plan): plan for plan in study.plans if plan is not None}
    print(f"Every curve whole: {min(whole_at, default=final):.1f} s (target 5 s). Final: {final:.1f} s (target 20 s)")
    print(f"Work: {sum(plan.search.work for plan in plans.values()):,} moves; one solve is {today.search.work:,}")
    return plans


def _gaps(plans: dict[str, Plan], workers: int, kept: Path | None) -> dict[str, float]:
    """For each setting, the greater of the two parties' gaps."""
    references = json.loads(kept.read_text()) if kept and kept.exists() else {}
    gaps = {}
    for name, plan in plans.items():
        if name not in references:
            own = costs_of(api.solve(plan.scenario, workers=workers))
            references[name] = own.upper, own.lower
            if kept:
                kept.write_text(json.dumps(references))
        upper, lower = references[name]
        by_party = costs_of(plan).upper / upper - 1, costs_of(plan).lower / lower - 1
        gaps[name] = max(by_party, key=abs) if max(by_party) <= 0 else max(by_party)
    return gaps


def _name(plan: Plan) -> str:
    asked = plainest(plan.scenario).uncertainty
    return f"surge {asked.demand_ratio:.0%}, Γ {asked.gamma:g} ({plan.scenario.distance.mode})"


if __name__ == "__main__":
    main()

"""The time and quality of the paper's Tables 7 and 8, and the speed of the stress test.

python -m benchmarks.studies
"""

import argparse
import time
from statistics import fmean, median

from dashboard.api import load_scenario
from dashboard.reports.studies.options import StudyOptions
from dashboard.reports.studies.wording import costs_of
from geodata.travel import travel_for
from memd_core.studies import paper
from memd_core.studies.stress import stress
from memd_core.studies.sweeps.local import LocalRunner

# The best `lower` that a long independent search found, by (δ, surge, Γ).
_BEST_KNOWN = {
    (0.0, 0.0, 0): 27_873,
    (0.1, 0.0, 0): 28_592,
    (0.2, 0.0, 0): 29_743,
    (0.3, 0.0, 0): 30_446,
    (0.4, 0.0, 0): 29_546,
    (0.5, 0.0, 0): 30_863,
    (0.0, 0.1, 10): 30_964,
    (0.0, 0.2, 50): 32_458,
    (0.0, 0.3, 90): 35_791,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    scenario, runner = load_scenario("bohai", {"distance.mode": "great_circle"}), LocalRunner(given.workers)
    StudyOptions(scenario, effort=0.01, runner=runner).sweep(scenario, paper.TABLE_7)  # Starts and warms the workers.

    options, began = (
        StudyOptions(scenario, seed=given.seed, effort=given.effort, runner=runner),
        time.perf_counter(),
    )
    plans = [
        plan for axes in (paper.TABLE_7, paper.TABLE_8) for _, plan in options.sweep(scenario, axes).results if plan
    ]
    print(f"Tables 7 and 8: {len(plans)} settings in {time.perf_counter() - began:.1f} s (target 60 s)")

    gaps = []
    for plan in plans:
        asked = plan.scenario.uncertainty
        if best := _BEST_KNOWN.get((asked.time_ratio, asked.demand_ratio, int(asked.gamma))):
            gaps.append(costs_of(plan).lower / best - 1)
            print(
                f"  δ {asked.time_ratio:.0%}, surge {asked.demand_ratio:.0%}, Γ {asked.gamma:g}: ports "
                f"{', '.join(plan.open_reserves)}, lower {costs_of(plan).lower:,.0f}, {gaps[-1]:+.2%}"
            )
    print(f"Mean gap to the best known on {len(gaps)} settings: {fmean(gaps):+.2%} (target 1%); worst {max(gaps):+.2%}")

    seconds = []
    for seed in range(5):
        began = time.perf_counter()
        stress(plans[0], travel_for(scenario), samples=10_000, seed=seed, time_ratio=0.2, demand_ratio=0.2)
        seconds.append(time.perf_counter() - began)
    print(f"10,000 stress samples: {median(seconds):.3f} s, the median of {len(seconds)} (target 1 s)")


if __name__ == "__main__":
    main()

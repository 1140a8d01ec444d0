"""How cheap the networks of a sizing are, how soon they come, and how they compare with a maximum cover by spopt.

python -m benchmarks.sizing FOLDER [--seconds S] [--seeds N] [--only gulf|spopt|large]

FOLDER holds gulf-history.json: the Gulf's ports and NOAA's incidents, by great circle. The comparison needs the `peers`
extra. The large record is synthetic: that list's incidents are drawn again, moved a little, and given new times.
"""

import argparse
import math
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from benchmarks.coverage import timed
from geodata.sorties import sortie_legs
from memd_core.formats import read_scenario
from memd_core.replay.legs import SortieLegs
from memd_core.replay.network import Holding, Network
from memd_core.replay.result import Period, replay, rows_in_turn
from memd_core.scenario import Scenario
from memd_core.sizing.prices import investment_of
from memd_core.sizing.result import Sizing, SizingQuestion
from memd_core.sizing.solver import size

UNTIL = datetime(2016, 1, 1)
# Each is the best of five runs of a plain annealing.
TO_BEAT = {0.90: 27_230_000, 0.95: 43_245_000, 0.98: 72_655_000}
MOST_PORTS = 12


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=30.0)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", choices=("gulf", "spopt", "large"))
    options = parser.parse_args()
    gulf = read_scenario(options.folder / "gulf-history.json")
    legs = sortie_legs(gulf, range(len(gulf.reserves)))
    size(gulf, legs, SizingQuestion(0.5, None, UNTIL), seconds=0.1)
    if options.only in (None, "gulf"):
        for target, to_beat in TO_BEAT.items():
            for seed in range(options.seeds):
                print(f"{target:.0%}, seed {seed}, to beat {to_beat:,}:", end=" ")
                _watched(gulf, legs, SizingQuestion(target, None, UNTIL), seed=seed, seconds=options.seconds)
    if options.only in (None, "spopt"):
        _with_spopt(gulf, legs)
    if options.only in (None, "large"):
        large = _large(gulf)
        legs = sortie_legs(large, range(len(large.reserves)))
        with timed("50,000 incidents, 200 candidates", "a network in 30 s; 300 s; 2,000 MB"):
            _watched(large, legs, SizingQuestion(0.9))


def _watched(
    scenario: Scenario, legs: SortieLegs, question: SizingQuestion, seed: int = 0, seconds: float | None = None
) -> None:
    began, first_s, curve_s = time.perf_counter(), math.inf, math.inf

    def watch(_: float, best: Sizing | None) -> None:
        nonlocal first_s, curve_s
        if best is not None and best.chosen is not None:
            first_s = min(first_s, time.perf_counter() - began)
        if best is not None and _spans_the_curve(best):
            curve_s = min(curve_s, time.perf_counter() - began)

    found = size(scenario, legs, question, seed=seed, seconds=seconds, on_progress=watch)
    assert found.chosen is not None and found.lower_bound is not None
    chosen = found.chosen
    later = "" if chosen.tested is None else f", {chosen.tested.share:.1%} later"
    print(
        f"{chosen.investment:,.0f} for {chosen.used.share:.1%}{later}; bound {found.lower_bound:,.0f} "
        f"({1 - found.lower_bound / chosen.investment:.0%} below); first {first_s:.1f} s, curve {curve_s:.1f} s",
        flush=True,
    )


def _spans_the_curve(sizing: Sizing) -> bool:
    """From half of the incidents to within a point of the most that can be served, with no gap above 12 points."""
    shares = np.array([option.used.share or 0.0 for option in sizing.curve])
    gaps = np.diff([0.5, *shares[shares > 0.5]])
    return bool(shares.max() >= sizing.most_on_time / sizing.incidents - 0.01 and gaps.max(initial=0) <= 0.12)


def _with_spopt(scenario: Scenario, legs: SortieLegs) -> None:
    """For each number of ports: spopt's maximum cover, then craft and stock added greedily. The cheapest is kept."""
    import pulp
    from spopt.locate import MCLP

    dated, _ = rows_in_turn(scenario.incidents, Period(None, UNTIL).holds(scenario.incidents))
    deadline_h = np.array([min(each.latest_h for each in scenario.incidents[row].demands) for row in dated])
    hours = np.full((len(scenario.reserves), len(dated)), 1e6)
    for (row, index), way in legs.legs.items():
        craft = scenario.classes[index]
        in_range = way.nm[dated] <= (craft.range_nm or math.inf)
        hours[row] = np.minimum(hours[row], np.where(in_range, craft.ready_h + way.out_h[dated], 1e6))
    networks: list[tuple[float, Network]] = []
    for ports in range(1, MOST_PORTS + 1):
        model = MCLP.from_cost_matrix((hours / deadline_h).T, np.ones(len(dated)), service_radius=1, p_facilities=ports)
        model.solve(pulp.HiGHS(msg=False), results=False)
        networks += _grown(scenario, legs, [row for row, chosen in enumerate(model.fac_vars) if chosen.value() > 0.5])
    for target in TO_BEAT:
        enough = [network for share, network in networks if share >= target]
        if not enough:
            print(f"spopt, {target:.0%}: not reached", flush=True)
            continue
        network = min(enough, key=lambda each: investment_of(scenario, each))
        later = replay(scenario, legs, Period(UNTIL), network=network).tally.share
        print(
            f"spopt, {target:.0%}: {investment_of(scenario, network):,.0f} at {len(network)} ports, {later:.1%} later"
        )


def _grown(scenario: Scenario, legs: SortieLegs, ports: list[int]) -> list[tuple[float, Network]]:
    """Begin with a craft of each class and the commonest demand at each port. Add what serves most for its price."""
    classes, levels = len(scenario.classes), len(scenario.levels)
    demands = scenario.incidents.demands
    sizes = [np.unique(demands.units[demands.level == level + 1]).tolist() for level in range(levels)]
    usual = [float(np.median(demands.units[demands.level == level + 1])) for level in range(levels)]
    lots = [(index, count) for index in range(classes) for count in (1, 2, 3)]
    lots += [(classes + level, units) for level in range(levels) for units in sizes[level]]
    pairs = [(first, second) for first in lots for second in lots if first[0] < classes <= second[0]]

    def share_of(network: Network) -> float:
        return replay(scenario, legs, Period(None, UNTIL), network=network).tally.share or 0.0

    def with_more(network: Network, row: int, added: tuple[tuple[int, float], ...]) -> Network:
        items = [*network[row].craft, *network[row].stocks]
        for item, amount in added:
            items[item] += amount
        return {**network, row: Holding(tuple(items[:classes]), tuple(items[classes:]))}

    network: Network = {row: Holding((1,) * classes, tuple(usual)) for row in ports}
    grown = [(share_of(network), network)]
    while grown[-1][0] < max(TO_BEAT):
        share, network = grown[-1]
        cost = investment_of(scenario, network)
        tried = [with_more(network, row, added) for row in ports for added in (*((lot,) for lot in lots), *pairs)]
        best = max(tried, key=lambda each: (share_of(each) - share) / (investment_of(scenario, each) - cost))
        if share_of(best) <= share:
            break
        grown.append((share_of(best), best))
    return grown


def _large(gulf: Scenario) -> Scenario:
    random = np.random.default_rng(0)
    drawn = random.integers(len(gulf.incidents), size=50_200)
    positions = (gulf.incidents.positions[drawn] + random.normal(0, 0.2, (len(drawn), 2))).round(4).tolist()
    minutes = np.sort(random.integers(30 * 365 * 24 * 60, size=50_000)).tolist()
    incidents = [
        {"id": str(row), "lon": lon, "lat": lat, "demands": gulf.incidents[source].demands}
        | {"time": datetime(1990, 1, 1) + timedelta(minutes=minute)}
        for row, (source, (lon, lat), minute) in enumerate(zip(drawn, positions, minutes, strict=False))
    ]
    reserves = [
        {"id": f"R{row}", "lon": lon, "lat": lat, "build_cost": 1e6 * int(random.integers(3, 6))}
        for row, (lon, lat) in enumerate(positions[50_000:])
    ]
    return gulf.changed(reserves=reserves, incidents=incidents)


if __name__ == "__main__":
    main()

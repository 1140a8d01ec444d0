import json
import random
from datetime import datetime, timedelta
from itertools import product

import pytest

from memd_core.errors import InputError
from memd_core.replay.network import Holding
from memd_core.replay.outcome import IncidentVerdict
from memd_core.replay.result import ALL_TIME, Period, replay, rows_in_turn
from memd_core.replay.rule import PlainRule
from memd_core.sizing.prices import broken_limits, investment_of, own_holding
from memd_core.sizing.questions import check_question, usual_until
from memd_core.sizing.result import SizingQuestion
from memd_core.sizing.solver import size
from tests.memd_core.replay.records import calm_legs, random_record
from tests.support import FIXTURES, case

EXPECTED = json.loads((FIXTURES / "history" / "expected.json").read_text())
SIZINGS = [name for name, answer in EXPECTED.items() if answer["command"] == "size"]


def sized(scenario, target=None, budget=None, until=None, effort=0.25, **options):
    return size(scenario, calm_legs(scenario), SizingQuestion(target, budget, until), effort=effort, **options)


@pytest.mark.parametrize("name", SIZINGS)
def test_the_known_cases_reach_their_optima_and_a_replay_confirms_them(name):
    answer = EXPECTED[name]
    found = sized(case(f"history/{name}"), answer.get("target"), answer.get("budget"))
    assert (found.chosen.investment, found.chosen.used.share) == (answer["investment"], answer["on_time"])
    assert found.lower_bound is None if "budget" in answer else 0 < found.lower_bound <= answer["investment"]
    assert replay(found.scenario, found.legs).tally == found.chosen.used


def small_case(seed):
    """Two or three reserves with tight limits, and six incidents close in time, so that every network can be tried."""
    draw = random.Random(seed)
    base = case("history/size-count")
    levels = draw.choice([1, 1, 2])
    count = 3 if levels == 1 and draw.random() < 0.4 else 2

    def position():
        return {"lon": draw.uniform(120, 120.8), "lat": draw.uniform(38.2, 38.9)}

    def reserve(number):
        status = draw.choice(["candidate", "candidate", "open"])
        return position() | {
            "id": f"R{number}",
            "build_cost": draw.choice([0, 500, 1000]),
            "status": status,
            "max_ships": 2 if count == 2 else 1,
            "stock": 3 if levels == 2 or count == 3 else 6,
            "ships": draw.choice([None, None, {"standard": 1}]),
            "stocks": draw.choice([None, None, [1.5] * levels]),
        }

    def incident(number):
        demands = [
            {"level": draw.randint(1, levels), "units": draw.choice([1, 1, 2, 3.5]), "expected_h": 1, "latest_h": hours}
            for hours in draw.choice([[2], [4], [4], [3, 9]])
        ]
        time = datetime(2024, 1, 1) + timedelta(hours=6 * draw.randint(0, 8))
        return position() | {"id": str(number), "time": None if draw.random() < 0.08 else time, "demands": demands}

    return base.changed(
        levels=[{"name": str(level), "unit_cost": 5, "price": draw.choice([None, 30, 200])} for level in range(levels)],
        fleet=base.fleet.changed(capacity=draw.choice([1.5, 8]), unload_h_per_unit=draw.choice([0, 0.3])),
        ship_classes=[base.ship_classes[0].changed(count=draw.choice([None, 1]), price=draw.choice([400, 900, None]))],
        operations={
            "restock_h": draw.choice([0, 10, 30]),
            "stay_h": draw.choice([0, 4]),
            "give_up_h": draw.choice([0, 9]),
        },
        policy={"reserve_count": draw.choice([None, None, None, 2]), "build_budget": draw.choice([None, None, 1500])},
        reserves=[reserve(number) for number in range(count)],
        incidents=[incident(number) for number in range(6)],
    )


def every_network(seed):
    """The investment and the number on time of each network that keeps the limits and serves the design incidents."""
    scenario = small_case(seed)
    legs = calm_legs(scenario)
    dated, design = (rows.tolist() for rows in rows_in_turn(scenario.incidents, ALL_TIME.holds(scenario.incidents)))

    def holdings(reserve):
        own = own_holding(reserve, scenario)
        crafts = [each for each in product(*(range(held, 3) for held in own.craft)) if sum(each) <= reserve.max_ships]
        stocks = product(*([held + more for more in range(9)] for held in own.stocks))
        stocks = [each for each in stocks if sum(each) <= reserve.stock]
        # Stock with no craft to carry it only adds to the cost.
        return [None, *(Holding(a, b, reserve.stock) for a in crafts for b in stocks if any(a) or b == own.stocks)]

    found = []
    for choice in product(*map(holdings, scenario.reserves)):
        network = {row: holding for row, holding in enumerate(choice) if holding}
        if not any(broken_limits(scenario, network)):
            is_on_time = PlainRule(scenario, legs, network).replay(dated, design).verdicts == IncidentVerdict.ON_TIME
            if is_on_time[design].all():
                found.append((investment_of(scenario, network), is_on_time[dated].sum()))
    return found


@pytest.mark.parametrize(
    ("seeds", "effort"),
    # Seed 126 needs two full reserves to trade stock, and 140 a reserve that reaches nothing new.
    [(range(8), 0.25), ((126, 140), 1.0), pytest.param(range(8, 150), 1.0, marks=pytest.mark.thorough)],
    ids=["a few", "hard", "many"],
)
def test_random_small_cases_against_every_network(seeds, effort):
    solved = proved = refused = 0
    for seed in seeds:
        scenario, networks = small_case(seed), every_network(seed)
        for target in (0.5, 1.0):
            found = sized(scenario, target, effort=effort)
            costs = [cost for cost, on_time in networks if on_time >= target * found.incidents]
            assert found.most_on_time >= max((on_time for _, on_time in networks), default=0), seed
            if costs:
                assert found.chosen.investment == pytest.approx(min(costs)), seed
                assert found.lower_bound <= min(costs) + 1e-6, seed
            else:
                assert found.chosen is None, seed
            solved += bool(costs)
            proved += found.is_cheapest
            refused += found.status == "infeasible"
        budget = 1500
        best = min(((-on_time, cost) for cost, on_time in networks if cost <= budget), default=None)
        chosen = sized(scenario, budget=budget, effort=effort).chosen
        assert best == (chosen and (-chosen.used.on_time, pytest.approx(chosen.investment))), seed
    assert min(solved, proved, refused) >= len(seeds) // 4


def priced_record(seed, incidents=60):
    scenario = random_record(seed, incidents)
    return scenario.changed(
        fleet=scenario.fleet.changed(price=700, max_wind_kn=None),
        incidents=[each for each in scenario.incidents if each.time],
    )


def test_the_network_depends_on_neither_the_workers_nor_the_later_incidents():
    scenario, until = priced_record(3), datetime(2024, 1, 8)
    later = [
        each.changed(lon=120.5, demands=each.demands * 2) if each.time >= until else each for each in scenario.incidents
    ]
    one = sized(scenario, 0.4, until=until, effort=0.1, workers=1)
    three = sized(scenario.changed(incidents=later), 0.4, until=until, effort=0.1, workers=3)
    assert [each.network for each in one.curve] == [each.network for each in three.curve]
    assert one.chosen.network == three.chosen.network
    assert one.chosen.tested == replay(one.scenario, one.legs, Period(until)).tally != three.chosen.tested
    assert [each.investment for each in one.curve] == sorted({each.investment for each in one.curve})


def test_a_dask_cluster_gives_the_same_network():
    distributed = pytest.importorskip("distributed")
    scenario = priced_record(3)
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **options) as cluster:
        there = sized(scenario, 0.4, effort=0.05, scheduler=cluster.scheduler_address)
        assert any("perform" in name for name in cluster.scheduler.task_prefixes)
    assert there.to_data() == sized(scenario, 0.4, effort=0.05).to_data()


def test_stop_keeps_the_best_so_far():
    seen = []
    found = sized(
        case("history/size-all"),
        1.0,
        effort=1000,
        on_progress=lambda _, best: seen.append(best),
        should_stop=lambda: any(each and each.chosen for each in seen),
    )
    assert found.is_stopped and found.is_final and not seen[0].is_final
    assert found.chosen.investment <= seen[0].chosen.investment


def test_an_incident_out_of_reach_is_named_with_the_most_that_can_be_served():
    found = sized(case("history/size-all", {"incidents.I3.lon": 130}), 1.0).to_data()
    assert (found["status"], found["most_on_time"], found["obstacles"]) == ("infeasible", 7 / 8, ["I3"])
    assert found["curve"][-1]["on_time"] == 7 / 8


def test_today_needs_the_craft_and_stock_of_each_open_reserve():
    scenario = case("history/size-holdings")
    assert sized(scenario, 0.5).today.used == replay(scenario, calm_legs(scenario)).tally
    assert sized(case("history/size-holdings", {"reserves.B.stocks": None}), 0.5).today is None


@pytest.mark.parametrize(
    ("settings", "question", "message"),
    [
        ({}, {"target": 95}, "must be a share from 0 to 1"),
        ({}, {"budget": -1}, "budget: must be a finite amount"),
        ({}, {"target": 0.5, "budget": 9}, "but not both"),
        ({}, {"target": 0.5, "until": datetime(2000, 1, 1)}, "no incident is earlier than 2000-01-01"),
        ({"fleet.price": None, "ship_classes": []}, {"target": 0.5}, "Set fleet.price"),
        ({"reserves": []}, {"budget": 9}, "no reserve that may open"),
        ({"incidents": []}, {"target": 0.5}, "There is no incident"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(settings, question, message):
    with pytest.raises(InputError, match=message):
        check_question(case("history/size-all", settings), SizingQuestion(**{"target": None} | question))


def test_about_the_last_quarter_is_held_back():
    scenario = case("history/size-all")
    yearly = [each.changed(time=datetime(2010 + row, 6, 1)) for row, each in enumerate(scenario.incidents)]
    assert usual_until(scenario.changed(incidents=yearly)) == datetime(2016, 1, 1)
    assert usual_until(scenario.changed(incidents=[each.changed(time="2020-01-01") for each in yearly])) is None

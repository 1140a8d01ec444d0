from geodata.travel import travel_for
from memd_core.studies.outage import Stranded, losses, surviving_ports
from tests.memd_core.studies.made_up import direct, instance_of, sailing, timetable
from tests.support import case


def losses_of(scenario, *reserves):
    return losses(direct(scenario, *reserves), travel_for(scenario))


def test_one_reserve_is_a_single_point_of_failure():
    (loss,) = losses_of(case("bohai"), 3)
    assert (loss.reserve, loss.served, len(loss.stranded)) == ("4", 40, 40)
    assert loss.stranded[0].nearest_reserve is None


def test_the_cheapest_bohai_ports_that_survive_a_loss():
    (step,) = surviving_ports(instance_of(case("bohai"))).steps
    assert (step.reserves, round(100 * step.bears, 2), step.cause) == (("4", "6"), 0.28, "second port")
    assert [loss.stranded for loss in losses_of(case("bohai"), 3, 5)] == [(), ()]


def test_by_sea_it_takes_three_ports():
    (step,) = surviving_ports(instance_of(case("bohai", {"distance.mode": "sea"}))).steps
    assert step.reserves == ("2", "4", "5")


def test_a_point_is_stranded_at_the_scenarios_delay():
    without_a, without_b = losses_of(timetable([[1, 4], [5, 1]], settings={"uncertainty.time_ratio": 0.5}), 0, 1)
    assert without_a.stranded == (Stranded("1", 10, 6, "B", 7.5),)
    assert without_b.stranded == ()


def test_reach_without_stock_is_no_cover():
    without_a, without_b = losses_of(timetable([[1, 2], [2, 1]], settings={"reserves.B.stock": 15}), 0, 1)
    assert (without_a.stranded, without_a.others, without_b.others) == ((), "short", "enough")


def test_no_set_survives_where_a_point_has_one_port():
    found = surviving_ports(instance_of(timetable([[1, 1], [1, 9]])))
    assert (found.steps, found.complete, found.proved) == ((), True, True)


def test_cover_is_not_claimed_on_the_word_of_a_relaxation():
    # B reaches point 1 in time only by way of point 2.
    by_detour = losses_of(timetable([[1, 9], [9, 1]], between={(0, 1): 1}), 0, 1)[0]
    assert (by_detour.stranded, by_detour.others) == ((), "detour")
    # B's one ship could carry both loads, but the points lie too far apart for it.
    assert losses_of(timetable([[1, 2], [2, 1]], settings={"reserves.B.max_ships": 1}), 0, 1)[0].others == "supply"


def test_what_a_plan_leaves_out_is_not_blamed_on_a_loss():
    scenario = timetable([[1, 2, 9], [9, 1, 9]], settings={"policy.shortfall": "serve_most"})
    plan = sailing(scenario, (0, [0]), (1, [1]))
    without_a, without_b = losses(plan, travel_for(scenario))
    assert ([each.point for each in without_a.stranded], without_b.stranded) == (["1"], ())
    # Only point 2 can have two ports, so only it must.
    assert surviving_ports(instance_of(scenario), plan=plan).steps[0].reserves == ("A", "B")

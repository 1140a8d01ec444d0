"""Valid plans made without the solver, so that these tests are quick and do not change when the search does."""

from functools import cache

from geodata.travel import travel_for
from memd_core.model.assembly import plan_of
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.model.timing import arrivals_of
from memd_core.plan import SearchRecord
from memd_core.settings import with_settings
from memd_core.version import VERSION
from tests.support import case

AWKWARD_NAMES = (
    "秦皇岛港",
    "$x$ and $\\bad{$",
    "<b>x</b> & {{7*7}}",
    "=1+1",
    "+cmd",
    "-2",
    "@SUM(A1)",
    "a\x00b\x1b\nc",
)


def greedy_plan(scenario, reserve_ids):
    """Each point is served from the nearest of these reserves, by ships that go on to the nearest point that fits."""
    instance = Instance(scenario, travel_for(scenario))
    opened = [index for index, reserve in enumerate(scenario.reserves) if reserve.id in reserve_ids]
    hours, loads, routes = instance.travel.hours, instance.deliveries, []

    def fits(route):
        in_time = all(arrival.slowest <= arrival.delivery.deadline_h for arrival in arrivals_of(instance, route))
        return (
            in_time and worst_load(instance.deliveries_on(route), scenario.uncertainty.gamma) <= scenario.fleet.capacity
        )

    for reserve in opened:
        calls = {}
        for index, load in enumerate(loads):
            if min(opened, key=lambda each, load=load: hours[each, instance.site_of(load)]) == reserve:
                calls.setdefault(instance.site_of(load), []).append(index)
        while calls:
            route, here = IndexedRoute(reserve, ()), reserve
            while onward := [site for site in calls if fits(IndexedRoute(reserve, (*route.deliveries, *calls[site])))]:
                here = min(onward, key=hours[here].__getitem__)
                route = IndexedRoute(reserve, (*route.deliveries, *calls.pop(here)))
            if not route.deliveries and scenario.policy.serves_most:
                break
            assert route.deliveries, "A point does not fit one ship, or is out of reach."
            routes.append(route)
    plan = plan_of(instance, Solution(frozenset(opened), tuple(routes)), SearchRecord(seed=7, version=VERSION))
    assert plan is not None
    return plan


def own_case(ports, points, name="Own case", **fields):
    """A planner's own scenario, from (name, lon, lat) rows."""
    demands = [{"level": level, "units": 5 + level / 2, "expected_h": 1, "latest_h": 2000} for level in (1, 2)]
    return case("bohai").changed(
        name=name,
        reserves=[
            {"id": f"R{row}", "name": name, "lon": lon, "lat": lat, "build_cost": 1000}
            for row, (name, lon, lat) in enumerate(ports, start=1)
        ],
        points=[
            {"id": f"{row:03}", "name": name, "lon": lon, "lat": lat, "demands": demands[: 1 + row % 2]}
            for row, (name, lon, lat) in enumerate(points, start=1)
        ],
        **fields,
    )


@cache
def bohai_plan():
    """Two ports, with delay, surge and unloading time, so that no two kinds of figure coincide."""
    settings = {"uncertainty.time_ratio": 0.2, "uncertainty.demand_ratio": 0.1, "uncertainty.gamma": 2}
    return greedy_plan(case("bohai", settings | {"fleet.unload_h_per_unit": 0.01}), ("2", "5"))


@cache
def fiji_plan():
    """Across 180°."""
    points = [
        ("Lakeba", -178.9, -18.3),
        ("Koro Sea", 179.7, -17.8),
        ("On the line", 180, -18.5),
        ("Moala", -179.8, -18.9),
    ]
    return greedy_plan(own_case([("Suva", 178.42, -18.14), ("Savusavu", 179.33, -16.79)], points, "Fiji"), ("R1",))


@cache
def awkward_plan():
    points = [(name, 3 + row / 4, 54 + row % 3 / 3) for row, name in enumerate(AWKWARD_NAMES)]
    ports = [("=秦皇岛 <i>$a$", 4.75, 52.97), ("Harbour of " + "a very long name " * 40, 8.1, 53.6)]
    return greedy_plan(own_case(ports, points, "=渤海 <b>$x$\x07</b>"), ("R1",))


@cache
def idle_plan():
    """No demand, so no reserve and no ship."""
    scenario = case("bohai")
    return greedy_plan(scenario.changed(points=[point.changed(demands=[]) for point in scenario.points[:3]]), ())


@cache
def fleet_plan():
    """Three classes, of which one flies and one is partly idle, with time to get under way and a delay."""
    craft = {"dispatch_cost": 500, "cost_per_nm": 2}
    classes = [
        {"id": "boat", "name": "快艇", "capacity": 15, "speed_kn": 35, "ready_h": 0.25, "count": 3, **craft},
        {"id": "heli", "name": "直升机", "capacity": 15, "speed_kn": 120, "count": 1, "flies": True, **craft},
    ]
    settings = {"fleet.ready_h": 1, "reserves.5.ready_h": 0.5, "uncertainty.time_ratio": 0.2, "ship_classes": classes}
    scenario = case("bohai", settings)
    chosen = [point for point in scenario.points if point.id in ("9", "20", "19", "39")]
    scenario = scenario.changed(points=[point.changed(demands=point.demands[:1]) for point in chosen])
    # By position in the scenario: the reserve, the delivery and the class.
    routes = (IndexedRoute(1, (0,), 1), IndexedRoute(1, (1,), 2), IndexedRoute(4, (3, 2)))
    return plan_of(
        Instance(scenario, travel_for(scenario)), Solution(frozenset({1, 4}), routes), SearchRecord(version=VERSION)
    )


@cache
def short_plan():
    """By sea from a port up a river, with a name that repeats and a point that is left out."""
    points = [("Sheen", -94.2, 29.2), ("Sheen", -93.6, 29.3), ("Far wreck", -88.0, 25.0)]
    scenario = own_case([("Upriver", -94.3, 29.85)], points, "Gulf", distance={"mode": "sea"})
    settings = {"policy.shortfall": "serve_most", "policy.window_scale": 0.004}
    return greedy_plan(with_settings(scenario, settings), ("R1",))


@cache
def waters_plan():
    """From Kiel to the North Sea by a built-in canal, and round closed waters that lie partly on land."""
    ice = {"name": "冰区", "polygon": [(10.3, 54.3), (10.8, 54.3), (10.8, 54.62), (10.3, 54.62)]}
    lifted = {"name": "靶场", "polygon": [(7, 54), (7.5, 54), (7.5, 54.5)], "active": False}
    points = [("Elbe", 8.3, 54.0), ("Fehmarn", 11.2, 54.6)]
    scenario = own_case([("Kiel", 10.17, 54.36)], points, "Kiel", distance={"mode": "sea"}, closed_waters=[ice, lifted])
    return greedy_plan(with_settings(scenario, {"fleet.capacity": 12}), ("R1",))

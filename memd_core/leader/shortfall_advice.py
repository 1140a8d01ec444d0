"""Whether a case with no plan is worth solving again with `serve_most`."""

from memd_core.limits import slack
from memd_core.plan import Plan
from memd_core.scenario import Scenario


def serving_most_may_help(plan: Plan) -> bool:
    """False where no point is in reach, or where the rules on reserves conflict whatever is left out."""
    scenario = plan.scenario
    if plan.found or plan.search.stopped or scenario.policy.serves_most:
        return False
    missed = {miss.point for miss in plan.out_of_reach}
    return any(point.units and point.id not in missed for point in scenario.points) and _some_set_may_open(scenario)


def _some_set_may_open(scenario: Scenario) -> bool:
    policy = scenario.policy
    forced = [reserve.build_cost for reserve in scenario.reserves if reserve.status == "open"]
    optional = sorted(reserve.build_cost for reserve in scenario.reserves if reserve.status == "candidate")
    fewest = max(len(forced), 2 if policy.survive_outage and len(forced) + len(optional) > 1 else 1)
    count = fewest if policy.reserve_count is None else policy.reserve_count
    if not fewest <= count <= len(forced) + len(optional):
        return False
    budget = policy.build_budget
    return budget is None or sum([*forced, *optional][:count]) <= budget + slack(budget)

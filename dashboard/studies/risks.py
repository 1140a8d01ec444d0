"""Running the studies of what can go wrong: tipping points, the loss of a port, and the stress test."""

from dataclasses import dataclass, replace
from typing import Any, get_args

from dashboard.studies.options import StudyOptions
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.model.verdict import check
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from memd_core.studies import paper
from memd_core.studies.findings import PlanRisks, PortLosses, Role, StudyResult, Tested
from memd_core.studies.outage import GUARDED, losses, surviving_ports
from memd_core.studies.stress import DEFAULT_SAMPLES, Stress, stress
from memd_core.studies.sweeps.grid import plainest
from memd_core.studies.tipping import PortsLimit, RoutesLimit, ports_limit, routes_limit, staircases
from memd_core.travel import Travel


@dataclass(frozen=True)
class Trial:
    """How far times and demands vary, and the robust plan's budget Γ: None protects every delivery."""

    time_ratio: float
    demand_ratio: float
    gamma: float | None = None
    samples: int = DEFAULT_SAMPLES


def delay_limits(plan: Plan, travel: Travel | None = None) -> tuple[PortsLimit | None, RoutesLimit]:
    """How much delay the plan's ports bear with new routes, and how much its own routes bear."""
    travel = travel or travel_for(plan.scenario)
    return ports_limit(Instance(plan.scenario, travel), plan.open_reserves, plan), routes_limit(plan, travel)


def plan_risks(plan: Plan) -> PlanRisks | None:
    """None if it has no routes, or if it is from an earlier release and does not hold on today's sea routes."""
    travel = travel_for(plan.scenario)
    if not (plan.routes and check(plan.scenario, travel, plan).valid):
        return None
    guarding = surviving_ports(Instance(plan.scenario, travel), plan=plan)
    return PlanRisks(*delay_limits(plan, travel), losses(plan, travel), guarding)


def staircase(options: StudyOptions) -> StudyResult:
    """Needs no plan, so it also shows how far a scenario with none is from having one."""
    instance = Instance(options.scenario, travel_for(options.scenario))
    for so_far in staircases(instance, should_stop=options.should_stop, plan=options.plan):
        study = options.result("tipping", so_far, complete=so_far.complete)
        # The number of steps is not known in advance.
        options.report(1 - 0.85 ** len(so_far.steps), study)
    return study


def port_loss(options: StudyOptions) -> StudyResult:
    """The losses at once, then the price of building against them, then the price with routes."""
    plan = options.require_plan()
    travel = travel_for(options.scenario)
    found = PortLosses(losses(plan, travel))

    def study(guarded: Plan | None = None, *, complete: bool = True) -> StudyResult:
        return options.result("outage", found, (plan, guarded), complete=complete)

    options.report(0.1, study(complete=False))
    cheapest = surviving_ports(Instance(plan.scenario, travel), options.should_stop, plan)
    if not (cheapest.steps or cheapest.complete):
        return study(complete=False)
    found = replace(found, cheapest=cheapest)
    # Under serve_most, a plan that serves less may still survive a loss.
    if not cheapest.steps and cheapest.proved and not plan.scenario.policy.serves_most:
        return study()
    options.report(0.4, study(complete=False))
    scenario = with_settings(plan.scenario, GUARDED)
    guarded = plan if scenario == plan.scenario else options.solve(scenario, [plan])
    if guarded is None or not guarded.found:
        return study(complete=guarded is not None)
    found = replace(found, guarded=losses(guarded, travel))
    return study(guarded)


def stress_test(options: StudyOptions, trial: Trial) -> StudyResult:
    """Test the present plan, a robust one, a nominal one, and one that guards against the main cause of failure."""
    present = options.require_plan()
    wanted: dict[Role, Scenario] = {
        "robust": paper.robust(options.scenario, trial.time_ratio, trial.demand_ratio, trial.gamma),
        "nominal": paper.nominal(options.scenario),
    }
    alike = [role for role, scenario in wanted.items() if plainest(scenario) == plainest(options.scenario)]
    own: Role = alike[-1] if alike else "present"

    def test(plan: Plan) -> Stress:
        draws: dict[str, Any] = {name: getattr(trial, name) for name in ("samples", "time_ratio", "demand_ratio")}
        return stress(plan, travel_for(plan.scenario), seed=options.seed, should_stop=options.should_stop, **draws)

    plans: dict[Role, Plan] = {own: present}
    results: dict[Role, Stress] = {own: test(present)}
    lacking: dict[Role, str] = {}
    role, guarded = _guarded_against_main_cause(options.scenario, trial, results[own])
    if results[own].failed.value and plainest(guarded) not in map(plainest, (options.scenario, *wanted.values())):
        wanted[role] = guarded
    wanted.pop(own, None)

    def study(complete: bool) -> StudyResult:
        tested = [role for role in get_args(Role) if role in plans]
        found = Tested({role: results[role] for role in tested}, own, dict(lacking))
        return options.result("stress", found, [plans[role] for role in tested], complete=complete)

    for done, (role, scenario) in enumerate(wanted.items(), start=1):
        options.report(done / (len(wanted) + 1), study(False))
        plan = options.solve(scenario, list(plans.values()))
        if plan is None:
            break
        if plan.found:
            plans[role] = plan
            results[role] = test(plan)
        else:
            lacking[role] = plan.status
    return study(not options.should_stop())


def _guarded_against_main_cause(scenario: Scenario, trial: Trial, result: Stress) -> tuple[Role, Scenario]:
    """Only a delay makes a craft late. Only a surge overloads it, or empties a reserve."""
    if result.main_cause == "missed_deadline":
        return "delay", with_settings(scenario, {paper.DELAY: trial.time_ratio})
    return "surge", paper.robust(scenario, scenario.uncertainty.time_ratio, trial.demand_ratio, trial.gamma)

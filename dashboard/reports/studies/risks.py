"""Running the studies of what can go wrong: tipping points, the loss of a port, and the stress test."""

from dataclasses import dataclass, replace
from typing import get_args

from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.findings import PortLosses, Role, Tested
from dashboard.reports.studies.options import StudyOptions
from dashboard.reports.studies.outage import losses_study
from dashboard.reports.studies.stress import tested_study
from dashboard.reports.studies.tipping import staircase_study
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies import paper
from memd_core.studies.outage import losses, surviving_ports, surviving_scenario
from memd_core.studies.stress import DEFAULT_SAMPLES, Stress, stress
from memd_core.studies.sweeps.grid import plainest
from memd_core.studies.tipping import staircases


@dataclass(frozen=True)
class Trial:
    """How far times and demands vary, and the robust plan's budget Γ: None protects every delivery."""

    time_ratio: float
    demand_ratio: float
    gamma: float | None = None
    samples: int = DEFAULT_SAMPLES


def staircase(options: StudyOptions) -> Study:
    """Needs no plan, so it also shows how far a scenario with none is from having one."""
    instance = Instance(options.scenario, travel_for(options.scenario))
    for so_far in staircases(instance, should_stop=options.should_stop, plan=options.plan):
        study = staircase_study(options.scenario, so_far, options.plan)
        # The number of steps is not known in advance.
        options.report(1 - 0.85 ** len(so_far.steps), study)
    return study


def port_loss(options: StudyOptions) -> Study:
    """The losses at once, then the price of building against them, then the price with routes."""
    plan, travel = options.require_plan(), travel_for(options.scenario)
    found = PortLosses(losses(plan, travel))
    options.report(0.1, study := losses_study(plan, found, complete=False))
    cheapest = surviving_ports(Instance(plan.scenario, travel), options.should_stop, plan)
    if not (cheapest.steps or cheapest.complete):
        return study
    found = replace(found, cheapest=cheapest)
    # Under serve_most, a plan that serves less may still survive a loss.
    if not cheapest.steps and cheapest.proved and not plan.scenario.policy.serves_most:
        return losses_study(plan, found)
    options.report(0.4, losses_study(plan, found, complete=False))
    surviving = (
        plan if plan.scenario.policy.survive_outage else options.solve(surviving_scenario(plan.scenario), [plan])
    )
    if surviving is None or not surviving.found:
        return losses_study(plan, found, complete=surviving is not None)
    return losses_study(plan, replace(found, guarded=losses(surviving, travel)), surviving)


def stress_test(options: StudyOptions, trial: Trial) -> Study:
    """Test the present plan, then a robust and a nominal one, which are solved unless it is one of them."""
    present = options.require_plan()
    wanted: dict[Role, Scenario] = {
        "robust": paper.robust(options.scenario, trial.time_ratio, trial.demand_ratio, trial.gamma),
        "nominal": paper.nominal(options.scenario),
    }
    alike = [role for role, scenario in wanted.items() if plainest(scenario) == plainest(options.scenario)]
    own: Role = alike[-1] if alike else "present"
    roles = list(dict.fromkeys([own, *wanted]))
    plans: dict[Role, Plan] = {}
    results: dict[Role, Stress] = {}
    lacking: dict[Role, str] = {}

    def study(complete: bool) -> Study:
        tested = [role for role in get_args(Role) if role in plans]
        found = Tested({role: results[role] for role in tested}, own, dict(lacking))
        return tested_study(found, [plans[role] for role in tested], complete=complete)

    for done, role in enumerate(roles, start=1):
        plan = present if role == own else options.solve(wanted[role], list(plans.values()))
        if plan is None:
            break
        if plan.found:
            plans[role], results[role] = plan, _test(options, plan, trial)
        else:
            lacking[role] = plan.status
        options.report(done / len(roles), study(False))
    return study(not options.should_stop())


def _test(options: StudyOptions, plan: Plan, trial: Trial) -> Stress:
    return stress(
        plan,
        travel_for(plan.scenario),
        samples=trial.samples,
        seed=options.seed,
        time_ratio=trial.time_ratio,
        demand_ratio=trial.demand_ratio,
        should_stop=options.should_stop,
    )

"""Running the studies of what can go wrong: tipping points, the loss of a port, and the stress test."""

from dataclasses import dataclass, replace

from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.options import StudyOptions
from dashboard.reports.studies.outage import losses_study
from dashboard.reports.studies.stress import tested_study
from dashboard.reports.studies.tipping import staircase_study
from dashboard.reports.studies.wording import no_plan
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.studies import paper
from memd_core.studies.outage import surviving_ports, surviving_scenario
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
    plan = options.require_plan()
    options.report(0.1, losses_study(plan))
    cheapest = surviving_ports(Instance(plan.scenario, travel_for(plan.scenario)), options.should_stop, plan)
    if not (cheapest.steps or cheapest.complete):
        return losses_study(plan)
    study = losses_study(plan, cheapest)
    # Under serve_most, a plan that serves less may still survive a loss.
    if not cheapest.steps and cheapest.proved and not plan.scenario.policy.serves_most:
        return study
    options.report(0.4, replace(study, complete=False))
    surviving = (
        plan if plan.scenario.policy.survive_outage else options.solve(surviving_scenario(plan.scenario), [plan])
    )
    if surviving is None or not surviving.found:
        return replace(study, complete=surviving is not None)
    return losses_study(plan, cheapest, surviving)


def stress_test(options: StudyOptions, trial: Trial) -> Study:
    """Test the present plan, then a robust and a nominal one, which are solved unless it is one of them."""
    present = options.require_plan()
    wanted = {
        "Nominal": paper.nominal(options.scenario),
        "Robust": paper.robust(options.scenario, trial.time_ratio, trial.demand_ratio, trial.gamma),
    }
    same = next((name for name, scenario in wanted.items() if plainest(scenario) == plainest(options.scenario)), None)
    names = {name: f"{name} (present plan)" if name == same else name for name in ("Nominal", "Present plan", "Robust")}
    to_solve = [name for name in ("Robust", "Nominal") if name != same]
    tested: dict[str, tuple[Plan, Stress]] = {}
    lacking = ""

    def study(complete: bool) -> Study:
        return tested_study(present, {names[name]: tested[name] for name in names if name in tested}, lacking, complete)

    for done, name in enumerate([same or "Present plan", *to_solve], start=1):
        plan = options.solve(wanted[name], [plan for plan, _ in tested.values()]) if tested else present
        if plan is None:
            break
        if plan.found:
            tested[name] = plan, _test(options, plan, trial)
        else:
            lacking = f"For {name.lower()} settings, {no_plan(plan)}."
        options.report(done / (1 + len(to_solve)), study(False))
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

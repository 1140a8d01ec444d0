"""`memd check`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.cli.options import JsonOption, ScenarioArgument, SetOption, scenario_from
from dashboard.cli.plan_tables import print_costs
from dashboard.cli.terminal import EXIT_BROKEN_RULES, notice, print_json, say
from dashboard.reports import summary
from geodata.travel import approach_notices
from memd_core.formats import read_orders
from memd_core.plan import Costs

# Stated costs may have been rounded to cents by another program.
_ROUNDING = 0.01


def command(
    source: ScenarioArgument,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file.")],
    assignments: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Re-cost a plan's routes under a scenario, and list each rule that they break."""
    scenario, orders = scenario_from(source, assignments), read_orders(plan_file)
    verdict = api.check(scenario, orders)
    if verdict.costs is not None:
        _note_other_costs(orders.costs or {}, verdict.costs)
    if as_json:
        violations = [violation._asdict() for violation in verdict.violations]
        costs = None if verdict.costs is None else verdict.costs.model_dump()
        result = {"valid": verdict.valid, "violations": violations, "costs": costs}
        if scenario.policy.serves_most:
            result["unserved"] = [each.model_dump() for each in verdict.unserved]
        print_json(result)
    else:
        breaches = summary.counted(len(verdict.violations), "place")
        say("The plan keeps every rule." if verdict.valid else f"The plan breaks the rules in {breaches}:")
        for rule, message in verdict.violations:
            say(f"- {rule}: {message}")
        if verdict.unserved:
            units = summary.number(sum(each.units for each in verdict.unserved))
            points = summary.counted(len({each.point for each in verdict.unserved}), "point")
            say(f"It leaves out {units} units at {points}, which policy.shortfall=serve_most allows.")
        if verdict.costs is not None:
            say()
            print_costs(verdict.costs, scenario.currency)
    for sentence in approach_notices(scenario, {route.reserve for route in orders.routes}):
        notice(sentence)
    if not verdict.valid:
        raise typer.Exit(EXIT_BROKEN_RULES)


def _note_other_costs(stated: dict[str, float], costs: Costs) -> None:
    for name, cost in costs:
        if abs(stated.get(name, cost) - cost) > _ROUNDING:
            notice(f"The plan file gives {name} as {stated[name]:,.2f}; under this scenario it is {cost:,.2f}.")

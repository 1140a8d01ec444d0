"""`memd check`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.api.solving import approach_notices
from dashboard.cli.options import PLAN, JsonOption, ScenarioArgument, SetOption, scenario_from
from dashboard.cli.terminal import EXIT_BROKEN_RULES, notice, print_json, print_table, say
from dashboard.reports import summary
from dashboard.reports.plan_tables import cost_table, craft_table
from memd_core.formats import read_orders
from memd_core.language import language, marked, tr, trn
from memd_core.model.conditions import condition_notices
from memd_core.model.verdict import Orders, Verdict
from memd_core.plan import Costs, Plan
from memd_core.scenario import Scenario

HELP = marked("Re-cost a plan's routes under a scenario, and list each rule that they break.")
# Stated costs may have been rounded to cents by another program.
_ROUNDING = 0.01


def command(
    source: ScenarioArgument,
    plan_file: Annotated[Path, typer.Argument(metavar=PLAN, help=marked("A plan file."))],
    assignments: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    scenario = scenario_from(source, assignments)
    orders = read_orders(plan_file)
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
        _print_verdict(scenario, orders, verdict)
    sending = {route.reserve for route in orders.routes}
    for sentence in (*condition_notices(scenario), *approach_notices(scenario, sending)):
        notice(summary.stored_text(sentence, scenario))
    if not verdict.valid:
        raise typer.Exit(EXIT_BROKEN_RULES)


def _print_verdict(scenario: Scenario, orders: Orders, verdict: Verdict) -> None:
    if verdict.valid:
        say(tr("The plan keeps every rule."))
    else:
        say(
            trn(
                "The plan breaks the rules in {count:,} place:",
                "The plan breaks the rules in {count:,} places:",
                len(verdict.violations),
            )
        )
    for rule, message in verdict.violations:
        # The rule's name is the English key that --json gives.
        say(f"- {rule}: {message}" if language() == "en" else f"- {summary.stored_text(message, scenario)}")
    if verdict.unserved:
        say(
            trn(
                "It leaves out {units} units at {count:,} point, which policy.shortfall=serve_most allows.",
                "It leaves out {units} units at {count:,} points, which policy.shortfall=serve_most allows.",
                len({each.point for each in verdict.unserved}),
                units=summary.number(sum(each.units for each in verdict.unserved)),
            )
        )
    if verdict.costs is not None:
        say()
        # The tables take a plan, but they read only which craft leave which reserve.
        reserves = tuple(dict.fromkeys([*orders.open_reserves, *(route.reserve for route in orders.routes)]))
        decisions = Plan(status="unknown", scenario=scenario, open_reserves=reserves).model_copy(
            update={"routes": orders.routes}
        )
        if orders.routes and summary.uses_classes(scenario):
            print_table(craft_table(decisions))
        print_table(cost_table(verdict.costs, scenario.currency))


def _note_other_costs(stated: dict[str, float], costs: Costs) -> None:
    for name, cost in costs:
        if abs(stated.get(name, cost) - cost) > _ROUNDING:
            notice(
                tr(
                    "The plan file gives {name} as {stated:,.2f}; under this scenario it is {cost:,.2f}.",
                    name=name,
                    stated=stated[name],
                    cost=cost,
                )
            )

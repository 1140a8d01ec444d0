"""Arguments and options that several commands share."""

import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from dashboard.api import load_scenario
from dashboard.cli.terminal import notice
from memd_core.disk import read_bytes
from memd_core.errors import InputError
from memd_core.formats import parse_plan, parse_scenario
from memd_core.language import marked, tr
from memd_core.plan import Algorithm, Plan
from memd_core.scenario import Scenario
from memd_core.settings import parse_settings, with_settings

SCENARIO = marked("SCENARIO")
PLAN = marked("PLAN")
FILE = marked("FILE")
NAME = marked("NAME")
DATE = marked("DATE")

ScenarioArgument = Annotated[
    str, typer.Argument(metavar=SCENARIO, help=marked("A scenario or plan file, or a preset's name such as bohai."))
]
PlanArgument = Annotated[Path, typer.Argument(metavar=PLAN, help=marked("A plan file, from memd solve -o."))]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar=marked("KEY=VALUE"), help=marked("Change a setting, as in uncertainty.gamma=5. May repeat.")
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help=marked("Print JSON for programs."))]
SeedOption = Annotated[int, typer.Option(metavar="N", min=0, help=marked("The same seed gives the same result."))]
WorkersOption = Annotated[
    int | None, typer.Option(metavar="N", min=1, help=marked("Processes to use."), show_default=marked("all cores"))
]
TitleOption = Annotated[str | None, typer.Option(metavar=marked("TEXT"), help=marked("In place of the usual title."))]
PortraitOption = Annotated[bool, typer.Option("--portrait", help=marked("Set a map on an upright page."))]
AlgorithmOption = Annotated[Algorithm, typer.Option(help=marked("aco turns the tabu search off."))]


def scenario_from(source: str, assignments: list[str] | None) -> Scenario:
    """The SCENARIO argument with every --set applied."""
    settings = parse_settings(assignments or [])
    scenario = load_scenario(source, settings)
    note_classes_barred(scenario, settings)
    return scenario


def note_classes_barred(scenario: Scenario, keys: Collection[str]) -> None:
    """A user who limits one class at a reserve may not know that the classes not listed can no longer sail from it."""
    for reserve in scenario.reserves:
        prefix = f"reserves.{reserve.id}.ships."
        named = {key.removeprefix(prefix) for key in keys if key.startswith(prefix)}
        barred = [each.id for each in scenario.classes if each.id not in named.union(reserve.ships or ())]
        if named and barred:
            notice(
                tr(
                    "Once reserves.{id}.ships lists a class, that reserve sends only those listed: none of {classes}.",
                    id=reserve.id,
                    classes=", ".join(barred),
                )
            )


def case_from(source: str, assignments: list[str] | None) -> Scenario | Plan:
    """As `scenario_from`, but a plan file gives its plan."""
    if not os.path.exists(source):  # noqa: PTH110 - unlike Path.exists, never raises
        return scenario_from(source, assignments)
    content = read_bytes(source)  # It is read only once, since it may be a pipe.
    settings = parse_settings(assignments or [])
    scenario = with_settings(parse_scenario(content, source), settings)
    note_classes_barred(scenario, settings)
    with suppress(InputError):
        # Only its open reserves are used, so its routes need not suit the settings.
        return parse_plan(content, source).model_copy(update={"scenario": scenario})
    return scenario

"""Arguments and options that several commands share."""

from typing import Annotated

import typer

from dashboard.api import load_scenario
from memd_core.scenario import Scenario
from memd_core.settings import parse_settings

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A scenario or plan file, or a preset's name such as bohai.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, as in uncertainty.gamma=5. May repeat."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON for programs.")]
SeedOption = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
WorkersOption = Annotated[int | None, typer.Option(min=1, help="Processes to use.", show_default="all cores")]


def scenario_from(source: str, assignments: list[str] | None) -> Scenario:
    """The SCENARIO argument with every --set applied."""
    return load_scenario(source, parse_settings(assignments or []))

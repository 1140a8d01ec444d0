"""Keys that a replay obeys and the paper's model does not. A plan that ignored one would mislead."""

from collections.abc import Iterator

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.scenario import Scenario


def refuse_unsupported(scenario: Scenario) -> None:
    problems = [
        tr("{key}: only a replay obeys this so far. Take it away to make a plan.", key=key) for key in _keys(scenario)
    ]
    if problems:
        raise InputError(*problems)


def _keys(scenario: Scenario) -> Iterator[str]:
    for reserve in scenario.reserves:
        if reserve.stocks is not None:
            yield f"reserves.{reserve.id}.stocks"

"""The same ports through the year: which months are alike, and the settings of each."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from memd_core.scenario import Scenario


def months_alike(scenario: Scenario, ports: Collection[str]) -> tuple[tuple[int, ...], ...]:
    """The twelve months, in groups that close the same of these ports and the same waters."""
    groups: dict[tuple[bool, ...], list[int]] = defaultdict(list)
    for month in range(1, 13):
        reserves = (month in each.closed_months for each in scenario.reserves if each.id in ports)
        waters = (area.is_closed_in(month) for area in scenario.closed_waters)
        groups[*reserves, *waters].append(month)
    return tuple(map(tuple, groups.values()))


def settings_in(scenario: Scenario, ports: Collection[str], month: int) -> dict[str, Any]:
    """These ports and no others serve what they can. The rules for choosing ports no longer apply."""
    return {
        "reserves": [
            each.model_dump() | {"status": "open" if each.id in ports else "closed"} for each in scenario.reserves
        ],
        "sea_state.month": month,
        "policy.shortfall": "serve_most",
        "policy.reserve_count": None,
        "policy.build_budget": None,
        "policy.survive_outage": False,
    }

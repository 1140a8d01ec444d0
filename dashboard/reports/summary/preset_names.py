"""The presets' own names in the reader's language. A name that a user gave is never touched."""

import json
from collections.abc import Mapping, Sequence
from functools import cache

from geodata.bundled import preset_files
from memd_core.formats import read_scenario
from memd_core.language import CATALOGUES, Language, language
from memd_core.scenario import Scenario, Site

# What is named, its id or number, and the name: ("reserve", "4", "Qinhuangdao").
Naming = tuple[str, str, str]


def preset_names(reserves: Sequence[Site]) -> Mapping[Naming, str]:
    """The translations that hold for a case with these reserves.

    A case counts as made from a preset while one of the preset's ports is where the preset put it. A user's own
    list that happens to have a Dalian does not.
    """
    if language() == "en" or _preset_ports().isdisjoint((each.id, each.lon, each.lat) for each in reserves):
        return {}
    return _translations(language())


def preset_case_name(name: str) -> str:
    """For a case of which only the name is known, such as the one that a figure was inherited from."""
    return name if language() == "en" else _translations(language()).get(("case", "", name), name)


def namings(scenario: Scenario) -> set[Naming]:
    """Every name in the scenario, but for the points' own."""
    return {
        ("case", "", scenario.name),
        *(("reserve", each.id, each.name) for each in scenario.reserves),
        *(("level", str(number), each.name) for number, each in enumerate(scenario.levels, start=1)),
        *(("class", each.id, each.name) for each in scenario.classes if each.name != each.id),
        *(("severity", "", each.severity) for each in scenario.points if each.severity),
    }


@cache
def _presets() -> list[Scenario]:
    return [read_scenario(path) for path in preset_files().values()]


@cache
def _preset_ports() -> frozenset[tuple[str, float, float]]:
    return frozenset((each.id, each.lon, each.lat) for preset in _presets() for each in preset.reserves)


@cache
def _translations(code: Language) -> dict[Naming, str]:
    words = json.loads((CATALOGUES / f"preset_names.{code}.json").read_text(encoding="utf-8"))
    return {naming: words[naming[2]] for preset in _presets() for naming in namings(preset) if naming[2] in words}

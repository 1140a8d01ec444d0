"""The presets' own names in the reader's language. A name that a user gave is never touched."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache

from geodata.bundled import preset_files
from memd_core.fields import Named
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
    if language() == "en" or not (sources := _presets_of(reserves)):
        return {}
    return _translations(language(), sources)


def preset_case_name(name: str) -> str:
    """For a case of which only the name is known, such as the one that a figure was inherited from."""
    return name if language() == "en" else _translations(language()).get(("case", "", name), name)


def with_translated_names(scenario: Scenario) -> Scenario:
    """For a table that is exported. Unlike a display name, one that repeats gains no id."""
    if not (own := preset_names(scenario.reserves)):
        return scenario
    return _renamed(scenario, lambda what, row, text: own.get(_naming(what, row, text), text))


def with_stored_names(scenario: Scenario, base: Scenario, named: Collection[str]) -> Scenario:
    """The inverse, for those of "reserve", "severity" and "class" that were read from such a table.

    Only a row that is itself in a preset, or in a base made from one, gets its name back.
    """
    own = _translations("zh")
    stored = {
        (what, _identity(row), own[naming]): text
        for case in (*_presets(), base)
        if case is not base or _presets_of(base.reserves)
        for what, row, text in _names(case)
        if what in named and (naming := _naming(what, row, text)) in own
    }
    return _renamed(scenario, lambda what, row, text: stored.get((what, _identity(row), text), text))


def _names(scenario: Scenario) -> list[tuple[str, Named, str]]:
    return [
        *(("reserve", each, each.name) for each in scenario.reserves),
        *(("severity", each, each.severity) for each in scenario.points),
        *(("class", each, each.name) for each in scenario.classes),
    ]


def _naming(what: str, row: Named, text: str) -> Naming:
    return what, "" if what == "severity" else row.id, text


def _identity(row: Named) -> tuple[object, ...]:
    """A site's id and position, or a class's id and figures."""
    if isinstance(row, Site):
        return row.id, row.lon, row.lat
    return tuple(row.model_dump(exclude={"name"}).values())


def _renamed(scenario: Scenario, new: Callable[[str, Named, str], str]) -> Scenario:
    def renamed(what: str, rows: Sequence[Named], field: str = "name") -> tuple[Named, ...]:
        return tuple(row.model_copy(update={field: new(what, row, getattr(row, field))}) for row in rows)

    fleet = scenario.fleet
    return scenario.model_copy(
        update={
            "reserves": renamed("reserve", scenario.reserves),
            "points": renamed("severity", scenario.points, "severity"),
            "ship_classes": renamed("class", scenario.ship_classes),
            "fleet": fleet.model_copy(update={"name": new("class", fleet.as_class(), fleet.name)}),
        }
    )


def _presets_of(reserves: Sequence[Site]) -> tuple[str, ...]:
    """The names of the presets that have one of these ports."""
    ports = set(map(_identity, reserves))
    return tuple(preset.name for preset in _presets() if not ports.isdisjoint(map(_identity, preset.reserves)))


def namings(scenario: Scenario) -> set[Naming]:
    """Every name in the scenario, but for those of points and incidents."""
    return {
        ("case", "", scenario.name),
        *(("reserve", each.id, each.name) for each in scenario.reserves),
        *(("level", str(number), each.name) for number, each in enumerate(scenario.levels, start=1)),
        *(("class", each.id, each.name) for each in scenario.classes if each.name != each.id),
        *(("severity", "", each.severity) for each in scenario.points if each.severity),
        *(("kind", "", each.kind) for each in scenario.incidents if each.kind),
        *(("size unit", "", unit) for unit in [scenario.incident_list.size_unit] if unit),
    }


@cache
def _presets() -> list[Scenario]:
    return [read_scenario(path) for path in preset_files().values()]


@cache
def _translations(code: Language, names: tuple[str, ...] = ()) -> dict[Naming, str]:
    """Those of the presets with these names, or of all."""
    presets = [preset for preset in _presets() if preset.name in names or not names]
    words = json.loads((CATALOGUES / f"preset_names.{code}.json").read_text(encoding="utf-8"))
    return {naming: words[naming[2]] for preset in presets for naming in namings(preset) if naming[2] in words}

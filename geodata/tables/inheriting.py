"""What makes an imported case the user's own: its name, and a record of the figures that they did not give."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import takewhile
from pathlib import PureWindowsPath

from geodata.bundled import preset_files
from geodata.tables.reading import Reading
from memd_core.formats import read_scenario
from memd_core.scenario import Assumption, Scenario


def name_from(sources: Sequence[str]) -> str:
    """The words with which all the files' names begin, or else the first file's name."""
    names = [re.findall(r"(?:[^\s_-]|(?<=\d)-(?=\d))+", PureWindowsPath(source).stem) for source in sources]
    shared = takewhile(lambda words: len({word.casefold() for word in words}) == 1, zip(*names, strict=False))
    name = " ".join([words[0] for words in shared] or names[0]).encode(errors="replace").decode()
    return name[:1].upper() + name[1:] or "Imported case"


def is_preset(scenario: Scenario) -> bool:
    """Whether it is a built-in case, perhaps edited, that the user has not named."""
    return scenario.name in _presets()


def inherited_figures(base: Scenario) -> tuple[Assumption, ...]:
    """The fleet, costs and currency that a new case takes from this one, less any that the user has set."""
    if base.assumed:
        return tuple(each for each in base.assumed if each.rows is None)
    original = _figures(_presets().get(base.name, base))
    return tuple(
        Assumption(key=key, value=value, source=base.name)
        for key, value in _figures(base).items()
        if original.get(key) == value
    )


def assumed_after(
    base: Scenario, merged: Scenario, readings: Iterable[Reading], replaced: Iterable[str]
) -> list[Assumption]:
    """All that `merged` assumes, now that the readings have been added to the base or have replaced its lists."""
    figures = list(inherited_figures(base))
    figures += [
        Assumption(key=f"levels.{number}.unit_cost", value=level.unit_cost)
        for number, level in enumerate(merged.levels, start=1)
        if number > len(base.levels)
    ]
    gone = tuple(f"{kind}." for kind in replaced)
    gaps = Counter(
        {(each.key, each.value): each.rows for each in base.assumed if each.rows and not each.key.startswith(gone)}
    )
    for reading in readings:
        kept = {site.id for site in reading.sites}
        for field, by_id in reading.findings.defaults_used.items():
            # A default that the user chose is their own figure.
            if field not in reading.findings.choices.defaults.model_fields_set:
                values = Counter(value for site_id, value in by_id.items() if site_id in kept)
                gaps.update({(f"{reading.kind}.{field}", value): rows for value, rows in values.most_common(1)})
    return [*figures, *(Assumption(key=key, value=value, rows=rows) for (key, value), rows in gaps.items())]


def _figures(scenario: Scenario) -> dict[str, float | str]:
    sections = {"fleet": scenario.fleet, "penalty": scenario.penalty}
    return {
        **{
            f"{name}.{field}": value
            for name, section in sections.items()
            for field, value in section.model_dump(exclude_defaults=True).items()
        },
        **{f"levels.{number}.unit_cost": level.unit_cost for number, level in enumerate(scenario.levels, start=1)},
        "currency": scenario.currency,
    }


@cache
def _presets() -> dict[str, Scenario]:
    return {preset.name: preset for preset in map(read_scenario, preset_files().values())}

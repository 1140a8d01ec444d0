"""What makes an imported case the user's own: its name, and a record of the figures that they did not give."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import takewhile
from pathlib import PureWindowsPath

from geodata.bundled import preset_files
from geodata.tables.classes import setting_key
from geodata.tables.reading import Reading
from memd_core.assumptions import DATED_POINTS
from memd_core.fleet import STANDARD, ShipClass
from memd_core.formats import read_scenario
from memd_core.scenario import Assumption, Scenario
from memd_core.validation import Record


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
    noted = tuple(each for each in base.assumed if each.rows is None)
    # An earlier import has already listed every figure that is not the user's. Example craft list only their own.
    if not is_preset(base) and any(not each.key.startswith("ship_classes.") for each in base.assumed):
        return noted
    if is_preset(base):
        noted = tuple(each.changed(source=each.source or base.name) for each in noted)
    original = _figures(_presets().get(base.name, base))
    keys = {each.key for each in noted}
    return noted + tuple(
        Assumption(key=key, value=value, source=base.name)
        for key, value in _figures(base).items()
        if original.get(key) == value and key not in keys
    )


def assumed_after_classes(assumed: Iterable[Assumption], merged: Scenario, reading: Reading) -> list[Assumption]:
    """What a table of classes gives is the user's own; the costs that it leaves out are assumed."""
    defaults = [
        Assumption(key=setting_key(class_id, field), value=value)
        for field, by_id in reading.findings.defaults_used.items()
        for class_id, value in by_id.items()
        if class_id in reading.lines and class_id != STANDARD
    ]
    from_table = {
        setting_key(class_id, field)
        for class_id in reading.lines
        for field in ShipClass.model_fields
        if class_id != STANDARD
        or (field in reading.columns and STANDARD not in reading.findings.defaults_used.get(field, ()))
    }
    figures = {setting_key(each.id, field) for each in merged.classes for field in ShipClass.model_fields}
    standing = [each for each in assumed if each.key in figures or not each.key.startswith("ship_classes.")]
    return [*(each for each in standing if each.key not in from_table), *defaults]


def assumed_after(
    before: Scenario, base: Scenario, merged: Scenario, readings: Iterable[Reading], replaced: Iterable[str]
) -> list[Assumption]:
    """All that `merged` assumes, now that the readings have been added to the base or have replaced its lists.

    The figures are inherited from the scenario as it was `before` any of the import.
    """
    figures = list(inherited_figures(before))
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
        if reading.is_dated:
            gaps[DATED_POINTS, "yes"] += len(kept)
        for field, by_id in reading.findings.defaults_used.items():
            # A default that the user chose is their own figure.
            if field not in reading.findings.choices.defaults.model_fields_set:
                values = Counter(value for site_id, value in by_id.items() if site_id in kept)
                gaps.update({(f"{reading.kind}.{field}", value): rows for value, rows in values.most_common(1)})
    return [*figures, *(Assumption(key=key, value=value, rows=rows) for (key, value), rows in gaps.items())]


def _figures(scenario: Scenario) -> dict[str, float | str]:
    classes = {f"ship_classes.{each.id}": each for each in scenario.ship_classes}
    sections: dict[str, Record] = {"fleet": scenario.fleet, **classes, "penalty": scenario.penalty}
    return {
        **{
            f"{name}.{field}": value
            for name, section in sections.items()
            for field, value in section.model_dump(exclude_defaults=True, exclude={"id", "name", "flies"}).items()
        },
        **{f"levels.{number}.unit_cost": level.unit_cost for number, level in enumerate(scenario.levels, start=1)},
        "currency": scenario.currency,
    }


@cache
def _presets() -> dict[str, Scenario]:
    return {preset.name: preset for preset in map(read_scenario, preset_files().values())}

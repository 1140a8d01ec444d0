"""How a plan was found, and whether and how it can be found again."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from dashboard.reports.summary import number, paragraph
from geodata.bundled import preset_files
from memd_core.formats import read_scenario
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.validation import Record

_MOST_SETTINGS = 24
_PLAIN_SETTING = re.compile(r"[\w.-]+=[\w.+-]+")
_SAVED_AS = "plan.json"


class Reproduction(NamedTuple):
    """`explanation` says what `command` gives."""

    explanation: str
    command: str


def reproduction_of(plan: Plan) -> Reproduction:
    search, source = plan.search, _preset_with_settings(plan.scenario)
    options = f"--seed {search.seed} --effort {search.effort:.15g} --algorithm {search.algorithm}"
    command = f"memd solve {source or _SAVED_AS} {options}" + ("" if plan.lower_bound is None else " --bound")
    if not search.version:
        said = [
            tr("The plan file does not record how this plan was found, so only that file gives it again."),
            tr("This command searches afresh."),
        ]
    elif search.repeatable:
        said = [tr("With memd {version}, this command gives the same plan again.", version=search.version)]
    else:
        limit = number(search.time_limit_s or 0)
        said = [
            tr("The search started from an earlier plan.") if search.warm_start else "",
            tr("The search ran against a time limit of {limit} s.", limit=limit) if search.time_limit_s else "",
            tr("The search was stopped early.") if search.stopped else "",
            tr("So the seed alone does not give this plan again: keep the plan file, which does."),
            tr("This command searches afresh, and its plan may differ."),
        ]
    if not source:
        said.append(tr("It takes the whole scenario from the plan file, here {file}.", file=_SAVED_AS))
    return Reproduction(paragraph(said), command)


def _preset_with_settings(scenario: Scenario) -> str | None:
    """The fewest arguments that name this scenario, if it is a preset with only plain settings changed."""
    found: list[list[str]] = []
    for name, path in preset_files().items():
        changes = [f"{key}={_typed(value)}" for key, value in _changes(read_scenario(path), scenario)]
        # A setting that needs quotes is not offered, since each shell quotes in its own way.
        if len(changes) <= _MOST_SETTINGS and all(_PLAIN_SETTING.fullmatch(change) for change in changes):
            found.append([name, *(f"--set {change}" for change in changes)])
    fewest = min(found, key=len, default=[])
    return " ".join(fewest) or None


def _changes(preset: Scenario, scenario: Scenario) -> Iterator[tuple[str, object]]:
    """The dotted keys that differ, with the scenario's values. A list that no key can reach is given whole."""
    for key, value in scenario:
        before = getattr(preset, key)
        if value == before or key == "coverage":  # The standard of coverage has no bearing on a plan.
            continue
        if isinstance(value, Record):
            yield from ((f"{key}.{field}", each) for field, each in value if each != getattr(before, field))
        elif key in ("ship_classes", "reserves") and [row.id for row in value] == [row.id for row in before]:
            for row, old in zip(value, before, strict=True):
                yield from ((f"{key}.{row.id}.{field}", each) for field, each in row if each != getattr(old, field))
        else:
            yield key, value


def _typed(value: object) -> str:
    if isinstance(value, tuple | dict):
        return "[…]"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")

"""Which plan the figures are compared with: the last settled one or a pinned one, never a step on the way."""

import time
from dataclasses import dataclass
from typing import NamedTuple

from dashboard.page.renaming import same_problem
from dashboard.reports.summary import number, percent
from memd_core.language import Language, language, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

# A plan that is shown for less than this, between two changes of one control, is taken not to have been read.
SETTLING_S = 2.0


class Baseline(NamedTuple):
    """The plan to compare with, and a sentence that says which it is."""

    plan: Plan
    sentence: str


@dataclass
class Settled:
    """The last settled plan of a case, and the changes made since, by their labels."""

    plan: Plan | None = None
    changes: tuple[str, ...] = ()
    _shown_at: float = 0.0
    _written_in: Language = "en"

    def note_shown(self) -> None:
        """A finished plan has come on show."""
        self._shown_at = time.monotonic()

    def note_change(self, label: str, finished: Plan | None) -> None:
        """The inputs have changed. `finished` is their answer until now, unless its search was cut off."""
        on_the_way = self.changes[-1:] == (label,) and time.monotonic() - self._shown_at < SETTLING_S
        if finished is not None and finished.found and not on_the_way:
            self.plan = finished
            self.changes = ()
        if not self.changes:
            self._written_in = language()
        if self.changes[-1:] != (label,):
            self.changes = (*self.changes, label)

    def baseline(self, present: Scenario) -> Baseline | None:
        if self.plan is None:
            return None
        return Baseline(self.plan, _by_disturbance(self.plan.scenario, present) or self._by_changes())

    def _by_changes(self) -> str:
        if self._written_in != language():
            return tr("Compared with the last settled plan.")
        if len(self.changes) == 1:
            return tr("Compared with the plan before “{change}”.", change=self.changes[0])
        return tr("Compared with the plan before “{change}” and the changes that followed.", change=self.changes[0])


def pin_label(name: str) -> str:
    """A pinned plan's name as it is shown."""
    number = name.removeprefix("Pin ")
    return tr("Pin {number}", number=number) if number.isdecimal() else name


def _by_disturbance(earlier: Scenario, present: Scenario) -> str | None:
    """For the sliders that are moved most, the earlier value says more than the name of the change."""
    was, now = earlier.uncertainty, present.uncertainty
    if not same_problem(earlier, present.model_copy(update={"uncertainty": was})):
        return None
    changed = {key for key, value in was if value != getattr(now, key)}
    if changed == {"time_ratio"}:
        return tr("Compared with the plan for a sailing delay of {delay}.", delay=percent(was.time_ratio, 7))
    if not changed or not changed <= {"demand_ratio", "gamma"}:
        return None
    if not (was.demand_ratio and was.gamma):
        return tr("Compared with the plan for no demand surge.")
    return tr(
        "Compared with the plan for a surge of {surge} and Γ = {gamma}.",
        surge=percent(was.demand_ratio, 7),
        gamma=number(was.gamma),
    )

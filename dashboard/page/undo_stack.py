"""The undo stack: the inputs after each change, and the changes that were undone."""

from dataclasses import dataclass, field

from memd_core.language import Language, language, tr
from memd_core.plan import Algorithm, Plan
from memd_core.scenario import Scenario

_MOST_STEPS = 200
_MOST_PLANS_KEPT = 20


@dataclass(frozen=True)
class SearchOptions:
    effort: float = 1.0
    seed: int = 0
    algorithm: Algorithm = "aco-ts"


@dataclass
class UndoStep:
    """The inputs after one change. `case` counts the scenarios opened; `plan` is the finished answer, if kept."""

    scenario: Scenario
    search: SearchOptions
    label: str
    case: int = 0
    plan: Plan | None = None
    written_in: Language = field(default_factory=language, init=False)

    @property
    def shown_label(self) -> str:
        """The label, unless the tab has since changed to a language in which it could not be read."""
        return self.label if self.written_in == language() else tr("A change to the inputs")


class UndoStack:
    def __init__(self, first: UndoStep) -> None:
        self._past = [first]
        self._undone: list[UndoStep] = []

    @property
    def now(self) -> UndoStep:
        return self._past[-1]

    @property
    def undo_label(self) -> str | None:
        """The change that `undo` would take back, if any."""
        return self.now.shown_label if len(self._past) > 1 else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].shown_label if self._undone else None

    def add(self, step: UndoStep) -> None:
        self._past = [*self._past[-_MOST_STEPS:], step]
        self._undone.clear()
        for old in self._past[:-_MOST_PLANS_KEPT]:
            old.plan = None

    def undo(self) -> None:
        if len(self._past) > 1:
            self._undone.append(self._past.pop())

    def redo(self) -> None:
        if self._undone:
            self._past.append(self._undone.pop())

"""A tab's state as autosaved work, and back. Knows nothing of Streamlit."""

import threading
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from pydantic import TypeAdapter, ValidationError

from dashboard import api
from dashboard.page.baseline import pin_label
from dashboard.page.history import SearchOptions
from dashboard.page.state import LibraryLink, PageState
from dashboard.page.storage.attachments import attach, read_attachment
from dashboard.page.storage.autosave import Autosave, Draft
from dashboard.page.view_states import ViewStates
from dashboard.reports.studies.chart import Study
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import Plan

_OPENING_PRESET = "bohai"


@dataclass
class Extras:
    """What a draft keeps beside its scenario. Each part is read by itself, so that a bad one costs no other."""

    search: SearchOptions = field(default_factory=SearchOptions)
    plan: Plan | None = None
    pinned: dict[str, Plan] = field(default_factory=dict)
    compared_pin: str | None = None
    studies: dict[str, tuple[Study, str]] = field(default_factory=dict)
    views: dict[str, dict[str, Any]] = field(default_factory=dict)
    library: LibraryLink | None = None
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, draft: Draft) -> "Extras":
        extras = cls(library=LibraryLink(draft.saved_name, draft.saved_revision or "") if draft.saved_name else None)

        def read(kind: Any, data: Any, usual: Any, warning: str = "") -> Any:
            try:
                return usual if data is None else TypeAdapter(kind).validate_python(data)
            except ValidationError:
                extras.warnings += [warning] * bool(warning)
                return usual

        saved = draft.extras.get
        extras.search = read(SearchOptions, saved("search"), extras.search)
        extras.plan = read(Plan, saved("plan"), None, tr("The scenario was restored, but its plan could not be read."))
        extras.compared_pin = read(str, saved("compared_pin"), None)
        extras.views = read(dict[str, dict[str, Any]], saved("views"), {})
        for name, data in read(dict[str, Any], saved("pinned"), {}, tr("The pinned plans could not be read.")).items():
            if plan := read(Plan, data, None, tr("The pinned plan “{name}” could not be read.", name=pin_label(name))):
                extras.pinned[name] = plan
        digests = read(dict[str, str], saved("studies"), {})
        for key, digest in digests.items():
            if study := read_attachment(Study, digest):
                extras.studies[key] = study, digest
        if len(extras.studies) < len(digests):
            extras.warnings.append(tr("Some studies could not be read. Run them again in the What-if view."))
        return extras


def resumed(autosave: Autosave, watched: Callable[[], bool] = lambda: True) -> PageState:
    """The saved work, or else the built-in case, solving by itself and saved at each change."""
    draft = autosave.restored or Draft(scenario=api.load_scenario(_OPENING_PRESET))
    extras = Extras.of(draft)
    saver = _Saver(autosave, extras, watched)
    state = PageState(draft.scenario, extras.search, extras.library, watched=watched, on_change=saver.save)
    state.pinned, state.compared_pin = extras.pinned, extras.compared_pin
    state.studies = {key: study for key, (study, _) in extras.studies.items()}
    state.views, state.warnings = ViewStates(extras.views), [*autosave.notices, *extras.warnings]
    saver.start_from(state)
    state.solve(known=extras.plan)
    return state


class _Saver:
    """Writes the tab's file whenever what it should hold has changed. A study's thread calls it too."""

    def __init__(self, autosave: Autosave, restored: Extras, watched: Callable[[], bool]) -> None:
        self._autosave, self._watched = autosave, watched
        self._restored_plan = restored.plan
        self._attached = restored.studies
        self._replacements = 0
        self._written: tuple[object, ...] = ()
        self._lock = threading.Lock()

    def start_from(self, state: PageState) -> None:
        """Merely reopening work must not make it count as the latest."""
        self._written = self._contents(state)

    def save(self, state: PageState) -> None:
        with self._lock:
            contents = self._contents(state)
            try:
                if state.replacements != self._replacements:
                    self._autosave.set_aside()
                    self._replacements = state.replacements
                if contents != self._written:
                    # A study that ends after its tab has closed must not outrank the work done since.
                    self._autosave.save(self._draft(state), as_latest=self._watched())
                    self._written = contents
            except InputError as error:
                if (
                    warning := tr("Your work cannot be kept automatically. {cause}", cause=error)
                ) not in state.warnings:
                    state.warnings.append(warning)

    def _plan(self, state: PageState) -> Plan | None:
        """The restored plan stays in the file while it is being checked."""
        plan = state.history.now.plan or (None if state.revision else self._restored_plan)
        return plan if plan is not None and plan.found else None

    def _contents(self, state: PageState) -> tuple[object, ...]:
        inputs = state.scenario, state.search, state.library
        return *inputs, self._plan(state), state.pinned, state.compared_pin, state.studies, state.views.as_json()

    def _draft(self, state: PageState) -> Draft:
        known, plan = self._attached, self._plan(state)
        self._attached = {
            key: known[key] if key in known and known[key][0] is study else (study, attach(study))
            for key, study in state.studies.items()
        }
        return Draft(
            scenario=state.scenario,
            saved_name=state.library and state.library.name,
            saved_revision=state.library and state.library.revision,
            extras={
                "search": asdict(state.search),
                "plan": plan and plan.model_dump(mode="json"),
                "pinned": {name: pinned.model_dump(mode="json") for name, pinned in state.pinned.items()},
                "compared_pin": state.compared_pin,
                "studies": {key: digest for key, (_, digest) in self._attached.items()},
                "views": state.views.as_json(),
            },
        )

"""Saving, opening and starting scenarios, for one tab. Knows nothing of Streamlit."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.page.autosaving import Extras
from dashboard.page.state import LibraryLink, PageState
from dashboard.page.storage.autosave import RecentWork, open_work
from dashboard.page.storage.library import ConflictError, Library, Saved, saved_plans, saved_scenarios
from geodata.tables.inheriting import inherited_figures
from memd_core.errors import InputError
from memd_core.formats import parse_plan, parse_scenario
from memd_core.language import Language, language, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario


@dataclass
class Filing:
    """How the last action ended. After a conflict, `replace` does it again over the other version."""

    done: str | None = None
    problems: tuple[str, ...] = ()
    replace: Callable[[], str] | None = None
    asked: tuple[Callable[..., str], object] | None = None
    shown_at: tuple[int, Language] | None = None
    files_chosen: int = 0
    recent_shown: int = 6

    def run(self, action: Callable[..., str], *arguments: Any) -> None:
        """Do one of this module's actions, and keep what it says."""
        self.clear()
        self.asked = None
        try:
            self.done = action(*arguments)
        except InputError as error:
            self.problems = error.problems
            if isinstance(error, ConflictError) and action in (save_scenario, save_plan):
                self.replace = partial(action, *arguments, revision=error.existing.revision)

    def clear(self) -> None:
        self.done = self.replace = self.shown_at = None
        self.problems = ()

    def forget_after(self, revision: int) -> None:
        """A message holds until the scenario or the language changes: "Saved" must not outlive an edit."""
        if self.shown_at not in (None, (revision, language())):
            self.clear()
        self.shown_at = revision, language()


def save_scenario(state: PageState, name: str, revision: str | None = None) -> str:
    """Save under this name, which the scenario takes."""
    name = name.strip()
    link = state.library
    scenario = state.scenario.changed(name=name)
    entry = saved_scenarios().save(name, scenario, revision or (link.revision if link and link.name == name else None))
    state.apply(scenario, tr("Rename the scenario"))
    state.library = LibraryLink(entry.name, entry.revision)
    return tr("Saved “{name}”.", name=name)


def save_plan(plan: Plan, name: str, revision: str | None = None) -> str:
    return tr("Saved the plan “{name}”.", name=saved_plans().save(name, plan, revision).name)


def open_saved(state: PageState, library: Library[Any], name: str) -> str:
    document, entry = library.open(name)
    return open_document(state, document, name, LibraryLink(name, entry.revision))


def open_document(state: PageState, document: Scenario | Plan, name: str, link: LibraryLink | None = None) -> str:
    if isinstance(document, Plan):
        state.open(document.scenario, tr("Open {name}", name=name), plan=document)
    else:
        state.open(document, tr("Open {name}", name=name), link)
    return _opened(name)


def open_file(state: PageState, source: str, content: bytes) -> str:
    """A scenario file, or a plan file with the scenario inside it."""
    is_plan = b'"memd-plan"' in content and b'"routes"' in content
    if not content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith((b"{", b"\xff\xfe")):
        raise InputError(
            tr(
                "{source} is not a scenario or plan file. Bring in a list of points or ports under Import.",
                source=source,
            )
        )
    return open_document(state, (parse_plan if is_plan else parse_scenario)(content, source), source)


def open_recent(state: PageState, work: RecentWork) -> str:
    """Its plan comes back with it, and its pinned plans and studies join this tab's."""
    draft = open_work(work.token)
    extras = Extras.of(draft)
    state.open(draft.scenario, tr("Open {name}", name=work.name), extras.library, extras.plan)
    state.warnings += extras.warnings
    for plan in extras.pinned.values():
        state.pin(plan)
    for study, _ in extras.studies.values():
        if study.scenario == draft.scenario:
            state.keep_study(study)
    return _opened(work.name)


def _opened(name: str) -> str:
    return tr("Opened “{name}”. What you had is under Recent work, and Undo goes back to it.", name=name)


def start_empty(state: PageState) -> str:
    """No sites and no disturbance, but the same levels, ships and costs."""
    kept = {name: getattr(state.scenario, name) for name in ("currency", "levels", "fleet", "ship_classes", "penalty")}
    empty = Scenario(name=tr("New scenario"), reserves=(), points=(), assumed=inherited_figures(state.scenario), **kept)
    state.open(empty, tr("Start from empty"))
    return tr("Started from empty. Add ports and points anywhere: on the map in Plan, in the tables, or by import.")


def duplicate(library: Library[Any], name: str) -> str:
    return tr("Saved a copy as “{name}”.", name=library.duplicate(name).name)


def delete(library: Library[Any], entry: Saved) -> str:
    library.delete(entry.name, entry.revision)
    return tr("Deleted “{name}”. Its file was moved to {folder}.", name=entry.name, folder=library.folder / "deleted")

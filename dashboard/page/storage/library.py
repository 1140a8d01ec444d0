"""Scenarios and plans saved by name, as ordinary files that the command line also reads."""

import hashlib
import re
import unicodedata
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import chain, count
from pathlib import Path
from typing import Generic, TypeVar

from dashboard.page.storage.locking import locked
from geodata.folders import data_folder
from memd_core.disk import read_bytes, write_atomically
from memd_core.errors import InputError
from memd_core.formats import parse_plan, parse_scenario, to_json
from memd_core.language import language, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

Document = TypeVar("Document", Scenario, Plan)

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Saved:
    """One file as it was when last seen. `problem` says why it cannot be opened, if it is damaged."""

    name: str
    file: str
    revision: str
    saved_at: datetime
    problem: str | None = None


class ConflictError(InputError):
    """The name holds something that this tab has not seen. Save with `existing.revision` to replace it."""

    def __init__(self, problem: str, existing: Saved) -> None:
        super().__init__(problem)
        self.existing = existing


class Library(Generic[Document]):
    """A folder of documents. Names are any text; they are kept beside the files and never become paths."""

    def __init__(self, folder: Path, parse: Callable[[bytes, str], Document]) -> None:
        self.folder = folder
        self._parse: Callable[[bytes, str], Document] = parse

    def entries(self) -> list[Saved]:
        """Everything saved, newest first, damaged files included."""
        if not self.folder.is_dir():
            return []
        with locked(self.folder):
            return sorted(self._entries(), key=lambda entry: entry.saved_at, reverse=True)

    def open(self, name: str) -> tuple[Document, Saved]:
        """The document, and the revision to pass when saving over it."""
        with locked(self.folder):
            entry = self._require(name)
            return self._parse(read_bytes(self.folder / entry.file), entry.file), entry

    def content(self, entry: Saved) -> bytes:
        """The file as it is, or nothing if another tab has just deleted it."""
        path = self.folder / entry.file
        with locked(self.folder):
            return read_bytes(path) if path.is_file() else b""

    def save(self, name: str, document: Document, revision: str | None = None) -> Saved:
        """Save under a new name, or over the given revision. Anything else in the way is a ConflictError."""
        name = _checked(name)
        with locked(self.folder):
            existing = self._find(name)
            if existing is None:
                return self._create(name, document)
            _require_replaceable(existing, revision)
            return self._write(self.folder / existing.file, document)

    def duplicate(self, name: str) -> Saved:
        """Copy it to the first free name of the form "name (copy 2)"."""
        document, _ = self.open(name)
        with locked(self.folder):
            taken = {entry.name for entry in self._entries()}
            stem = name[: _LONGEST_NAME - 20]
            numbered = (tr("{name} (copy {number})", name=stem, number=number) for number in count(2))
            free = next(each for each in chain([tr("{name} (copy)", name=stem)], numbered) if each not in taken)
            return self._create(free, document.changed(name=free) if isinstance(document, Scenario) else document)

    def delete(self, name: str, revision: str) -> None:
        """Move this revision to the "deleted" folder, from where it can still be uploaded."""
        with locked(self.folder):
            entry = self._require(name)
            _require_replaceable(entry, revision)
            path = self.folder / entry.file
            bin_folder = self.folder / "deleted"
            bin_folder.mkdir(exist_ok=True)
            path.replace(bin_folder / f"{path.stem[:60]}-{uuid.uuid4().hex[:6]}.json")
            path.with_suffix(".name").unlink(missing_ok=True)

    def _entries(self) -> list[Saved]:
        return [self._describe(path) for path in sorted(self.folder.glob("*.json")) if path.is_file()]

    def _find(self, name: str) -> Saved | None:
        return next((entry for entry in self._entries() if entry.name == name), None)

    def _require(self, name: str) -> Saved:
        entry = self._find(name)
        if entry is None:
            raise InputError(tr("Nothing is saved as “{name}”. It may have been deleted in another tab.", name=name))
        return entry

    def _create(self, name: str, document: Document) -> Saved:
        # The random ending keeps apart names that differ only by case, and avoids Windows device names such as CON.
        words = re.findall("[a-z0-9]+", unicodedata.normalize("NFKD", name).lower())
        path = self.folder / f"{'-'.join(words)[:40] or 'saved'}-{uuid.uuid4().hex[:12]}.json"
        write_atomically(path.with_suffix(".name"), name.encode())
        return self._write(path, document)

    def _write(self, path: Path, document: Document) -> Saved:
        write_atomically(path, to_json(document).encode())
        return self._describe(path)

    def _describe(self, path: Path) -> Saved:
        label = path.with_suffix(".name")
        status = path.stat()
        name = label.read_bytes().decode(errors="replace").strip() if label.is_file() else ""
        revision, problem = _examine(path, self._parse, (status.st_mtime_ns, status.st_size, status.st_ino, language()))
        return Saved(name or path.name, path.name, revision, datetime.fromtimestamp(status.st_mtime), problem)


def saved_scenarios() -> Library[Scenario]:
    """The user's named scenarios."""
    return Library(data_folder() / "scenarios", parse_scenario)


def saved_plans() -> Library[Plan]:
    """The user's named plans."""
    return Library(data_folder() / "plans", parse_plan)


@lru_cache(maxsize=1024)
def _examine(path: Path, parse: Callable[[bytes, str], object], stamp: tuple[object, ...]) -> tuple[str, str | None]:
    """The file's revision, and its fault if it is damaged. The stamp is only the key of the cache."""
    try:
        content = read_bytes(path)
        parse(content, path.name)
    except InputError as error:
        return "", error.problems[0]
    return hashlib.sha256(content).hexdigest(), None


def _checked(name: str) -> str:
    name = name.encode(errors="replace").decode().strip()
    if not name:
        raise InputError(tr("Give it a name."))
    if len(name) > _LONGEST_NAME:
        raise InputError(
            tr("The name has {count:,} characters, and the limit is {limit}.", count=len(name), limit=_LONGEST_NAME)
        )
    return name


def _require_replaceable(existing: Saved, revision: str | None) -> None:
    if existing.problem:
        raise InputError(
            tr(
                "“{name}” is damaged and is left as it is ({cause}) Use another name.",
                name=existing.name,
                cause=existing.problem,
            )
        )
    if revision is None:
        raise ConflictError(tr("“{name}” is already saved.", name=existing.name), existing)
    if revision != existing.revision:
        raise ConflictError(
            tr("“{name}” was changed in another tab since this one read it.", name=existing.name), existing
        )

"""Each tab's work in progress, kept across a refresh and a restart.

A tab writes only to a file that it made itself. Opening an address copies the work that it names to a new file,
so two tabs cannot overwrite each other even when one is a duplicate of the other.
"""

import hashlib
import json
import os
import re
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, Self

from dashboard.page.case_size import counts_to_serve
from dashboard.page.storage.attachments import forget_unused
from dashboard.page.storage.locking import locked
from dashboard.reports.summary import case_name
from geodata.folders import data_folder
from memd_core.disk import write_atomically
from memd_core.errors import InputError
from memd_core.incidents import compact_json
from memd_core.language import Language, language, tr
from memd_core.scenario import Scenario
from memd_core.validation import Record

URL_PARAMETER = "work"

_TOKEN = re.compile("[0-9a-f]{16}")
_ALWAYS_KEPT = 200
_JUST_BEFORE_NS = 50_000_000
_KEPT_FOR_S = 90 * 24 * 3600

# One thread writes for all tabs, in order. Python lets it finish before it exits.
WRITER = ThreadPoolExecutor(1, "memd autosave")


def wait_for_saves() -> None:
    """Wait until every change made so far is on disk."""
    WRITER.submit(lambda: None).result()


def _new_token() -> str:
    return uuid.uuid4().hex[:16]


class Draft(Record):
    """A working scenario, the library entry that it came from, and any JSON that the page wants back."""

    format: Literal["memd-draft"] = "memd-draft"
    scenario: Scenario
    saved_name: str | None = None
    saved_revision: str | None = None
    extras: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies defaults


@dataclass(frozen=True)
class RecentWork:
    """A line in the list of autosaved work. `token` opens it."""

    token: str
    edited_at: datetime
    name: str
    reserves: int
    to_serve: tuple[str, ...]


@dataclass
class Autosave:
    """One tab's file. Put `token` in the address; start from `restored` unless it is None; show `notices` once."""

    token: str = field(default_factory=_new_token)
    restored: Draft | None = None
    notices: list[str] = field(default_factory=list)

    @classmethod
    def resume(cls, token: str | None) -> Self:
        """Carry on from the work that the address names or, with a bare address, from the latest. Never raises."""
        tab = cls()
        if token is not None and not _TOKEN.fullmatch(token):
            tab.notices.append(tr("The address names no saved work, so that part of it was ignored."))
            token = None
        wait_for_saves()
        try:
            with locked(_folder()):
                tab._copy_first_readable([_path(token)] if token else _newest_first())
                _forget_old_work()
                forget_unused(_newest_first())
        except InputError as error:
            tab.notices.append(tr("Your work cannot be kept automatically. {cause}", cause=error))
        return tab

    def save(self, draft: Draft, *, as_latest: bool = True) -> None:
        """Keep this state of the tab. Raises InputError if the disk refuses."""
        path = _path(self.token)
        content = compact_json(draft)
        with locked(_folder()):
            if as_latest or not path.is_file():
                write_atomically(path, content)
            else:
                _write_dated(path, content, path.stat().st_mtime_ns)

    def set_aside(self) -> None:
        """Leave what was last saved in recent work, before another case takes its place."""
        path = _path(self.token)
        with locked(_folder()):
            if path.is_file():
                # Dated just before the case that replaces it, so that it comes second in the list.
                _write_dated(_path(_new_token()), path.read_bytes(), time.time_ns() - _JUST_BEFORE_NS)

    def _copy_first_readable(self, paths: list[Path]) -> None:
        for path in filter(Path.is_file, paths):
            try:
                self.restored = _read(path)
            except InputError as error:
                self.notices.append(tr("Earlier work is damaged and was left as it is. {cause}", cause=error))
                continue
            _write_dated(_path(self.token), path.read_bytes(), path.stat().st_mtime_ns)
            if _newest_first()[0].stat().st_mtime_ns > path.stat().st_mtime_ns and len(paths) == 1:
                self.notices.append(tr("There is later work from another tab. Find it in Data, under Save and open."))
            return


def recent_work(most: int = 10) -> list[RecentWork]:
    """The latest distinct scenarios of all tabs, closed ones included, newest first."""
    found: dict[bytes, RecentWork] = {}
    wait_for_saves()
    with locked(_folder()):
        for path in _newest_first():
            if len(found) == most:
                break
            if summary := _summary(path, path.stat().st_mtime_ns, language()):
                found.setdefault(*summary)
    return list(found.values())


def open_work(token: str) -> Draft:
    """The work listed by `recent_work`."""
    wait_for_saves()
    with locked(_folder()):
        if not (_TOKEN.fullmatch(token) and _path(token).is_file()):
            raise InputError(tr("That work is no longer kept."))
        return _read(_path(token))


def _folder() -> Path:
    return data_folder() / "autosave"


def _path(token: str) -> Path:
    return _folder() / f"{token}.json"


def _write_dated(path: Path, content: bytes, edited_ns: int) -> None:
    """Write with an earlier time, because a copy is not an edit and must not make old work count as the latest."""
    write_atomically(path, content)
    os.utime(path, ns=(edited_ns, edited_ns))


def _newest_first() -> list[Path]:
    paths = [path for path in _folder().glob("*.json") if _TOKEN.fullmatch(path.stem) and path.is_file()]
    return sorted(paths, key=lambda path: path.stat().st_mtime_ns, reverse=True)


def _read(path: Path) -> Draft:
    try:
        return Draft.from_data(json.loads(path.read_bytes()))
    except InputError as error:
        raise InputError(f"{path}: {error.problems[0]}") from None
    except (ValueError, RecursionError):
        raise InputError(tr("{path}: it is not valid JSON.", path=path)) from None
    except OSError as error:
        raise InputError(tr("{path}: cannot be read: {cause}.", path=path, cause=error.strerror)) from None


@lru_cache(maxsize=1024)
def _summary(path: Path, edited_ns: int, written_in: Language) -> tuple[bytes, RecentWork] | None:
    """The scenario's digest, and its line in the list. The time and the language are only the cache's key."""
    try:
        scenario = _read(path).scenario
    except InputError:
        return None
    edited_at = datetime.fromtimestamp(edited_ns / 1e9)
    work = RecentWork(path.stem, edited_at, case_name(scenario), len(scenario.reserves), counts_to_serve(scenario))
    return hashlib.sha256(compact_json(scenario)).digest(), work


def _forget_old_work() -> None:
    for path in _newest_first()[_ALWAYS_KEPT:]:
        status = path.stat()
        is_old = time.time() - max(status.st_mtime, status.st_ctime) > _KEPT_FOR_S
        if is_old and _summary(path, status.st_mtime_ns, "en"):  # A damaged file is left as it is.
            path.unlink()

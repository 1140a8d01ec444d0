"""Large records that autosaved work refers to, such as studies. Each is written once, under its digest.

A study can hold dozens of plans, and writing it again at every edit would slow the page.
"""

import gzip
import hashlib
import re
import time
import zlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from pydantic import ConfigDict, TypeAdapter

from dashboard.page.storage.locking import locked
from geodata.folders import data_folder
from memd_core.disk import write_atomically
from memd_core.errors import InputError

Kept = TypeVar("Kept")

_FORMAT, _VERSION = "memd-attachment", 1
_DIGEST = re.compile("[0-9a-f]{64}")
_CHECKED_EVERY_S = 24 * 3600


def attach(record: object) -> str:
    """Keep a dataclass as JSON, and give the digest that reads it back. Raises InputError if the disk refuses."""
    kind: type = type(record)
    content = _adapter(kind).dump_json((_FORMAT, _VERSION, record))
    digest = hashlib.sha256(content).hexdigest()
    with locked(_folder()):
        write_atomically(_path(digest), gzip.compress(content, compresslevel=1))
    return digest


def read_attachment(kind: type[Kept], digest: str) -> Kept | None:
    """None if it is missing or damaged, or was written by a version whose records have other fields."""
    if not _DIGEST.fullmatch(digest):
        return None
    try:
        with locked(_folder()):
            content = _path(digest).read_bytes()
        return _adapter(cast(type, kind)).validate_json(gzip.decompress(content))[2]
    except (InputError, ValueError, EOFError, zlib.error, OSError):
        return None


def forget_unused(drafts: Iterable[Path]) -> None:
    """Delete what none of these files refers to. A new attachment is spared: its draft may not be written yet."""
    with locked(_folder()):
        due = [path for path in _folder().glob("*.json.gz") if time.time() - path.stat().st_mtime > _CHECKED_EVERY_S]
        if not due:
            return
        used = {_path(digest) for draft in drafts for digest in _DIGEST.findall(draft.read_text("utf-8", "replace"))}
        for path in due:
            if path in used:
                path.touch()
            else:
                path.unlink()


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    config = ConfigDict(extra="forbid", ser_json_inf_nan="constants")
    return TypeAdapter(tuple[Literal["memd-attachment"], Literal[1], kind], config=config)


def _folder() -> Path:
    return data_folder() / "autosave" / "attachments"


def _path(digest: str) -> Path:
    return _folder() / f"{digest}.json.gz"

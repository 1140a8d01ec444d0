"""The studies that autosaved work refers to. Each is written once, under its digest.

A study can hold dozens of plans, and writing it again at every edit would slow the page.
"""

import gzip
import hashlib
import json
import re
import time
import zlib
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import ConfigDict, TypeAdapter

from dashboard.api.studies import Compared, StudyResult, with_points_reached
from dashboard.page.storage.locking import locked
from dashboard.reports.studies.input_changes import PRESENT
from geodata.folders import data_folder
from memd_core.disk import write_atomically
from memd_core.errors import InputError
from memd_core.plan import Plan

_DIGEST = re.compile("[0-9a-f]{64}")
_NO_LONGER_SAVED = ("title", "charts", "language")
_CHECKED_EVERY_S = 24 * 3600


def attach(study: StudyResult) -> str:
    """Keep a study as JSON, and give the digest that reads it back. Raises InputError if the disk refuses."""
    content = _adapter().dump_json(("memd-attachment", 2, study))
    digest = hashlib.sha256(content).hexdigest()
    with locked(_folder()):
        write_atomically(_path(digest), gzip.compress(content, compresslevel=1))
    return digest


def read_attachment(digest: str, saved_plan: Plan | None) -> StudyResult | None:
    """None if it is missing or damaged, or was written by a later release. `saved_plan` is the plan of that work."""
    if not _DIGEST.fullmatch(digest):
        return None
    try:
        with locked(_folder()):
            content = gzip.decompress(_path(digest).read_bytes())
        if content.startswith(b'["memd-attachment",1,'):
            return _from_version_1(content, saved_plan)
        return _adapter().validate_json(content)[2]
    except (InputError, ValueError, TypeError, EOFError, zlib.error, OSError):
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


def _from_version_1(content: bytes, saved_plan: Plan | None) -> StudyResult:
    """Release 0.2.0 saved the charts too, and recorded `today` only for the sweeps and the tipping points."""
    record = {key: value for key, value in dict(json.loads(content)[-1]).items() if key not in _NO_LONGER_SAVED}
    study = _adapter().validate_json(json.dumps(["memd-attachment", 2, record]))[2]
    if study.key in ("outage", "stress", "closure"):
        own = (plan for plan in study.plans if plan and plan.found and plan.scenario == study.scenario)
        return replace(study, today=next(own, saved_plan))
    if isinstance(study.findings, Compared) and PRESENT in study.findings.names:
        saved_plan = study.plans[study.findings.names.index(PRESENT)]
    return with_points_reached(replace(study, today=saved_plan)) if study.key in ("craft", "comparison") else study


@cache
def _adapter() -> TypeAdapter[tuple[str, int, StudyResult]]:
    config = ConfigDict(extra="forbid", ser_json_inf_nan="constants")
    return TypeAdapter(tuple[Literal["memd-attachment"], Literal[2], StudyResult], config=config)


def _folder() -> Path:
    return data_folder() / "autosave" / "attachments"


def _path(digest: str) -> Path:
    return _folder() / f"{digest}.json.gz"

"""Refusing a caller's arguments in words that suit both Python and the commands."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import SearchRecord
from memd_core.validation import located

_KEYWORDS = {"--set": "settings", "--column": "columns", "--default": "defaults", "--study": "studies"}


def require_type(value: object, wanted: type, name: str) -> None:
    if not isinstance(value, wanted):
        found = type(value).__name__
        raise InputError(
            tr("{name}: must be a {wanted}, but is a {found}.", name=name, wanted=wanted.__name__, found=found)
        )


def require_whole(value: object, name: str) -> None:
    if not isinstance(value, Integral):
        raise InputError(located(name, tr("must be a whole number, but is {given}.", given=repr(value))))


def require_search(seed: int, algorithm: str = "aco-ts") -> None:
    require_whole(seed, "seed")
    if seed < 0:
        raise InputError(located("seed", tr("must be at least {ge:g}, but is {given}.", ge=0, given=seed)))
    SearchRecord.from_data({"algorithm": algorithm})


@contextmanager
def noting_keywords() -> Iterator[None]:
    """Problems name an option as its command spells it. Python's traceback adds the keyword for each."""
    try:
        yield
    except InputError as error:
        for flag in dict.fromkeys(re.findall(r"(?<![A-Za-z0-9-])--[a-z][a-z-]*", str(error))):
            keyword = _KEYWORDS.get(flag, flag[2:].replace("-", "_"))
            error.add_note(tr("In Python, {flag} is the keyword {keyword}.", flag=flag, keyword=keyword))
        raise

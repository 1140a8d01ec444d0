"""The words of the map's scripts, which are translated from the same catalogue as Python's."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from memd_core.language import language, tr

_CALL = re.compile(r'\btr\(\s*"([^"\\]+)"')


@cache
def script_messages() -> list[str]:
    scripts = sorted(Path(__file__).parents[2].glob("**/*.js"))
    return list(dict.fromkeys(found for path in scripts for found in _CALL.findall(path.read_text(encoding="utf-8"))))


def script_language() -> dict[str, Any]:
    """What the scripts' `setLanguage` takes."""
    messages = [] if language() == "en" else script_messages()
    return {"code": language(), "translations": {message: tr(message) for message in messages}}

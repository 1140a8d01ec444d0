"""Where compiled kernels are kept. This can be asked without numba, which is slow to import."""

import os
from contextlib import suppress
from pathlib import Path

import platformdirs


def own_folder() -> str:
    """MEMD_CACHE_DIR comes second, so that a fresh folder for sea routes does not cost a compilation."""
    for cache in filter(None, (platformdirs.user_cache_dir("memd", appauthor=False), os.environ.get("MEMD_CACHE_DIR"))):
        folder = Path(cache, "kernels")
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return str(folder)
    return ""


def is_first_start() -> bool:
    """Whether no kernel has been kept yet, by this release or any other."""
    folder = os.environ.get("NUMBA_CACHE_DIR") or own_folder()
    return not (folder and any(Path(folder).glob("*/*.nbi")))

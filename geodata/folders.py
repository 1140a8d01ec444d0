"""The user's folders. MEMD_DATA_DIR and MEMD_CACHE_DIR move them."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Saved scenarios and unsaved work. May not exist yet."""
    return Path(os.environ.get("MEMD_DATA_DIR") or platformdirs.user_data_dir("memd", appauthor=False))


def cache_folder() -> Path:
    """What can be computed again. May not exist yet."""
    return Path(os.environ.get("MEMD_CACHE_DIR") or platformdirs.user_cache_dir("memd", appauthor=False))

"""A download button that is pressed while the page is being redrawn must still give its file.

Streamlit gives the button's maker a new id on every run and forgets the old one, so it would drop such a click.
"""

import threading
from collections import OrderedDict
from typing import Any

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

# Enough for the last few runs of every open tab.
_MOST_IDS = 5_000
_lock = threading.Lock()


class LatestMakers:
    """Stands before Streamlit's manager of files, and sends a request by any recent id to the button's latest."""

    def __init__(self, manager: Any) -> None:
        self._add = manager.add_deferred
        self._execute = manager.execute_deferred
        # By id, in order of age: the session and the element of its button.
        self._buttons: OrderedDict[str, tuple[str, str]] = OrderedDict()

    def add(self, *arguments: Any, element_id: str = "", **options: Any) -> str:
        file_id: str = self._add(*arguments, element_id=element_id, **options)
        context = get_script_run_ctx(suppress_warning=True)
        with _lock:
            self._buttons[file_id] = ("" if context is None else context.session_id, element_id or file_id)
            if len(self._buttons) > _MOST_IDS:
                self._buttons.popitem(last=False)
        return file_id

    def execute(self, file_id: str) -> str:
        with _lock:
            button = self._buttons.get(file_id)
            latest = next((each for each, its in reversed(self._buttons.items()) if its == button), file_id)
        url: str = self._execute(latest)
        return url


def answer_late_downloads() -> None:
    """It takes effect once for the server, however often it is called."""
    if not runtime.exists():
        return
    manager: Any = runtime.get_instance().media_file_mgr
    with _lock:
        if "add_deferred" not in vars(manager):
            makers = LatestMakers(manager)
            manager.add_deferred = makers.add
            manager.execute_deferred = makers.execute

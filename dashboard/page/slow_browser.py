"""A browser that falls behind the redraws must still be heard.

Once 500 messages wait for a tab, Streamlit 1.68 drops its session but leaves its socket open. The page then looks
alive, and every further edit is lost. A dozen quick steps of a slider on a busy computer are enough.
"""

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web.server.starlette.starlette_websocket import StarletteSessionClient


def wait_for_slow_browser() -> None:
    """Lift the limit for this tab's connection.

    The queue cannot grow without end: only the browser asks for redraws, and a socket that answers no ping is closed.
    """
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return
    client = runtime.get_instance().get_client(context.session_id)
    if isinstance(client, StarletteSessionClient):
        client._send_queue._maxsize = 0  # type: ignore[attr-defined]

import asyncio
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import MagicMock

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.web.server.starlette.starlette_websocket import StarletteSessionClient

from dashboard.page import slow_browser

# The Plan view is drawn by about 150 messages.
TWENTY_REDRAWS = 20 * 150


def test_a_browser_that_is_twenty_redraws_behind_keeps_its_session_and_gets_them_all(monkeypatch):
    async def fall_behind():
        received = asyncio.Queue()
        client = StarletteSessionClient(MagicMock(send_bytes=received.put))
        server = SimpleNamespace(get_client={"tab": client}.get)
        monkeypatch.setattr(slow_browser, "runtime", SimpleNamespace(exists=lambda: True, get_instance=lambda: server))
        monkeypatch.setattr(slow_browser, "get_script_run_ctx", lambda: SimpleNamespace(session_id="tab"))
        slow_browser.wait_for_slow_browser()
        # Nothing is awaited in this loop, so the socket takes none of the messages meanwhile.
        for number in range(TWENTY_REDRAWS):
            client.write_forward_msg(ForwardMsg(hash=str(number)))
        messages = [ForwardMsg.FromString(await received.get()) for _ in range(TWENTY_REDRAWS)]
        await client.aclose()
        return [int(message.hash) for message in messages]

    # Playwright may be running an event loop on this thread.
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(asyncio.run, fall_behind()).result() == list(range(TWENTY_REDRAWS))

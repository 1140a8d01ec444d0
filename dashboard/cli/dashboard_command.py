"""`memd dashboard`: Streamlit, started on the page."""

import os
import threading
import time
from contextvars import copy_context
from pathlib import Path

import typer

from dashboard.cli.terminal import notice, say
from memd_core.language import marked, tr

HELP = marked("Open the dashboard in a browser. Streamlit's options, such as --server.port 8600, are passed on.")
_APP = Path(__file__).resolve().parent.parent / "app.py"
_LOCAL_NAMES = {"localhost", "127.0.0.1", "::1"}
_EVERY_ADDRESS = {"", "0.0.0.0", "::"}


def command(context: typer.Context) -> None:
    from streamlit.web.cli import main as streamlit  # Slow to import, and `memd --help` has no need of it.

    if (chosen := context.obj) is not None:
        os.environ["MEMD_LANG"] = chosen  # Otherwise each tab follows its browser.
    threading.Thread(target=copy_context().run, args=(_announce_once_serving,), daemon=True).start()
    # The theme, localhost and no usage statistics come from .streamlit/config.toml beside the script.
    streamlit(["run", str(_APP), *context.args], prog_name="streamlit")


def _announce_once_serving() -> None:
    """Streamlit's own welcome is off, as it comes with advertising. The port is known only once one is bound."""
    from streamlit import get_option, runtime

    while not runtime.exists() or runtime.get_instance().state == runtime.RuntimeState.INITIAL:
        time.sleep(0.05)
    announce(get_option("server.address") or "", get_option("server.allowedHosts"))


def announce(address: str, allowed_hosts: list[str]) -> None:
    """Say where the page is, and why others cannot open it if that seems to be meant."""
    from streamlit.web.server.server_util import get_url

    host = "localhost" if address in _EVERY_ADDRESS else f"[{address}]" if ":" in address else address
    where = address if address.startswith("unix://") else get_url(host)
    say(tr("The dashboard is at {address} (press Ctrl+C to stop it).", address=where))
    if address not in _LOCAL_NAMES and allowed_hosts and _LOCAL_NAMES.issuperset(allowed_hosts):
        notice(
            tr(
                "The page answers only to the name localhost. To serve other computers, add --server.allowedHosts "
                "with the name or address that they will type."
            )
        )

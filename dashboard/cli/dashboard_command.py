"""`memd dashboard`: Streamlit, started on the page."""

from pathlib import Path

import typer

_APP = Path(__file__).resolve().parent.parent / "app.py"


def command(context: typer.Context) -> None:
    """Open the dashboard in a browser. Streamlit's options, such as --server.port 8600, are passed on."""
    from streamlit.web.cli import main as streamlit  # Slow to import, and `memd --help` has no need of it.

    # The theme, localhost and no usage statistics come from .streamlit/config.toml beside the script.
    streamlit(["run", str(_APP), *context.args], prog_name="streamlit")

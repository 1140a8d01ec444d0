"""The `memd` entry point: registers the commands and turns bad input into exit code 2."""

import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from dashboard.cli.terminal import EXIT_BAD_INPUT, EXIT_WORKERS_LOST, notice, say
from memd_core.errors import InputError, WorkersLostError
from memd_core.version import VERSION

_COMMANDS = ("dashboard", "solve", "check", "distances", "import", "sweep", "stress", "export")
_PASS_OPTIONS_ON = {"allow_extra_args": True, "ignore_unknown_options": True}


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"memd {VERSION}")
        raise typer.Exit


def _memd(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Choose reserve ports and ship routes for maritime emergency supplies."""


def build_app(arguments: list[str]) -> typer.Typer:
    """The commands. Only the one asked for is imported, so that `solve` never waits for matplotlib."""
    app = typer.Typer(callback=_memd, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    for name in [name for name in arguments[:1] if name in _COMMANDS] or _COMMANDS:
        command = import_module(f"dashboard.cli.{name}_command").command
        app.command(name, context_settings=_PASS_OPTIONS_ON if name == "dashboard" else None)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit with its code."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        # Windows pipes default to a code page that cannot hold Chinese names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        build_app(arguments)(arguments, prog_name="memd")
    except InputError as error:
        for problem in error.problems:
            notice(f"Error: {problem}")
        sys.exit(EXIT_BAD_INPUT)
    except WorkersLostError as error:
        notice(f"Error: {error}")
        sys.exit(EXIT_WORKERS_LOST)

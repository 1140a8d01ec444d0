"""The `memd` entry point: picks the language, registers the commands and turns bad input into exit code 2."""

import atexit
import gc
import io
import os
import sys
from contextlib import ExitStack
from importlib import import_module
from typing import Annotated

import typer

from dashboard.cli.terminal import EXIT_BAD_INPUT, EXIT_WORKERS_LOST, notice, say
from dashboard.cli.translated_help import TranslatedCommand, TranslatedGroup, report_usage_error, translate_help
from memd_core.disk import protecting_inputs
from memd_core.errors import InputError, WorkersLostError
from memd_core.language import in_language, marked, tr
from memd_core.validation import errors_at, located
from memd_core.version import VERSION

_COMMANDS = (
    "dashboard",
    "solve",
    "check",
    "distances",
    "import",
    "sweep",
    "stress",
    "coverage",
    "export",
    "replay",
    "size",
)
_PASS_OPTIONS_ON = {"allow_extra_args": True, "ignore_unknown_options": True}
# At Python's usual 700, a command spends much of its time looking for cycles among objects that it keeps.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_HELP = marked("Choose reserve ports and ship routes for maritime emergency supplies.")


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"memd {VERSION}")
        raise typer.Exit


def _memd(
    lang: Annotated[
        str | None,
        typer.Option(
            metavar="en|zh", help=marked("English or Chinese (中文). MEMD_LANG does the same. JSON stays English.")
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help=marked("Print the version."))
    ] = False,
) -> None:
    """--lang is here only to be listed: `main` reads it first, since help and usage errors need it."""


def build_app(arguments: list[str]) -> TranslatedGroup:
    """The commands. Only the one asked for is imported, so that `solve` never waits for matplotlib."""
    app = typer.Typer(
        cls=TranslatedGroup,
        callback=_memd,
        help=_HELP,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    values: dict[str, object] = {}
    for name in [name for name in arguments[:1] if name in _COMMANDS] or _COMMANDS:
        module = import_module(f"dashboard.cli.{name}_command")
        settings = _PASS_OPTIONS_ON if name == "dashboard" else None
        app.command(name, cls=TranslatedCommand, help=module.HELP, context_settings=settings)(module.command)
        values |= getattr(module, "HELP_VALUES", {})
    group = typer.main.get_command(app)
    assert isinstance(group, TranslatedGroup)
    for command in (group, *group.commands.values()):
        translate_help(command, values)
    return group


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit with its code. The context's `obj` is the value of --lang, if it was given."""
    for stream in (sys.stdout, sys.stderr):
        # Windows pipes default to a code page that cannot hold Chinese names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    atexit.register(gc.freeze)  # Otherwise Python takes half a second to look for cycles as it ends.
    chosen, arguments = _language_in(sys.argv[1:] if arguments is None else arguments)
    with ExitStack() as stack:
        try:
            with errors_at("MEMD_LANG" if chosen is None else "--lang"):
                stack.enter_context(in_language((os.environ.get("MEMD_LANG") or "en") if chosen is None else chosen))
            if arguments[:1] != ["dashboard"]:  # The page saves over the cases that it opens.
                stack.enter_context(protecting_inputs())
                stack.callback(gc.set_threshold, *gc.get_threshold())
                gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            code = build_app(arguments).main(arguments, prog_name="memd", standalone_mode=False, obj=chosen)
        except typer.TyperException as error:
            report_usage_error(error)
            code = error.exit_code
        except InputError as error:
            for problem in error.problems:
                notice(tr("Error: {problem}", problem=problem))
            code = EXIT_BAD_INPUT
        except OSError as error:
            # A disk may be full behind a redirection, or under a library's own temporary file.
            cause = tr(str(error.strerror or error))
            notice(tr("Error: {problem}", problem=located(error.filename, cause) if error.filename else cause))
            code = EXIT_BAD_INPUT
        except WorkersLostError as error:
            notice(tr("Error: {problem}", problem=error))
            code = EXIT_WORKERS_LOST
    sys.exit(code or 0)


def _language_in(arguments: list[str]) -> tuple[str | None, list[str]]:
    """The value of --lang, before or after the command, and the other arguments."""
    chosen = None
    others = []
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--lang":
            chosen = next(remaining, "")
        elif argument.startswith("--lang="):
            chosen = argument.removeprefix("--lang=")
        else:
            others += [argument, *(remaining if argument == "--" else ())]
    return chosen, others

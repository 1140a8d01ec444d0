"""Help and usage errors in the reader's language. Typer has no catalogue, so its own words are replaced here."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import typer
from typer.core import TyperCommand, TyperGroup

from memd_core.language import language, marked, tr, translated

if TYPE_CHECKING:
    from typer._click import Command as _Command
else:
    _Command = object

# By their names in typer.rich_utils.
_HEADINGS = {
    "ARGUMENTS_PANEL_TITLE": marked("Arguments"),
    "OPTIONS_PANEL_TITLE": marked("Options"),
    "COMMANDS_PANEL_TITLE": marked("Commands"),
    "ERRORS_PANEL_TITLE": marked("Error"),
    "REQUIRED_LONG_STRING": marked("[required]"),
    "RICH_HELP": marked("Try [blue]'{command_path} {help_option}'[/] for help."),
}
# As Typer words them, with a full stop. Any other stays English.
_USAGE_ERRORS = (
    marked("Missing command."),
    marked("Missing argument {name}."),
    marked("Missing option {name}."),
    marked("No such command {name}."),
    marked("No such option: {name}."),
    marked("No such option: {name} (Possible options: {nearest})."),
    marked("Option {name} requires an argument."),
    marked("Option {name} does not take a value."),
    marked("Got unexpected extra argument(s) ({arguments})."),
    marked("Invalid value for {name}: Input should be a valid integer, unable to parse string as an integer."),
    marked("Invalid value for {name}: Input should be a valid number, unable to parse string as a number."),
    marked("Invalid value for {name}: Input should be greater than or equal to {least}."),
    marked("Invalid value for {name}: Input should be less than or equal to {most}."),
    marked("Invalid value for {name}: Value error, {given} is not one of {choices}."),
    marked("Invalid value for {name}: Path {path} is not readable."),
)


class _Translated(_Command):
    def get_usage(self, ctx: Any) -> str:
        usage = super().get_usage(ctx).removeprefix("Usage: ")
        usage = usage.replace("[OPTIONS]", tr("[OPTIONS]")).replace("COMMAND [ARGS]...", tr("COMMAND [ARGS]..."))
        return tr("Usage: {usage}", usage=usage)

    def get_help_option(self, ctx: Any) -> Any:
        if option := super().get_help_option(ctx):
            option.help = tr("Show this message and exit.")
            _hide_type(option)
        return option

    def get_help(self, ctx: Any) -> str:
        _translate_headings()
        return super().get_help(ctx)


class TranslatedCommand(_Translated, TyperCommand):
    pass


class TranslatedGroup(_Translated, TyperGroup):
    pass


def translate_help(command: Any, values: Mapping[str, object]) -> None:
    """Its texts were `marked` when its module was imported. `values` fill their placeholders."""
    command.help = tr(command.help)
    for parameter in command.params:
        if parameter.param_type_name == "argument" or parameter.is_flag:
            _hide_type(parameter)
        for name in ("help", "metavar", "show_default", "rich_help_panel"):
            if isinstance(text := getattr(parameter, name, None), str):
                setattr(parameter, name, tr(text, **values))


def report_usage_error(error: typer.TyperException) -> None:
    from typer import rich_utils

    _translate_headings()
    if language() != "en":
        message = error.format_message()
        message = translated(message if message.endswith((".", "?")) else f"{message}.")
        error.format_message = lambda: message  # type: ignore[method-assign]
    rich_utils.rich_format_error(error)  # type: ignore[arg-type]


def _hide_type(parameter: Any) -> None:
    """Typer would write <str> or <bool>, which is Python and suggests that a flag takes a value."""
    parameter.display_type_rich = lambda ctx: None


def _translate_headings() -> None:
    from typer import rich_utils  # A tenth of a second that a command can spare.

    vars(rich_utils).update({name: tr(text) for name, text in _HEADINGS.items()})
    rich_utils.DEFAULT_STRING = tr("[default: {value}]", value="{}")

"""Results go to standard output; progress and notices go to standard error."""

import json
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table as RichTable

from dashboard.reports.exports.plain_text import without_controls
from dashboard.reports.summary import STAGE_LABELS
from dashboard.reports.table import Table
from memd_core.formats import to_json
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.progress import OnProgress, ShouldStop
from memd_core.scenario import Scenario

EXIT_BROKEN_RULES = 1
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3
EXIT_WORKERS_LOST = 4

_WIDTH_IN_A_PIPE = 200
_BEYOND_ASCII = re.compile(r"[^\x00-\x7e]+")


def _console(*, stderr: bool = False) -> Console:
    # Markup and emoji codes are off so that users' names print as typed.
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    return console


def say(text: str = "") -> None:
    """Print a line of the result. A terminal would obey the control characters in a name, so they are left out."""
    _console().print(without_controls(text), soft_wrap=True)


def notice(*lines: str | None) -> None:
    """Tell the user something that is not part of the result. Empty lines are left out."""
    for line in filter(None, lines):
        _console(stderr=True).print(without_controls(line), soft_wrap=True)


def print_json(data: Any) -> None:
    """Print a result for programs: a scenario or plan as in its file, or any plain data.

    It is all ASCII, because Windows shells decode a pipe in their own code page.
    """
    text = to_json(data) if isinstance(data, Scenario | Plan) else json.dumps(data, allow_nan=False) + "\n"
    sys.stdout.write(_BEYOND_ASCII.sub(lambda found: json.dumps(found[0])[1:-1], text))


def write_files(paths: list[Path] | None, write: Callable[[Path], object], *, as_json: bool) -> None:
    """Write each file and say so, on standard error if standard output holds JSON."""
    for path in paths or []:
        write(path)
        (notice if as_json else say)(tr("Wrote {path}", path=path))


def print_table(table: Table) -> None:
    drawn = RichTable(title=without_controls(table.title), title_justify="left", box=box.SIMPLE_HEAD)
    for header, numeric in zip(table.headers, table.numeric, strict=True):
        drawn.add_column(without_controls(header), justify="right" if numeric else "left", overflow="fold")
    for row in table.texts:
        drawn.add_row(*map(without_controls, row))
    _console().print(drawn)
    if table.note:
        say(table.note)
        say()


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives `show(label, fraction)`. Off a terminal, each new label is printed once instead."""
    console = _console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    labels_printed: set[str] = set()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(tr("Starting"), total=1.0)

        def show(label: str, fraction: float) -> None:
            bar.update(task, description=without_controls(label), completed=fraction)
            if not console.is_terminal and label not in labels_printed:
                labels_printed.add(label)
                notice(f"{label}...")

        yield show


@contextmanager
def stage_bar() -> Iterator[OnProgress]:
    """A progress bar for charting, solving and proving."""
    with progress_bar() as show:
        yield lambda progress: show(tr(STAGE_LABELS[progress.stage]), progress.fraction)


@contextmanager
def stopping_on_interrupt() -> Iterator[ShouldStop]:
    """The first Ctrl+C asks the search to stop; a second ends the program."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return

    def ask_to_stop(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)

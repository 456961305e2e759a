"""Talking to the user. Only results go to standard output."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn
from typer.core import TyperCommand

PARTLY_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class Command(TyperCommand):
    """With --json, a mistyped command line is answered in JSON too."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        as_json = "--json" in args
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            # The class of a usage error is click's or typer's own, by version.
            if as_json and hasattr(error, "format_message"):
                _print_failure(error.format_message())
            raise


def say(line: str, err: bool = False) -> None:
    """Names from users' files must not send a terminal control codes."""
    from loftsman_plugin.pipeline.records import printable

    typer.echo(printable(line), err=err)


def tell(kind: str, message: str) -> None:
    say(f"{kind}: {message}", err=True)


def next_step(out: Path | None, what: str) -> str:
    return f"Open {out / 'report.html'}" if out else f"Give --out DIR to write {what}."


def deliver(result: dict[str, Any], as_json: bool, summary: Iterable[str], notes: Iterable[str] = ()) -> None:
    """Print a result, as JSON or as the lines of its summary, and then notes on files and its warnings."""
    from loftsman_plugin.pipeline import records

    if as_json:
        typer.echo(records.as_json(result))
    else:
        for line in summary:
            say(line)
    for note in notes:
        tell("note", note)
    for warning in result["warnings"]:
        tell("warning", f"{result['file']}: {warning}" if "file" in result else warning)


@contextmanager
def refusing_bad_input(as_json: bool) -> Iterator[None]:
    """End the command with the error's message and exit code 2, and with no traceback."""
    from loftsman.errors import LoftsmanError

    try:
        yield
    except LoftsmanError as error:
        if as_json:
            _print_failure(str(error))
        tell("error", str(error))
        raise typer.Exit(BAD_INPUT) from None


@contextmanager
def stopping_quietly(as_json: bool, advice: Callable[[], str] = lambda: "Nothing was written.") -> Iterator[None]:
    """Answer Ctrl-C with `advice` on how to go on."""
    try:
        yield
    except (KeyboardInterrupt, Exception) as error:
        if not _is_interrupt(error):
            raise
        if as_json:
            _print_failure(f"Interrupted. {advice()}")
        tell("interrupted", advice())
        raise typer.Exit(INTERRUPTED) from None


def _is_interrupt(error: BaseException | None) -> bool:
    """Compiled code passes it on as the cause of another error."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or _is_interrupt(error.__cause__))


def _print_failure(message: str) -> None:
    """In the form that `plates` gives it, so that a script needs to know only one."""
    from loftsman_plugin.pipeline import records
    from loftsman_plugin.pipeline.plates import plate_records

    failure = {"hull": None, "plate": None, "message": records.printable(message)}
    typer.echo(records.as_json(plate_records.result(failures=[failure])))


@contextmanager
def progress_bar(title: str, logged: bool = False) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and in a log nothing, or if `logged` a line for each tenth."""
    console = Console(stderr=True)
    columns = (title, BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    if not console.is_terminal:
        yield _by_tenths(title) if logged else lambda done, total: None
        return
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _by_tenths(title: str) -> Callable[[int, int], None]:
    told = -1

    def progress(done: int, total: int) -> None:
        nonlocal told
        tenths = 10 * done // total
        if tenths > told:
            told = tenths
            tell(title, f"{10 * told} %")

    return progress

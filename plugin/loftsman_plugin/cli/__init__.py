"""The `loftsman` command. Commands import the library only when they run, so that help is quick.

A command declares its options, calls one function of `pipeline`, prints the result and sets the exit code. The commands
are in `inspection`, `convert`, `plates`, `hydrostatics`, `resistance`, `bulb`, `stability`, `structure`, `transport`,
`study` and `grasshopper`. `options` has the options that several share, and `terminal` does all printing.

A new command is a function in one of these modules, and an entry in `_COMMANDS` below. A new option for reading a hull
goes in `options`, and in the library's `formats.options` and `api.hulls.read_hull`.
"""

from __future__ import annotations

import atexit
import gc
import os
import sys
import threading
from typing import Annotated, Callable

import typer

from loftsman_plugin.cli import stability, structure, transport
from loftsman_plugin.cli.bulb import bulb
from loftsman_plugin.cli.convert import convert
from loftsman_plugin.cli.grasshopper import grasshopper
from loftsman_plugin.cli.hydrostatics import hydrostatics
from loftsman_plugin.cli.inspection import inspect
from loftsman_plugin.cli.plates import plates
from loftsman_plugin.cli.resistance import resistance
from loftsman_plugin.cli.study import init, run
from loftsman_plugin.cli.terminal import Command

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
_COMMANDS: tuple[Callable[..., None], ...] = (
    *(init, run, inspect, convert, plates, hydrostatics, resistance, bulb),
    *stability.COMMANDS,
    *structure.COMMANDS,
    *transport.COMMANDS,
)
for _command in _COMMANDS:
    app.command(cls=Command)(_command)
app.add_typer(grasshopper, name="grasshopper")


def _show_version(asked: bool) -> None:
    if asked:
        import loftsman

        typer.echo(f"loftsman {loftsman.__version__}")
        raise typer.Exit


@app.callback()
def _commands(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Ship hulls, from a drawing or a model to shell plates, with the checks on the way.

    Exit codes: 0 done; 1 done, but a check or a part failed; 2 bad input; 130 interrupted.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console in an old code page must not fail on a file's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    # The libraries' many objects last as long as the command, and looking them over takes a tenth of a short one.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    app(prog_name="loftsman")


def as_a_step() -> None:
    """For a study, which holds this process's input open for as long as it wants the result."""
    lifeline = os.dup(0)
    # On Windows, a library that starts while the input is being read would wait for it.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def follow() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
    main()

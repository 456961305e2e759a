"""`loftsman grasshopper build`, `install` and `uninstall`."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Optional

import typer

from loftsman_plugin.cli.options import AsJson, option
from loftsman_plugin.cli.terminal import Command, refusing_bad_input, say, stopping_quietly, tell

grasshopper = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Build the Grasshopper components, or install them in Rhino."
)

_Rhino = Annotated[Optional[int], typer.Option(metavar="8|9", min=8, max=9, help="Default: each that is found.")]
_DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would be done, and change nothing.")]
_Home = Annotated[Optional[Path], option("DIR", "The home folder of Rhino's user. Default: yours.")]
_Platform = Annotated[Optional[str], option("windows|macos", "Whose folders to use. Default: this machine's.")]


@grasshopper.command(cls=Command)
def build(out: Annotated[Path, option("DIR", "Where to write them.")], as_json: AsJson = False) -> None:
    """Write the .ghuser files, a Yak package and the example definitions."""
    from loftsman_plugin.grasshopper.packaging.release import write_release

    with refusing_bad_input(as_json):
        files, warnings = write_release(out)
    record = {"schema": 1, "out": str(out), "files": files, "warnings": warnings}
    _deliver(record, as_json, [f"Wrote {len(files)} files in {out}", *(f"  {name}" for name in files)])


@grasshopper.command(cls=Command)
def install(
    rhino: _Rhino = None,
    dry_run: _DryRun = False,
    undo: Annotated[bool, typer.Option("--uninstall", help="Remove what was installed.")] = False,
    library_only: Annotated[
        bool, typer.Option("--library-only", help="Leave out the components, if the Yak package brings them.")
    ] = False,
    no_dependencies: Annotated[
        bool, typer.Option("--no-dependencies", help="Run no pip, if Rhino's Python has numpy and the rest.")
    ] = False,
    wheels: Annotated[Optional[Path], option("DIR", "Take the dependencies from here, with no network.")] = None,
    python: Annotated[Optional[Path], option("FILE", "Rhino's Python, if it is not in .rhinocode.")] = None,
    home: _Home = None,
    platform: _Platform = None,
    as_json: AsJson = False,
) -> None:
    """Put the components where Grasshopper looks, and the library where Rhino's Python does. Close Rhino first."""
    from loftsman_plugin.grasshopper.packaging import installing
    from loftsman_plugin.grasshopper.packaging.places import Places

    if undo:
        uninstall(rhino, dry_run, home, platform, as_json)
        return
    request = installing.Request(
        rhino=rhino,
        components=not library_only,
        dependencies=not no_dependencies,
        python=python,
        wheels=wheels,
        dry_run=dry_run,
    )
    with stopping_quietly(as_json, lambda: "Install again to finish, or uninstall."), refusing_bad_input(as_json):
        record = installing.install(Places.of(home, platform), request, partial(tell, "note"))
    _deliver(record, as_json, _summary(record))


@grasshopper.command(cls=Command)
def uninstall(
    rhino: _Rhino = None,
    dry_run: _DryRun = False,
    home: _Home = None,
    platform: _Platform = None,
    as_json: AsJson = False,
) -> None:
    """Remove what `install` wrote, except any file that was changed since."""
    from loftsman_plugin.grasshopper.packaging import installing
    from loftsman_plugin.grasshopper.packaging.places import Places

    with stopping_quietly(as_json, lambda: "Uninstall again to finish."), refusing_bad_input(as_json):
        record = installing.uninstall(Places.of(home, platform), rhino, dry_run)
    _deliver(record, as_json, _summary(record))


def _summary(record: dict[str, Any]) -> Iterator[str]:
    """The lines that say what was installed or removed."""
    for part in record["parts"]:
        counts = [f"{len(part[done])} {done}" for done in ("written", "removed") if part[done]]
        yield f"{part['folder']}: {', '.join(counts) or 'unchanged'}"
    rhino = " and ".join(f"Rhino {version}" for version in record["rhino"])
    if not record["parts"]:
        yield "There is nothing to uninstall."
    elif record["dry_run"]:
        for fetch in record["fetched"]:
            yield f"{fetch['folder']}: pip would get {', '.join(fetch['requirements'])}"
        yield f"This was a dry run for {rhino}: nothing was changed."
    elif record["action"] == "install":
        yield f"Installed for {rhino}. Restart it, and look for the Loftsman tab in Grasshopper."
    else:
        yield f"Uninstalled from {rhino}."


def _deliver(record: dict[str, Any], as_json: bool, summary: Iterable[str]) -> None:
    """Print the JSON or the summary, and then the warnings."""
    if as_json:
        from loftsman_plugin.pipeline import records

        typer.echo(records.as_json(record))
    else:
        for line in summary:
            say(line)
    for warning in record["warnings"]:
        tell("warning", warning)

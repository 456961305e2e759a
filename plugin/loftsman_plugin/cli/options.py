"""Options that every command on a hull shares. Their values are checked with the job file's."""

from pathlib import Path
from typing import Annotated, Any, Optional

import typer


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Units = Annotated[Optional[str], option("mm|cm|m|in|ft", "The file's units, if it states none or the wrong ones.")]
Scale = Annotated[Optional[str], option("K", "Multiply the file's coordinates.")]
Bow = Annotated[Optional[str], option("+x|-x", "Which way x and the frame numbers grow. Default: towards the bow.")]
FrameSpacing = Annotated[Optional[str], option("M", "In metres: 0.6, or from each frame on, 0=0.6,20=0.7.")]
JobFile = Annotated[Optional[Path], option("FILE.toml", "A job file. Options given here override it.")]
Out = Annotated[Optional[Path], option("DIR", "Write the results and report.html here.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the results as one JSON object.")]
Jobs = Annotated[Optional[int], typer.Option(metavar="N", min=1, help="Worker processes. Default: one a core.")]

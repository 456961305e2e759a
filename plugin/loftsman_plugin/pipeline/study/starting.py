"""A new study file."""

from __future__ import annotations

import os
from importlib.resources import files
from pathlib import Path

from loftsman.errors import InputError
from loftsman.formats.toml_files import toml_text
from loftsman_plugin.pipeline.output_folder import writing_to

_SAMPLE = ("retrofit.toml", "hull.3dm", "stability.toml", "structure.toml")


def start_study(path: Path, hull: Path | None, sample: bool) -> list[Path]:
    """Write the template, or copy the sample with its files. Returns what was written, the study first."""
    path = path if path.suffix.casefold() == ".toml" else path / "study.toml"
    if sample and hull:
        raise InputError("the sample has a hull of its own", "Give --hull or --sample, not both")
    if sample:
        contents = [(files("loftsman_samples") / "psv" / name).read_bytes() for name in _SAMPLE]
    else:
        text = Path(__file__).with_name("template.toml").read_text("utf-8")
        if hull is not None:
            text = text.replace('\nhull = "hull.3dm"\n', "\n" + toml_text({"hull": _relative_name(path.parent, hull)}))
        contents = [text.encode()]
    paths = [path, *(path.with_name(name) for name in _SAMPLE[1 : len(contents)])]
    for target in paths:
        if os.path.lexists(target) or paths.count(target) > 1:
            raise InputError("it is there already, and is left as it is", "Give another name or folder", str(target))
    with writing_to(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        for target, content in zip(paths, contents):
            target.write_bytes(content)
    return paths


def _relative_name(folder: Path, hull: Path) -> str:
    """The hull's path as a study in this folder would name it."""
    if not hull.is_file():
        raise InputError("there is no such file", "Check its name and folder", str(hull))
    try:
        return Path(os.path.relpath(hull.resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On another drive.
        return hull.resolve().as_posix()

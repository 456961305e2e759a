"""A hull's file to another format."""

from __future__ import annotations

import os
from pathlib import Path

from loftsman.cases.hull_source import HullFile
from loftsman.errors import InputError, failing_clearly, located
from loftsman.formats.hull_export.writing import check_target, write_hull_file
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.records import Record, printable


def run_conversion(source: HullFile, output: Path, overwrite: bool) -> Record:
    """The output's name is checked first, so that a mistake in it is not found after a long read."""
    with located(output):
        check_target(output)
        if os.path.exists(output) and any(os.path.exists(path) and output.samefile(path) for path in source.inputs):
            raise InputError("it is the input, which is never written over", "Give the output another name")
    hull = source.read()
    spacing = source.job.frame_spacing
    with failing_clearly(output):
        notes = write_hull_file(
            hull, output, frame_spacing=None if isinstance(spacing, dict) else spacing, overwrite=overwrite
        )
    return hull_result(
        source, hull, {"output": printable(output), "output_notes": [printable(note) for note in notes]}, []
    )

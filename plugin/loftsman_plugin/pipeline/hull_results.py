"""What the commands on one hull share: the heading of their JSON."""

from __future__ import annotations

from collections.abc import Iterable

import loftsman
from loftsman._messages import Caution, Note
from loftsman._stored import SCHEMA
from loftsman.cases.hull_source import HullFile
from loftsman.geometry.hull import Hull
from loftsman_plugin.pipeline.records import Record, printable


def hull_result(
    source: HullFile, hull: Hull, fields: Record, warnings: Iterable[Caution], notes: Iterable[Note] = ()
) -> Record:
    """A command's JSON. No figure goes out without what was assumed in reading the hull."""
    return {
        "schema": SCHEMA,
        "loftsman": loftsman.__version__,
        "file": printable(source.path),
        "name": printable(source.path.name),
        **fields,
        "notes": [printable(note) for note in (*hull.notes, *notes)],
        "warnings": [printable(warning) for warning in (*hull.warnings, *warnings)],
        "failures": [],
    }

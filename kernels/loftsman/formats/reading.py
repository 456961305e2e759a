"""Reading a hull from any supported file."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from loftsman._settings import checked
from loftsman.errors import InputError, located
from loftsman.formats.options import HullOptions
from loftsman.geometry.hull import Hull


def read_hull(path: str | PathLike[str], **options: Any) -> Hull:
    """Read a body plan or sections in space (.dxf), or a table of key points (.csv), and fair it.

    Args:
        units: "mm", "cm", "m", "in" or "ft". Needed if the file states none, and overrides it if it does.
        scale: Multiplies the file's coordinates.
        bow: "+x", or "-x" if x or the frame numbers grow towards the stern.
        frame_spacing: In metres on the ship. A mapping gives the spacing from each frame number on.
        tolerance: In metres, the farthest that fairing may move a drawn point.
        knuckle_angle: In radians. If given, a vertex is a knuckle exactly when it turns by more.
        frames_layer, seams_layer, butts_layer: A DXF's layers, where they have other names.
    """
    settings = checked(HullOptions, **options)
    file = Path(path)
    with located(file):
        # Each reader's libraries are slow to import, so only the one that is needed is.
        if file.suffix.lower() == ".dxf":
            from loftsman.formats.body_plan import read_dxf

            return read_dxf(file, settings)
        if file.suffix.lower() in (".csv", ".tsv", ".txt"):
            from loftsman.formats.key_points import read_key_points

            return read_key_points(file, settings)
        if not file.is_file():
            raise InputError("there is no such file", "Name a .dxf drawing or a .csv table of key points")
        raise InputError("this kind of file cannot be read", "Save the frames as .dxf, or their key points as .csv")

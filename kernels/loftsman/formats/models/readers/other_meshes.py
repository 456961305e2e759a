"""Reading PLY, OFF, VTK, Gmsh and the other formats that meshio knows."""

from __future__ import annotations

import io
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from loftsman.errors import InputError
from loftsman.formats.models.contents import MEGABYTES, Contents, Part, polygon_mesh
from loftsman.formats.text import read_bytes, stated_units

_CORNERS = {"triangle": 3, "quad": 4, "polygon": None}
# Their readers wait for ever for a line that a short file lacks, but can be given a stream that objects.
_FROM_BYTES = {"ply", "ansys", "mdpa"}
_FROM_TEXT = {"off", "nastran", "abaqus", "tecplot", "permas", "su2", "avsucd", "wkt"}
# A sound reader meets the end of its file a few times. One that meets it so often is in a loop.
_MOST_EMPTY_READS = 100


class _Stream(io.BufferedReader):
    """A file that raises an error when it is read past its end again and again."""

    empty_reads = 0

    def readline(self, size: int | None = -1) -> bytes:
        return self._count_if_empty(super().readline(size))

    def read(self, size: int | None = -1) -> bytes:
        return self._count_if_empty(super().read(size))

    def read1(self, size: int = -1) -> bytes:
        return self._count_if_empty(super().read1(size))

    def _count_if_empty(self, data: bytes) -> bytes:
        if not data:
            self.empty_reads += 1
        if self.empty_reads > _MOST_EMPTY_READS:
            raise EOFError("it ends too soon")
        return data


def meshio_formats(path: Path) -> list[str]:
    """The names of meshio's readers for this file's suffix."""
    return list(meshio.extension_to_filetypes.get(path.suffix.lower(), ()))


def read_other_mesh(path: Path) -> Contents:
    """A mesh for each block of surface cells. Other cells are counted as ignored."""
    head = read_bytes(path, MEGABYTES)[:400].decode("latin-1")
    source = _read(path)
    contents = Contents(stated_units(head))
    points = np.asarray(source.points, dtype=float)
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError("its points are not in three dimensions", "Save a mesh of the hull's surface")
    for block in source.cells:
        kind = block.type.rstrip("0123456789")
        if kind in _CORNERS and len(block.data):
            faces = np.asarray(block.data, dtype=int)[:, : _CORNERS[kind]]
            contents.parts.append(Part((), polygon_mesh(points, faces.ravel(), np.full(len(faces), faces.shape[1]))))
        else:
            contents.ignored[f"{block.type} cells"] += len(block.data)
    if not contents.parts:
        raise InputError("it has no triangles, quadrilaterals or polygons", "Save a mesh of the hull's surface")
    return contents


def _read(path: Path) -> Any:
    """Try each of meshio's readers that claims the file's suffix, and keep it from printing."""
    detail = ""
    for name in meshio_formats(path):
        reader = getattr(meshio, name.partition("-")[0]).read
        try:
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if name not in _FROM_BYTES | _FROM_TEXT:
                    return reader(str(path))
                with _Stream(io.FileIO(path)) as stream:
                    return reader(io.TextIOWrapper(stream, "latin-1") if name in _FROM_TEXT else stream)
        except ImportError as error:
            raise InputError(f"this format needs the package {error.name}", f"Run: pip install {error.name}") from None
        except Exception as error:
            # A damaged file surfaces from the parsers as almost any kind of error.
            detail = " ".join(str(error).split())[:100].rstrip(".") or type(error).__name__
    raise InputError(f"it is not a sound {path.suffix.lower()} mesh ({detail})", "Save it again, or as OBJ or STL")

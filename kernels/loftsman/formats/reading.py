"""Reading a hull from any supported file."""

from __future__ import annotations

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from loftsman._settings import checked
from loftsman.errors import InputError, located
from loftsman.formats.models.contents import MEGABYTES, Contents
from loftsman.formats.options import HullOptions
from loftsman.formats.text import read_bytes
from loftsman.formats.undrawn_frames import with_undrawn_frames
from loftsman.geometry.hull import Hull

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_GHS = (".gf", ".gf1")
_IGES, _STEP = (".igs", ".iges"), (".stp", ".step")
_KINDS = ".dxf, .3dm, .igs, .step, .obj, .stl, .ply, .json, .csv, .xlsx or .gf"


def read_hull(path: str | PathLike[str], **options: Any) -> Hull:
    """Read a drawing, a model, a mesh or a table, which may be gzipped.

    Args:
        units: "mm", "cm", "m", "in" or "ft". They override the file's own.
        scale: Multiplies the file's coordinates.
        bow: "+x", or "-x" if x or the frame numbers grow towards the stern.
        up: "+z", "-z", "+y" or "-y": the axis of a model or a mesh that points up.
        frame_spacing: In metres on the ship. A mapping gives the spacing from each frame number on.
        layer: The layers, groups or sheets that hold the hull, with commas between.
        frames_layer, seams_layer, butts_layer: Where these have other names than the usual.
        face_seams: Make every joint between two surfaces a seam, and not only the knuckles.
        centreline, baseline: Where they lie, in the file's own units.
        window, positions: A body plan's place on its sheet, and its frames' along the ship.
        tolerance: In metres, the farthest that fairing may move a drawn point.
        knuckle_angle: In radians. If given, a corner is a knuckle exactly when it turns by more.
    """
    settings = checked(HullOptions, **options)
    file = Path(path)
    with located(file), unpacked(file) as plain:
        return with_undrawn_frames(_read(plain, settings), settings)


@contextmanager
def unpacked(file: Path) -> Iterator[Path]:
    """The file itself, or for a while the one inside it if it is gzipped."""
    if file.suffix.lower() != ".gz":
        yield file
        return
    with TemporaryDirectory() as folder:
        yield _inflated(file, Path(folder))


def holds_frames(file: Path) -> bool:
    """Whether it is a drawing or a table, and not a model."""
    return file.suffix.lower() in (".dxf", *_TABLES, *_GHS)


def _read(file: Path, options: HullOptions) -> Hull:
    # Each reader's libraries are slow to import, so only the one that is needed is.
    suffix = file.suffix.lower()
    if suffix == ".dxf":
        from loftsman.formats.drawings.body_plan import read_dxf

        return read_dxf(file, options)
    if suffix in _TABLES:
        from loftsman.formats.tables.reading import read_table

        return read_table(file, options)
    if suffix in _GHS:
        from loftsman.formats.ghs.reading import read_ghs

        return read_ghs(file, options)
    from loftsman.formats.models.model_hull import hull_from_contents

    contents = read_contents(file, options)
    return _as_stored(contents, options) if isinstance(contents, Hull) else hull_from_contents(contents, options)


def read_contents(file: Path, options: HullOptions) -> Contents | Hull:
    suffix = file.suffix.lower()
    if not file.exists():
        raise InputError("there is no such file", "Check its name and folder")
    if suffix == ".3dm":
        from loftsman.formats.models.rhino_reading import read_3dm

        named = (options.layer, options.frames_layer, options.seams_layer, options.butts_layer)
        return read_3dm(file, [name for name in named if name], options.layer)
    if suffix == ".obj":
        from loftsman.formats.models.obj_reading import read_obj

        return read_obj(file)
    if suffix == ".stl":
        from loftsman.formats.models.stl_reading import read_stl

        return read_stl(file)
    if suffix == ".json":
        from loftsman.formats.models.compas_json import read_compas

        return read_compas(file)
    if suffix in _IGES + _STEP:
        try:
            from loftsman.formats.models.cad_reading import read_cad
        except ImportError:
            raise InputError(
                "IGES and STEP need the `cad` extra, on Python 3.10 or later",
                'In Loftsman\'s folder, run: pip install ".[cad]"',
            ) from None
        return read_cad(file, suffix in _STEP)
    from loftsman.formats.models.other_meshes import meshio_formats, read_other_mesh

    if file.is_dir() or meshio_formats(file):
        return read_other_mesh(file)
    raise InputError("this kind of file cannot be read", f"Save the hull as {_KINDS}")


def _as_stored(hull: Hull, options: HullOptions) -> Hull:
    if options.scale != 1 or options.forward < 0 or options.units not in (None, "m") or options.up not in (None, "+z"):
        raise InputError(
            "it is a stored Hull, already in metres and ship axes", "Leave out --units, --scale, --bow and --up"
        )
    return hull if options.baseline is None else replace(hull, _baseline=options.baseline)


def _inflated(file: Path, folder: Path) -> Path:
    """The file inside, named for its kind alone."""
    if Path(file.stem).suffix.lower() in ("", ".gz"):
        raise InputError("its name does not say what kind of file it holds", "Name it as in hull.stl.gz")
    if not read_bytes(file, MEGABYTES).startswith(b"\x1f\x8b"):
        raise InputError("it is not a gzip file", "Take .gz off its name, if it has been unpacked")
    try:
        with gzip.open(file) as packed:
            data = packed.read(MEGABYTES * 10**6 + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("it is damaged or cut short", "Copy it or pack it again") from None
    if len(data) > MEGABYTES * 10**6:
        raise InputError(f"it unpacks to over the limit of {MEGABYTES} MB", "Save only what is needed in a new file")
    (inner := folder / f"hull{Path(file.stem).suffix}").write_bytes(data)
    return inner

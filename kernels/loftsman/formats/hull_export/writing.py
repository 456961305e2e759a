"""Writing a hull in any supported format."""

from __future__ import annotations

import filecmp
import os
import shutil
import tempfile
from itertools import count
from os import PathLike
from pathlib import Path

from loftsman._messages import Note
from loftsman._settings import checked
from loftsman.errors import InputError, located
from loftsman.formats.hull_export.mesh_writing import ply_bytes, stl_bytes
from loftsman.formats.options import HullOptions
from loftsman.formats.writers.obj import hull_obj
from loftsman.geometry.hull import Hull

# The formats that hold the closed mesh alone, without groups.
_PLAIN_MESHES = {".stl": stl_bytes, ".ply": ply_bytes}
SUFFIXES = (".3dm", ".obj", *_PLAIN_MESHES, ".json", ".csv", ".xlsx", ".dxf")


def write_hull_file(
    hull: Hull, path: str | PathLike[str], *, frame_spacing: float | None = None, overwrite: bool = False
) -> list[Note]:
    """Write the hull in ship axes, whole or not at all, and return what its user should be told.

    The suffix chooses a Rhino model (.3dm), a closed mesh (.obj, .stl, .ply), COMPAS data (.json),
    a table of offsets (.csv, .xlsx) or a body plan (.dxf).

    Args:
        frame_spacing: In metres, between the stations of a table or a body plan.
        overwrite: Keep no copy of a different file that already has this name.
    """
    file = Path(path)
    checked(HullOptions, frame_spacing=frame_spacing)
    with located(file):
        try:
            check_target(file)
            file.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".loftsman-writing-", dir=file.parent) as folder:
                staged = Path(folder) / file.name
                notes = _write(hull, staged, frame_spacing)
                if file.exists() and not overwrite and not filecmp.cmp(staged, file, shallow=False):
                    notes = [
                        *notes,
                        Note("old-file-kept", f"The file that had this name is kept as {_keep_copy(file)}."),
                    ]
                os.replace(staged, file)
        except OSError as error:
            raise InputError(
                f"it cannot be written ({error.strerror})",
                "Close any program that has it open, check the disk's space and permissions, or give another name",
            ) from None
    return notes


def check_target(file: Path) -> None:
    """Refuse a name that no hull can be written to."""
    if os.path.exists(file) and not os.path.isfile(file):
        raise InputError("it is a folder or a device, not a file", "Name the file to write, such as hull.3dm")
    if file.suffix.lower() not in SUFFIXES:
        raise InputError("this kind of file cannot be written", f"End its name with one of {', '.join(SUFFIXES)}")


def _write(hull: Hull, file: Path, spacing: float | None) -> list[Note]:
    """Call the writer that the file's suffix chooses."""
    suffix = file.suffix.lower()
    # Each writer's libraries are slow to import, so only the one that is needed is.
    if suffix == ".3dm":
        from loftsman.formats.hull_export.hull_3dm import write_hull_3dm

        return write_hull_3dm(hull, file)
    if suffix in (".csv", ".xlsx"):
        from loftsman.formats.hull_export.offsets_writing import write_offsets

        return write_offsets(hull, file, spacing)
    if suffix == ".dxf":
        from loftsman.formats.hull_export.body_plan_writing import write_body_plan

        return write_body_plan(hull, file, spacing)
    if suffix == ".json":
        import compas

        file.write_text(compas.json_dumps(hull), "utf-8")
        return []
    return _write_mesh(hull, file, suffix)


def _write_mesh(hull: Hull, file: Path, suffix: str) -> list[Note]:
    """The closed hull as OBJ, or in a plain format of meshes."""
    solid = hull.solid()
    file.write_bytes(hull_obj(hull) if suffix == ".obj" else _PLAIN_MESHES[suffix](solid))
    words = f"A closed mesh of {len(solid.triangles):,} triangles, both sides, in metres."
    notes = [Note("closed-mesh-written", words)]
    if len(solid.triangles) > len(hull.mesh().triangles) and suffix != ".obj":
        words = "Decks and added ends are not told apart from the shell here, as they are in .obj."
        notes.append(Note("closure-not-grouped", words))
    if hull.seams or hull.butts:
        notes.append(Note("welds-unwritten", "A mesh does not carry the seams and butts."))
    return notes


def _keep_copy(file: Path) -> Path:
    """Copy the file to the first free name such as hull.kept-1.obj, and return that."""
    names = (file.with_name(f"{file.stem}.kept-{number}{file.suffix}") for number in count(1))
    return Path(shutil.copy2(file, next(name for name in names if not os.path.lexists(name))))

"""Showing developed plates, and writing their files."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Hashable
from pathlib import Path
from typing import Any, Callable

import numpy as np

from loftsman import FlatPlate, prepare
from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.plates.marking import frame_lines, guideline
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.geometry import Branch, by_item, require_kind
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.pipeline.output_folder import file_digest, publish

Flats = tuple[tuple[Branch, FlatPlate], ...]
# Each file's digest, and what to tell the user.
_Written = tuple[dict[Path, str], list[str]]
# The least strain at the end of the scale, so that a developable plate's rounding does not fill it.
_LEAST_LIMIT = 1e-4
_LEGEND = np.linspace(-1, 1, 9)
# Unless they are given, the gap between plates is this share of the widest, and a row is so many times as long as the
# side of a square that has the plates' area.
_GAP_SHARE, _ROW_SIDES = 0.1, 1.2


def strain_map(host: Host, flats: Any = None, limit: float | None = None) -> Outputs:
    """Strain Map: each plate, formed and flat, as meshes that are coloured by its strain."""
    if not (plates := wired_flats(flats)):
        return {}
    if limit is not None and not limit > 0:
        raise InputError(f"`limit` cannot be {limit:g}", "Give a strain as a share, such as 0.005")
    limit = limit or max(_LEAST_LIMIT, *(flat.peak_strain for _, flat in plates))
    meshes = convert.trees(
        [(branch, host.remembered(_strain_meshes, flat, limit, host.unit)) for branch, flat in plates]
    )
    return meshes | {"colours": convert.colours(_LEGEND), "strains": (limit * _LEGEND).tolist()}


def lay_out(
    host: Host, flats: Any = None, origin: Any = None, gap: float | None = None, row_length: float | None = None
) -> Outputs:
    """Lay Out: the flat plates side by side in rows, to be looked at. It is no nest."""
    if not (plates := wired_flats(flats)):
        return {}
    if min(gap or 0, row_length or 0) < 0:
        raise InputError("`gap` or `row_length` is negative", "Give lengths in the document's units")
    corner = (0.0, 0.0, 0.0) if origin is None else tuple(host.unit * value for value in (origin.X, origin.Y, origin.Z))
    return host.remembered(_in_rows, plates, corner, host.metres(gap), host.metres(row_length), host.unit)


def export_dxf(
    host: Host, flats: Any = None, folder: str | None = None, name: str | None = None, run: bool | None = None
) -> Outputs:
    """Export DXF: each plate's cutting file."""
    if not (plates := wired_flats(flats)) or not (folder or "").strip():
        return {}
    _check_file_names([flat.id for _, flat in plates])
    files = write_in_background(host, run, _write_cutting_files, plates, host.path(folder or ""), name or "")
    if files is None:
        return {}
    return convert.trees([(branch, {"files": [file]}) for (branch, _), file in zip(plates, files)])


def _check_file_names(ids: list[str]) -> None:
    """Each plate's id names its file, and some systems do not tell capitals from small letters."""
    counts = Counter(plate_id.casefold() for plate_id in ids)
    for plate_id in ids:
        if counts[plate_id.casefold()] > 1:
            raise InputError(f"two plates are called {plate_id}", "Export each hull to a folder of its own")
    for plate_id in ids:
        if not plate_id.replace("-", "").replace("_", "").isalnum():
            raise InputError(f"a plate called {plate_id!r} cannot name a file", "Use letters, digits and hyphens")


def write_in_background(
    host: Host, run: bool | None, write: Callable[..., _Written], *arguments: Hashable
) -> list[str] | None:
    """The files that `write` wrote in the background, once it has. If any has since changed, they are written again."""
    if (written := host.in_background(run, write, *arguments)) is None:
        return None
    files, notes = written
    # A slider that goes back finds its result again, but the folder holds what was written since.
    if any(file_digest(file) != digest for file, digest in files.items()):
        host.forget(write, *arguments)
        return write_in_background(host, run, write, *arguments)
    host.remark(notes)
    return [str(file) for file in files]


def publish_files(root: Path, owner: str, files: dict[str, bytes]) -> _Written:
    """All of the files or none, as the command writes them."""
    digests = {root / name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    return digests, publish(root, owner, files)


def wired_flats(tree: Any) -> Flats:
    return tuple((branch, require_kind(item, FlatPlate, "flats", "Develop Plate")) for branch, item in by_item(tree))


def _strain_meshes(flat: FlatPlate, limit: float, unit: float) -> dict[str, list[Any]]:
    """By each triangle's greater principal strain, averaged at the vertices."""
    formed = flat.mesh()
    worst = np.take_along_axis(flat.strains, np.abs(flat.strains).argmax(axis=1)[:, None], axis=1)
    corners = formed.triangles.ravel()
    sums = np.bincount(corners, worst.repeat(3), len(formed.vertices))
    counts = np.bincount(corners, minlength=len(formed.vertices))
    shares = sums / np.maximum(counts, 1) / limit
    outward = Mesh(formed.vertices, formed.triangles[:, ::-1])
    return {"formed": [convert.mesh(outward, unit, shares)], "flat": [convert.mesh(flat.flat_mesh(), unit, shares)]}


def _in_rows(
    plates: Flats, origin: tuple[float, ...], gap: float | None, longest: float | None, unit: float
) -> Outputs:
    """Plates in the order given, from the `origin`. A new row is begun when one would be over the `longest`."""
    sizes = np.array([flat.size for _, flat in plates])
    gap = _GAP_SHARE * sizes[:, 1].max() if gap is None else gap
    longest = longest or _ROW_SIDES * np.sqrt((sizes + gap).prod(axis=1).sum())
    branches = []
    x = y = row_width = 0.0
    for (branch, flat), (length, width) in zip(plates, sizes):
        if x and x + length > longest:
            y = y + row_width + gap
            x = row_width = 0.0
        branches.append((branch, _plate_items(flat, np.array([x, y]), origin, unit)))
        x = x + length + gap
        row_width = max(row_width, width)
    return convert.trees(branches)


def _plate_items(flat: FlatPlate, corner: Array, origin: tuple[float, ...], unit: float) -> dict[str, list[Any]]:
    """A flat plate's curves, and a place for its name, with its corner so far from the origin."""

    def in_space(points: Array) -> Array:
        return np.pad(points + corner, ((0, 0), (0, 1))) + origin

    marks = [*(line for _, line in frame_lines(flat.plate, flat.flat)), *guideline(flat)]
    (middle,) = in_space(flat.geodesic_flat[[len(flat.geodesic_flat) // 2]])
    return {
        "outlines": [convert.curve(in_space(flat.outline), unit, closed=True)],
        "marks": [convert.curve(in_space(mark), unit) for mark in marks],
        "ids": [flat.id],
        "places": [convert.point(middle, unit)],
    }


def _write_cutting_files(plates: Flats, root: Path, name: str, progress: Progress) -> _Written:
    # ezdxf is slow to import.
    from loftsman.formats.shop.cutting_dxf import part_dxf

    files: dict[str, bytes] = {}
    for _, flat in plates:
        progress(len(files), len(plates))
        files[f"cut/{flat.id}.dxf"] = part_dxf(prepare(flat, name=name))
    return publish_files(root, "grasshopper", files)

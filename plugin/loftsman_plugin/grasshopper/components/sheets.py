"""Showing developed plates, and writing their files."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable
from pathlib import Path
from typing import Any, Callable

import numpy as np

from loftsman import FlatPlate, prepare
from loftsman._progress import Progress
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.plates.marking import frame_lines, guideline
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.geometry import Branch, by_item, expected
from loftsman_plugin.grasshopper.host import Host, Outputs
from loftsman_plugin.pipeline.output_folder import file_digest, publish

Flats = tuple[tuple[Branch, FlatPlate], ...]
# Each file's digest, and what to tell the user.
_Written = tuple[dict[Path, str], list[str]]
# A developable plate's rounding must not fill the scale.
_LEAST_LIMIT = 1e-4
_LEGEND = np.linspace(-1, 1, 9)


def strain_map(host: Host, flats: Any = None, limit: float | None = None) -> Outputs:
    if not (plates := wired_flats(flats)):
        return {}
    if limit is not None and not limit > 0:
        raise InputError(f"`limit` cannot be {limit:g}", "Give a strain as a share, such as 0.005")
    limit = limit or max(_LEAST_LIMIT, *(flat.peak_strain for _, flat in plates))
    meshes = convert.trees([(branch, host.remembered(_coloured, flat, limit, host.unit)) for branch, flat in plates])
    return meshes | {"colours": convert.colours(_LEGEND), "strains": (limit * _LEGEND).tolist()}


def lay_out(
    host: Host, flats: Any = None, origin: Any = None, gap: float | None = None, row_length: float | None = None
) -> Outputs:
    if not (plates := wired_flats(flats)):
        return {}
    if min(gap or 0, row_length or 0) < 0:
        raise InputError("`gap` or `row_length` is negative", "Give lengths in the document's units")
    corner = (0.0, 0.0, 0.0) if origin is None else tuple(host.unit * value for value in (origin.X, origin.Y, origin.Z))
    return host.remembered(_in_rows, plates, corner, host.metres(gap), host.metres(row_length), host.unit)


def export_dxf(
    host: Host, flats: Any = None, folder: str | None = None, name: str | None = None, run: bool | None = None
) -> Outputs:
    if not (plates := wired_flats(flats)) or not (folder or "").strip():
        return {}
    ids = [flat.id.casefold() for _, flat in plates]
    if repeated := next((flat.id for _, flat in plates if ids.count(flat.id.casefold()) > 1), None):
        raise InputError(f"two plates are called {repeated}", "Export each hull to a folder of its own")
    if odd := next((flat.id for _, flat in plates if not flat.id.replace("-", "").replace("_", "").isalnum()), None):
        raise InputError(f"a plate called {odd!r} cannot name a file", "Use letters, digits and hyphens")
    if (files := still_there(host, run, _written, plates, host.path(folder or ""), name or "")) is None:
        return {}
    return convert.trees([(branch, {"files": [file]}) for (branch, _), file in zip(plates, files)])


def still_there(host: Host, run: bool | None, write: Callable[..., _Written], *arguments: Hashable) -> list[str] | None:
    """The files that `write` wrote in the background, once it has."""
    if (written := host.in_background(run, write, *arguments)) is None:
        return None
    files, notes = written
    # A slider that goes back finds its result again, but the folder holds what was written since.
    if any(file_digest(file) != digest for file, digest in files.items()):
        host.forget(write, *arguments)
        return still_there(host, run, write, *arguments)
    host.remark(notes)
    return [str(file) for file in files]


def published(root: Path, owner: str, files: dict[str, bytes]) -> _Written:
    """All of the files or none, as the command writes them."""
    digests = {root / name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    return digests, publish(root, owner, files)


def wired_flats(tree: Any) -> Flats:
    return tuple((branch, expected(item, FlatPlate, "flats", "Develop Plate")) for branch, item in by_item(tree))


def _coloured(flat: FlatPlate, limit: float, unit: float) -> dict[str, list[Any]]:
    """By each triangle's greater principal strain, averaged at the vertices."""
    formed = flat.mesh()
    worst = np.take_along_axis(flat.strains, np.abs(flat.strains).argmax(axis=1)[:, None], axis=1)
    corners = formed.triangles.ravel()
    sums, counts = (np.bincount(corners, weights, len(formed.vertices)) for weights in (worst.repeat(3), None))
    shares = sums / np.maximum(counts, 1) / limit
    outward = Mesh(formed.vertices, formed.triangles[:, ::-1])
    return {"formed": [convert.mesh(outward, unit, shares)], "flat": [convert.mesh(flat.flat_mesh(), unit, shares)]}


def _in_rows(
    plates: Flats, origin: tuple[float, ...], gap: float | None, longest: float | None, unit: float
) -> Outputs:
    sizes = np.array([flat.size for _, flat in plates])
    gap = 0.1 * sizes[:, 1].max() if gap is None else gap
    longest = longest or 1.2 * np.sqrt((sizes + gap).prod(axis=1).sum())
    branches, x, y, tallest = [], 0.0, 0.0, 0.0
    for (branch, flat), (length, width) in zip(plates, sizes):
        if x and x + length > longest:
            x, y, tallest = 0.0, y + tallest + gap, 0.0
        lines = [flat.outline, *(line for _, line in frame_lines(flat.plate, flat.flat)), *guideline(flat)]
        middle = flat.geodesic_flat[[len(flat.geodesic_flat) // 2]]
        place, outline, *marks = (np.pad(own + np.array([x, y]), ((0, 0), (0, 1))) + origin for own in (middle, *lines))
        items = {
            "outlines": [convert.curve(outline, unit, closed=True)],
            "marks": [convert.curve(m, unit) for m in marks],
        }
        branches.append((branch, items | {"ids": [flat.id], "places": [convert.point(place[0], unit)]}))
        x, tallest = x + length + gap, max(tallest, width)
    return convert.trees(branches)


def _written(plates: Flats, root: Path, name: str, progress: Progress) -> _Written:
    # ezdxf is slow to import.
    from loftsman.formats.shop.cutting_dxf import part_dxf

    files: dict[str, bytes] = {}
    for _, flat in plates:
        progress(len(files), len(plates))
        files[f"cut/{flat.id}.dxf"] = part_dxf(prepare(flat, name=name))
    return published(root, "grasshopper", files)

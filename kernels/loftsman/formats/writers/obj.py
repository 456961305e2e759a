"""Writing OBJ meshes, in metres."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh
from loftsman.plates.flat_plate import FlatPlate

# A nanometre, so that strain can be measured from the file even on the small cells of a pointed end.
_DECIMALS = 9
# Lines are laid out as tables of bytes, all at once. This pads the shorter ones, and is then taken out.
_PADDING = b"\0"
_THREE_DIGITS = np.array([b"%03d" % number for number in range(1000)])


def plate_obj(flat: FlatPlate) -> bytes:
    """`v` is the formed plate and `vt` the flat one."""
    formed = flat.mesh()
    heading = f"# Metres. v: the formed plate's neutral surface, facing inboard. vt: the flat plate.\no {flat.id}\n"
    numbers = _whole_numbers(np.arange(len(formed.vertices)) + 1)
    corners = _side_by_side(b" ", numbers, b"/", numbers)
    return b"".join(
        [
            heading.encode(),
            _lines(b"v", _decimals(formed.vertices)),
            _lines(b"vt", _decimals(flat.flat_mesh().vertices[:, :2])),
            _lines(b"f", corners.take(formed.triangles, axis=0)),
        ]
    )


def part_obj(name: str, mesh: Mesh) -> bytes:
    """The moulded surface of a casting, a bar or a rudder."""
    numbers = _side_by_side(b" ", _whole_numbers(np.arange(len(mesh.vertices)) + 1))
    heading = f"# units: m\n# x forward, y to port, z up\no {name}\n".encode()
    return heading + _lines(b"v", _decimals(mesh.vertices)) + _lines(b"f", numbers[mesh.triangles])


def hull_obj(hull: Hull) -> bytes:
    """The closed hull, with its decks and what was added to close it in a group of its own."""
    solid = hull.solid()
    shell_count = len(hull.mesh().triangles)
    groups = {"shell": solid.triangles[:shell_count], "closure": solid.triangles[shell_count:]}
    numbers = _side_by_side(b" ", _whole_numbers(np.arange(len(solid.vertices)) + 1))
    return b"".join(
        [
            b"# units: m\n# x forward, y to port, z up\n",
            _lines(b"v", _decimals(solid.vertices)),
            *(f"g {name}\n".encode() + _lines(b"f", numbers[faces]) for name, faces in groups.items() if len(faces)),
        ]
    )


def _lines(keyword: bytes, words: Array) -> bytes:
    """Lines of text that begin with the keyword, from a (lines, words, letters) table of bytes."""
    return _side_by_side(keyword, words.reshape(len(words), -1), b"\n").tobytes().translate(None, _PADDING)


def _decimals(values: Array) -> Array:
    """The letters of each value, after a space, on a new last axis."""
    whole, fraction = np.divmod(np.rint(np.abs(values) * 10**_DECIMALS).astype(np.int64), 10**_DECIMALS)
    sign = (values < 0)[..., None] * np.uint8(ord("-"))
    return _side_by_side(b" ", sign, _whole_numbers(whole), b".", _digits(fraction, _DECIMALS))


def _whole_numbers(numbers: Array) -> Array:
    """The digits of each number on a new last axis, with padding in place of leading zeros."""
    width = len(str(numbers.max()))
    place_values = 10 ** np.arange(width, dtype=np.int64)[::-1]
    significant = np.maximum(numbers, 1)[..., None] >= place_values
    return _digits(numbers, width) * significant


def _digits(numbers: Array, width: int) -> Array:
    """The last `width` digits of each number on a new last axis, with leading zeros."""
    groups = np.stack([numbers // 10**power % 1000 for power in reversed(range(0, width, 3))], axis=-1)
    return _THREE_DIGITS.take(groups).view(np.uint8)[..., -width:]


def _side_by_side(*columns: Array | bytes) -> Array:
    """Tables of letters joined on their last axis. Plain bytes are repeated in every row."""
    rows = next(column.shape[:-1] for column in columns if not isinstance(column, bytes))
    tables = [np.frombuffer(column, np.uint8) if isinstance(column, bytes) else column for column in columns]
    return np.concatenate([np.broadcast_to(table, (*rows, table.shape[-1])) for table in tables], axis=-1)

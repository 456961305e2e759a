"""Reading a Wavefront OBJ file: polygons and lines, by object and group."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.formats.models.contents import MEGABYTES, Contents, Part, check_numbers, check_triangles, polygon_mesh
from loftsman.formats.text import read_text, stated_units

_SAVE_AGAIN = "Save it again as an OBJ of polygons"
# A larger vertex number is damage, and might overflow an array of integers.
_LARGEST_NUMBER = 10**12


def read_obj(path: Path) -> Contents:
    """A mesh for each object or group, and a curve for each line. A comment near the top may state the units."""
    text = read_text(path, MEGABYTES)
    check_triangles(text.count("\nf "))
    contents = Contents(stated_units(" ".join(re.findall("^#.*", text[:2000], re.MULTILINE))))
    coordinates: list[float] = []
    faces: dict[tuple[str, ...], tuple[list[int], list[int]]] = {}
    lines: list[tuple[tuple[str, ...], list[int]]] = []
    object_name: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    # A line that ends with a backslash is carried on to the next.
    carried = ""
    for number, line in enumerate(text.split("\n"), 1):
        line = carried + line.partition("#")[0].rstrip()
        carried = ""
        if line.endswith("\\"):
            carried = line[:-1] + " "
            continue
        keyword, *words = line.split() or [""]
        try:
            if keyword == "v":
                x, y, z = (float(word.replace(",", ".")) for word in words[:3])
                coordinates += (x, y, z)
            elif keyword == "f":
                corners, sizes = faces.setdefault(names, ([], []))
                corners += _vertex_numbers(words, len(coordinates) // 3, 3)
                sizes.append(len(words))
            elif keyword == "l":
                lines.append((names, _vertex_numbers(words, len(coordinates) // 3, 2)))
        except ValueError:
            raise InputError(f"{line[:60]!r} is damaged or cut short", _SAVE_AGAIN, f"line {number}") from None
        if keyword == "o":
            names = object_name = (" ".join(words),)
        elif keyword == "g":
            names = tuple(dict.fromkeys((" ".join(words), *words, *object_name)))
        elif keyword == "surf":
            raise InputError("it holds NURBS surfaces, not polygons", "Save it as .3dm, IGES or STEP, or mesh it")
    if not faces:
        raise InputError("it has no faces", _SAVE_AGAIN)
    vertices = np.array(coordinates).reshape(-1, 3)
    contents.parts += [
        Part(names, polygon_mesh(vertices, np.array(corners), np.array(sizes)))
        for names, (corners, sizes) in faces.items()
    ]
    contents.parts += [Part(names, _polyline(vertices, numbers)) for names, numbers in lines]
    return contents


def _vertex_numbers(words: list[str], so_far: int, fewest: int) -> list[int]:
    """From zero. A negative number counts back from the latest vertex."""
    numbers = [int(word.partition("/")[0]) for word in words]
    if len(numbers) < fewest or 0 in numbers or max(map(abs, numbers)) > _LARGEST_NUMBER:
        raise ValueError
    return [number - 1 if number > 0 else number + so_far for number in numbers]


def _polyline(vertices: Array, numbers: list[int]) -> Array:
    if not 0 <= min(numbers) <= max(numbers) < len(vertices):
        raise InputError("a line names a vertex that is not there", _SAVE_AGAIN)
    check_numbers(vertices[numbers])
    return vertices[numbers]

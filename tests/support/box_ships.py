"""A box of 80 × 8 × 5 m and a structure for it, whose properties have closed forms."""

import numpy as np

import loftsman
from bodies import sheet
from loftsman._settings import checked
from loftsman.geometry.mesh import join_meshes
from loftsman.structure.settings import Structure
from models import save_obj

STEEL, YOUNGS, WATER = 7850, 206e9, 1025 * 9.81
PLATING = {"thickness": 10, "stiffeners": "FB 100x10"}
CASE = {
    "draft": 3,
    "depth": 5,
    "spacing": 1,
    "solver": "scipy",
    "deck": PLATING | {"load": 2},
    "side": PLATING,
    "bottom": PLATING,
    "inner_bottom": PLATING,
    "floors": {"height": 1, "thickness": 10},
    "girders": {"y": [], "thickness": 10},
    "web_frames": {"spacing": 2, "side": "FB 1000x10", "deck": "FB 1000x10"},
    "bulkheads": PLATING | {"x": [34, 38, 42, 46]},
}
_STOUT = {"thickness": 16, "stiffeners": "T 200x10+100x12"}
# One that passes.
SOUND = CASE | {
    **dict.fromkeys(("deck", "side", "bottom", "inner_bottom"), _STOUT),
    "floors": {"height": 1, "thickness": 14},
    "web_frames": {"spacing": 2, "side": "T 500x12+200x16", "deck": "T 500x12+200x16"},
    "bulkheads": _STOUT | {"x": [34, 38, 42, 46]},
}


def structure(**changes):
    return checked(Structure, **(CASE | changes))


def box_file(path, bulge=0.0, start=34, end=46, rise=0.0):
    """Each side stands `bulge` farther out from `start` to `end`, and fairs in over 10 mm beyond them."""
    x = np.array([0, start - 0.01, start, end, end + 0.01, 80])[:, None]
    half = 4 + bulge * np.array([0, 0, 1, 1, 0, 0])[:, None]
    return save_obj(
        path, join_meshes([sheet(x, half * [0, 1], np.array([0, rise])), sheet(x, half, np.array([rise, 5]))])
    )


def box(folder, **shape):
    return loftsman.read_hull(box_file(folder / "box.obj", **shape), units="m", bow="+x", up="+z")


def toml(table):
    def text(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {text(entry)}" for key, entry in value.items()) + "}"
        return "[" + ", ".join(map(text, value)) + "]" if isinstance(value, list) else repr(value)

    return "\n".join(f"{key} = {text(value)}" for key, value in table.items() if value is not None)

"""Bodies to tow, given by formulas. Their waterline is z = 0."""

from pathlib import Path

import numpy as np
from scipy.integrate import quad

import loftsman
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from models import save_obj

WIGLEY = Path(__file__).resolve().parents[2] / "samples" / "wigley" / "wigley.obj"


def read(folder, *meshes, **options):
    return loftsman.read_hull(save_obj(folder / "body.obj", *meshes), **{"bow": "+x", "up": "+z", **options})


def sheet(x, y, z):
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    return Mesh(points.reshape(-1, 3), grid_triangles(np.arange(points.size // 3).reshape(points.shape[:2])))


def spheroid(depth, length=1.0, diameter=1.0):
    along, around = np.meshgrid(np.linspace(0, np.pi, 81), np.linspace(0, np.pi, 81), indexing="ij")
    radius = diameter / 2 * np.sin(along)
    return sheet(length / 2 * np.cos(along), radius * np.sin(around), radius * np.cos(around) - depth)


def havelock(depth, froude):
    """Cw of a sphere of unit diameter: Havelock, "The wave resistance of a spheroid", as a doublet."""
    gravity = froude**-2

    def energy(angle):
        return np.exp(-2 * gravity * depth / np.cos(angle) ** 2) / np.cos(angle) ** 5

    return 8 * 0.5**6 * gravity**4 * quad(energy, 0, np.pi / 2)[0]


def wigley(y=0.0, side=1, columns=60, rows=12):
    """100 × 10 × 6.25 m, and wall-sided for as much again."""
    along, down = np.meshgrid(np.linspace(-1, 1, columns + 1), np.linspace(-1, 1, 2 * rows + 1), indexing="ij")
    return sheet(50 * along, y + side * 5 * (1 - along**2) * (1 - np.minimum(down, 0) ** 2), 6.25 * down)


def launch(depth=0.3, rake=0.0, camber=0.0, fillet=0.0):
    """20 × 4 × 1 m with box sections, whose bottom rises aft to a transom at x = 0 that is `depth` deep."""
    x = np.concatenate([fillet * (1 - np.cos(np.linspace(0, np.pi / 2, 7)))[:-1], np.linspace(fillet, 20, 61)])
    x = np.unique(x)[:, None]
    half = 2 * (1 - (np.maximum(x - 8, 0) / 12) ** 2)
    keel = -1 + (1 - depth) * (np.maximum(8 - x, 0) / 8) ** 2
    keel += fillet - np.sqrt(fillet**2 - np.maximum(fillet - x, 0) ** 2)
    places = np.linspace(0, 2, 17)
    y, z = half * np.minimum(places, 1), keel + (1 - keel) * np.maximum(places - 1, 0)
    parts = (x, y, z), (0, y[0, :9, None], z[0, 8:])
    return join_meshes(
        [sheet(x + np.maximum(1 - x / 5, 0) * (camber * (y / 2) ** 2 - rake * z), y, z) for x, y, z in parts]
    )


def plain():
    """80 × 12.8 × 5 m, with a parallel body of 0.4 of its length, and wall-sided for 2 m more."""
    x, z = np.meshgrid(np.linspace(-40, 40, 81), np.append(np.linspace(-5, 0, 21), [1, 2]), indexing="ij")
    ends = np.maximum(0, (np.abs(x) / 80 - 0.2) / 0.3)
    return sheet(x, 6.4 * (1 - ends**2) * (1 - (np.minimum(z, 0) / 5) ** 4), z)

"""Meshes of one side of hulls with chines, bulbs, steps and noise. A seed gives each one."""

import numpy as np

from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes

KINDS = ("round", "chines", "bulb", "step", "forecastle", "catamaran")


def sheet(grid):
    return Mesh(grid.reshape(-1, 3), grid_triangles(np.arange(grid.size // 3).reshape(grid.shape[:2])))


def generated(kind, seed, noise=0.0):
    """`noise` is the scatter of each half-breadth, in metres."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    length = random.uniform(20, 60)
    beam, depth = length / random.uniform(9, 14), length / random.uniform(8, 12)
    along = 1 - (1 - np.linspace(0, 1, 91)) ** 1.4
    grid = _chined(along, random) if kind in ("chines", "step") else _round(along, random, kind == "bulb")
    grid = grid * [length, beam, depth]
    grid[:, 1:, 1] += random.normal(0, noise, grid[:, 1:, 1].shape) * (grid[:, 1:, 1] > 20 * noise)
    cut = int(random.integers(25, 45))
    if kind == "step":
        raised = grid[: cut + 1] + [0, 0, 0.12 * depth] * (1 - grid[: cut + 1, :, 2:] / depth).clip(0) ** 2
        return join_meshes(
            [sheet(raised), sheet(np.stack([raised[-1], grid[cut]])), sheet(grid[cut:]), _transom(raised[0])]
        )
    if kind == "forecastle":
        bulwark = grid[cut:, -1:] + np.linspace(0, 0.4 * depth, 5)[:, None] * [0, 0, 1]
        return join_meshes([sheet(grid), sheet(bulwark), _transom(grid[0])])
    side = join_meshes([sheet(grid), _transom(grid[0])])
    if kind == "catamaran":
        both = join_meshes([side, side.mirrored()])
        return Mesh(both.vertices + np.array([0, 2.5 * beam, 0]), both.triangles)
    return side


def _plan(along, random):
    """The greatest half-breadth at each station, from a transom to a sharp stem."""
    run, entrance = random.uniform(0.2, 0.4), random.uniform(0.3, 0.5)
    aft, fore = (1 - along / run).clip(0), (1 - (1 - along) / entrance).clip(0)
    return (1 - random.uniform(0.1, 0.5) * aft**2) * (1 - fore ** random.uniform(2, 3)), aft, fore


def _round(along, random, has_bulb):
    """Each section is a quarter of a superellipse."""
    breadths, aft, fore = _plan(along, random)
    turns = np.linspace(0, np.pi / 2, 41)
    powers = (random.uniform(2.5, 5) * (1 - 0.3 * aft**2 - 0.45 * fore**2))[:, None]
    radii = (np.sin(turns) ** powers + np.cos(turns).clip(0) ** powers) ** (-1 / powers)
    keel, deck = (random.uniform(0.1, 0.5) * aft**2)[:, None], (1 + 0.15 * fore**2)[:, None]
    y, z = breadths[:, None] * radii * np.sin(turns), deck - (deck - keel) * radii * np.cos(turns)
    x = np.broadcast_to(along[:, None], y.shape)
    if has_bulb:
        swelling = np.exp(-(((z - 0.3) / 0.17) ** 2)) * np.tanh(z / 0.1)
        nose = np.sin(np.pi * ((x - 0.75) / 0.25).clip(0) ** 3).clip(0) ** 0.6 * (x < 1)
        y = y + random.uniform(0.1, 0.25) * swelling * nose * (turns > 0) * (x > 0.75) * ((x - 0.75) / 0.25) ** 2
        x = x + 0.04 * swelling * fore[:, None] ** 4
    return np.stack([x, y, z], axis=-1)


def _chined(along, random):
    """One chine or two, with straight frames between them."""
    breadths, _, fore = _plan(along, random)
    corners = [(0, 0), (0.85, random.uniform(0.1, 0.3)), (1, 1)]
    if random.random() < 0.5:
        corners = [(0, 0), (0.6, random.uniform(0.03, 0.12)), (0.92, random.uniform(0.35, 0.5)), (1, 1)]
    places = np.linspace(0, len(corners) - 1, 8 * len(corners) - 7)
    y, z = (np.interp(places, np.arange(len(corners)), values) for values in np.transpose(corners))
    z = z + (1 - z) * 0.5 * fore[:, None] ** 3
    x = along[:, None] + 0.06 * z * fore[:, None] ** 2
    return np.stack([x, breadths[:, None] * y, z], axis=-1)


def _transom(section):
    top = section[-1] * [1, 0, 1]
    return sheet(top + np.linspace(0, 1, 3)[:, None, None] * (section - top))

"""Michell's integral for a thin ship.

Michell, "The wave-resistance of a ship". With the half-breadth f and u = g cosh t,

    R = (4 g² / π) ∫ |∬ f_x exp(u² z / g + i u x) dx dz|² cosh² t dt.

A transom is left open, and several hulls add with their phases.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman._arrays import Array, length, running_sum
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.waterline import ON_CENTRELINE
from loftsman.resistance.meshing.wetted import Wetted

# The hull's slopes are gathered on a grid with so many intervals in x and in z. The levels crowd near the surface.
_STATIONS = 512
_LEVELS = 64
# The transform in x is padded to so many times the hull's length, so that it can be interpolated.
_PADDING = 8
# The integral over t has so many steps, and ends where u is so many times g.
_ANGLES = 3000
_HIGHEST_WAVE_NUMBER = 30
# A triangle whose unit normal has less x than this is parallel to the stream, and makes no waves.
_PARALLEL = 1e-9


class Michell:
    """The integral for one ship. The transforms in x are made once, for all speeds."""

    def __init__(self, wetted: Wetted) -> None:
        bow, stern = wetted.ends
        step = (stern - bow) / _STATIONS
        self._z = -wetted.depth * np.linspace(0, 1, _LEVELS + 1) ** 2
        self._u = 2 * np.pi * np.fft.rfftfreq(_PADDING * _STATIONS, step)[: _PADDING * _STATIONS // 4]
        # Sharing each slope between two stations smooths it by a known factor.
        centred = np.exp(0.5j * self._u * (stern - bow)) / np.sinc(self._u * step / (2 * np.pi)) ** 2
        self._hulls = []
        for y, shell in _hulls(wetted):
            slopes = _slopes(shell, bow, step, wetted.depth)
            transform = np.fft.rfft(slopes, _PADDING * _STATIONS, axis=0)[: len(self._u)]
            self._hulls.append((y, transform * centred[:, None]))

    def resistance(self, gravity: float) -> float:
        """The wave drag in flow axes, without a transom's."""
        highest = min(self._u[-1], _HIGHEST_WAVE_NUMBER * gravity)
        if highest <= gravity:
            return 0.0
        t = (np.arange(_ANGLES) + 0.5) * np.arccosh(highest / gravity) / _ANGLES
        u = gravity * np.cosh(t)
        used = slice(int(np.searchsorted(self._u, highest)) + 4)
        decay = np.exp(np.maximum(np.outer(self._u[used] ** 2 / gravity, self._z), -50))
        amplitude: Any = 0
        for y, transform in self._hulls:
            over_depth = CubicSpline(self._u[used], (transform[used] * decay).sum(axis=1))
            # A hull at y and its mirror image add with this phase.
            amplitude = amplitude + over_depth(u) * np.cos(u * np.sinh(t) * y)
        integrand = np.abs(amplitude * np.cosh(t)) ** 2
        return float(4 * gravity**2 / np.pi * integrand.sum() * (t[1] - t[0]))


def _hulls(wetted: Wetted) -> list[tuple[float, TriangleSoup]]:
    """The y of each hull's middle, and its triangles."""
    y = wetted.shell.corners[..., 1]
    sides = np.array([lobe.sides for lobe in wetted.lobes] or [(y.min(), y.max())])
    middles = np.where(sides[:, 0] < ON_CENTRELINE, 0, sides.mean(axis=1))
    nearest = np.searchsorted((sides[1:, 0] + sides[:-1, 1]) / 2, y[:, 0])
    return [(middle, wetted.shell.only(nearest == k)) for k, middle in enumerate(middles.tolist())]


def _slopes(shell: TriangleSoup, bow: float, step: float, depth: float) -> Array:
    """∬ f_x dx dz, which is −∬ n_x dA, shared out among the nodes of a grid in x and z."""
    shell = shell.only(np.abs(shell.normals[:, 0]) > _PARALLEL)
    corners = (shell.corners[..., ::2] - [bow, 0]) / [step, -depth / _LEVELS]
    sides = length(np.roll(corners, -1, axis=1) - np.roll(corners, -2, axis=1))
    # The apex is the corner opposite the shortest side.
    order = (sides.argmin(axis=1)[:, None] + np.arange(3)) % 3
    apex, left, right = np.take_along_axis(corners, order[..., None], axis=1).transpose(1, 0, 2)

    # Each triangle is cut in bands from its apex and each band in parts, about a cell in size.
    bands = np.ceil(sides.max(axis=1) + 1e-9).astype(int)
    parts = np.ceil(sides.min(axis=1) + 1e-9).astype(int)
    triangle = np.repeat(np.arange(len(shell)), bands * parts)
    band, part = np.divmod(np.arange(len(triangle)) - running_sum(bands * parts)[triangle], parts[triangle])
    # Each part's centroid, as shares of the way from the apex and from the left side.
    out = (band * (band + 1) + 1 / 3) / (band + 0.5) / bands[triangle]
    across = (part + 0.5) / parts[triangle]
    to_base = (left - apex)[triangle] + across[:, None] * (right - left)[triangle]
    x, z = (apex[triangle] + out[:, None] * to_base).T
    slopes = (2 * band + 1) * (-shell.normals[:, 0] * shell.areas / (bands**2 * parts))[triangle]
    return _share_among_nodes(x, z, slopes)


def _share_among_nodes(x: Array, z: Array, slopes: Array) -> Array:
    """Share each slope among the four nodes round it. x is in stations, and z runs down from 0 to `_LEVELS`."""
    # In these units, level k is at the depth k².
    z = np.maximum(z, 0) * _LEVELS
    station = np.clip(x.astype(int), 0, _STATIONS - 1)
    level = np.minimum(np.sqrt(z).astype(int), _LEVELS - 1)
    aft = x - station
    down = (z - level**2) / (2 * level + 1)
    grid = np.zeros((_STATIONS + 1) * (_LEVELS + 1))
    for i, along in enumerate((1 - aft, aft)):
        for j, below in enumerate((1 - down, down)):
            node = (station + i) * (_LEVELS + 1) + level + j
            grid += np.bincount(node, slopes * along * below, len(grid))
    return grid.reshape(_STATIONS + 1, -1)

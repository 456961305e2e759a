"""Michell's integral for a thin ship.

Michell, "The wave-resistance of a ship". With the half-breadth f and u = g cosh t,

    R = (4 g² / π) ∫ |∬ f_x exp(u² z / g + i u x) dx dz|² cosh² t dt.

A transom is left open, and several hulls add with their phases.
"""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman._arrays import Array, length, running_sum
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.wetted import Wetted

_STATIONS, _LEVELS, _PADDING = 512, 64, 8
_SHORTEST, _ANGLES = 30, 3000


class Michell:
    """The transforms in x are made once, for all speeds."""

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
        highest = min(self._u[-1], _SHORTEST * gravity)
        if highest <= gravity:
            return 0.0
        t = (np.arange(_ANGLES) + 0.5) * np.arccosh(highest / gravity) / _ANGLES
        u = gravity * np.cosh(t)
        used = slice(int(np.searchsorted(self._u, highest)) + 4)
        decay = np.exp(np.maximum(np.outer(self._u[used] ** 2 / gravity, self._z), -50))
        amplitude = sum(
            CubicSpline(self._u[used], (transform[used] * decay).sum(axis=1))(u) * np.cos(u * np.sinh(t) * y)
            for y, transform in self._hulls
        )
        return float(4 * gravity**2 / np.pi * (np.abs(amplitude * np.cosh(t)) ** 2).sum() * (t[1] - t[0]))


def _hulls(wetted: Wetted) -> list[tuple[float, TriangleSoup]]:
    """The y of each hull's middle, and its triangles."""
    y = wetted.shell.corners[..., 1]
    sides = np.array([lobe.sides for lobe in wetted.lobes] or [(y.min(), y.max())])
    middles = np.where(sides[:, 0] < 1e-5, 0, sides.mean(axis=1))
    nearest = np.searchsorted((sides[1:, 0] + sides[:-1, 1]) / 2, y[:, 0])
    return [(middle, wetted.shell.only(nearest == k)) for k, middle in enumerate(middles.tolist())]


def _slopes(shell: TriangleSoup, bow: float, step: float, depth: float) -> Array:
    """∬ f_x dx dz, which is −∬ n_x dA, shared out among the nodes of a grid in x and z."""
    shell = shell.only(np.abs(shell.normals[:, 0]) > 1e-9)
    corners = (shell.corners[..., ::2] - [bow, 0]) / [step, -depth / _LEVELS]
    sides = length(np.roll(corners, -1, axis=1) - np.roll(corners, -2, axis=1))
    order = (sides.argmin(axis=1)[:, None] + np.arange(3)) % 3
    apex, left, right = np.take_along_axis(corners, order[..., None], axis=1).transpose(1, 0, 2)

    # Each triangle is cut in bands from its apex and each band in parts, about a cell in size.
    bands, parts = np.ceil(sides.max(axis=1) + 1e-9).astype(int), np.ceil(sides.min(axis=1) + 1e-9).astype(int)
    own = np.repeat(np.arange(len(shell)), bands * parts)
    band, part = np.divmod(np.arange(len(own)) - running_sum(bands * parts)[own], parts[own])
    out = (band * (band + 1) + 1 / 3) / (band + 0.5) / bands[own]
    across = (part + 0.5) / parts[own]
    x, z = (apex[own] + out[:, None] * ((left - apex)[own] + across[:, None] * (right - left)[own])).T
    slopes = (2 * band + 1) * (-shell.normals[:, 0] * shell.areas / (bands**2 * parts))[own]

    z = np.maximum(z, 0) * _LEVELS
    station, level = np.clip(x.astype(int), 0, _STATIONS - 1), np.minimum(np.sqrt(z).astype(int), _LEVELS - 1)
    aft, down = x - station, (z - level**2) / (2 * level + 1)
    grid = np.zeros((_STATIONS + 1) * (_LEVELS + 1))
    for i, along in enumerate((1 - aft, aft)):
        for j, below in enumerate((1 - down, down)):
            grid += np.bincount((station + i) * (_LEVELS + 1) + level + j, slopes * along * below, len(grid))
    return grid.reshape(_STATIONS + 1, -1)

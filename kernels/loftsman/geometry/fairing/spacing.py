"""Which points of neighbouring frames belong together, between two tracks.

Equal shares of girth suit frames of one family. Where a tight bend moves round the girth from frame to
frame, joining equal shares would flatten it in between, so the shares can also count the angle turned.
"""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from loftsman._arrays import Array, running_sum, turn
from loftsman.geometry.fairing.frame_curve import FrameCurve

_NODES = np.linspace(0, 1, 41)
_SMOOTHING = 1.5


class Spacing:
    """Girths on every frame at shares of a strip. A turn of one radian counts as `bias` times its girth."""

    def __init__(self, frames: list[FrameCurve], lower: Array, upper: Array, bias: float = 0.0) -> None:
        self.frames, self._lower, self._upper = frames, lower[:, None], upper[:, None]
        self._warp: CubicSpline | None = None
        if not bias:
            return
        nodes = np.tile(_NODES, (len(frames), 1))
        for _ in range(3):
            tangents = self._tangents(self._lower + (self._upper - self._lower) * nodes)
            counted = running_sum(np.hypot(np.diff(nodes), bias * turn(tangents[:, :-1], tangents[:, 1:])))
            even = np.array([np.interp(_NODES * row[-1], row, own) for row, own in zip(counted, nodes)])
            # Smooth, so that a frame is as easy to fit in these shares as in its girth.
            nodes = running_sum(np.exp(gaussian_filter1d(np.log(np.diff(even) + 1e-6), _SMOOTHING, mode="nearest")))
            nodes /= nodes[:, -1:]
        self._warp = CubicSpline(_NODES, nodes, axis=1)

    @property
    def widest(self) -> float:
        return float((self._upper - self._lower).max())

    def girths(self, shares: Array) -> Array:
        return self._lower + (self._upper - self._lower) * (shares if self._warp is None else self._warp(shares))

    def points(self, shares: Array) -> Array:
        """(frames, shares, 2)."""
        return np.array([frame(row) for frame, row in zip(self.frames, self.girths(shares))])

    def normals(self, shares: Array) -> Array:
        """(frames, shares, 2), outwards."""
        return self._tangents(self.girths(shares))[..., ::-1] * [1, -1]

    def _tangents(self, girths: Array) -> Array:
        inside = np.clip(girths, self._lower + 1e-9, self._upper - 1e-9)
        return np.array([frame.tangents(row) for frame, row in zip(self.frames, inside)])

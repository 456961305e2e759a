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

# The shares of a strip at which its spacing is tabulated.
_NODES = np.linspace(0, 1, 41)
# In nodes: the width of the filter that smooths the spacing.
_SMOOTHING = 1.5
# In metres. A tangent is taken this far inside the strip, as its track may be a knuckle.
_INSET = 1e-9


class Spacing:
    """Girths on every frame at shares of one strip, from 0 on its lower track to 1 on its upper.

    `lower` and `upper` are the tracks' girths on each frame. A turn of one radian counts as `bias` times the strip's
    girth, so a bias of zero gives equal shares of girth.
    """

    def __init__(self, frames: list[FrameCurve], lower: Array, upper: Array, bias: float = 0.0) -> None:
        self.frames = frames
        self._lower, self._upper = lower[:, None], upper[:, None]
        self._warp = self._find_warp(bias) if bias else None

    @property
    def widest(self) -> float:
        """The strip's greatest girth on any frame, in metres."""
        return float((self._upper - self._lower).max())

    def girths(self, shares: Array) -> Array:
        """(frames, shares), in metres."""
        girth_shares = shares if self._warp is None else self._warp(shares)
        return self._lower + (self._upper - self._lower) * girth_shares

    def points(self, shares: Array) -> Array:
        """(frames, shares, 2)."""
        return np.array([frame(girths) for frame, girths in zip(self.frames, self.girths(shares))])

    def normals(self, shares: Array) -> Array:
        """(frames, shares, 2), outwards."""
        return self._tangents(self.girths(shares))[..., ::-1] * [1, -1]

    def _find_warp(self, bias: float) -> CubicSpline:
        """From shares of the strip to shares of its girth on each frame, which crowd together in the bends."""
        nodes = np.tile(_NODES, (len(self.frames), 1))
        for _ in range(3):
            tangents = self._tangents(self._lower + (self._upper - self._lower) * nodes)
            turns = turn(tangents[:, :-1], tangents[:, 1:])
            counted = running_sum(np.hypot(np.diff(nodes), bias * turns))
            even = np.array([np.interp(_NODES * sums[-1], sums, on_frame) for sums, on_frame in zip(counted, nodes)])
            # Smooth, so that a frame is as easy to fit in these shares as in its girth. Logarithms keep steps positive.
            log_steps = gaussian_filter1d(np.log(np.diff(even) + 1e-6), _SMOOTHING, mode="nearest")
            nodes = running_sum(np.exp(log_steps))
            nodes /= nodes[:, -1:]
        return CubicSpline(_NODES, nodes, axis=1)

    def _tangents(self, girths: Array) -> Array:
        inside = np.clip(girths, self._lower + _INSET, self._upper - _INSET)
        return np.array([frame.tangents(on_frame) for frame, on_frame in zip(self.frames, inside)])

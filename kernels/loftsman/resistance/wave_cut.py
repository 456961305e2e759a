"""Wave resistance from the energy in the waves astern.

Eggers, Sharma and Ward, "An assessment of some experimental methods for determining the wavemaking characteristics
of a ship form". The transform of a transverse cut at wave number v is a cos ux + b sin ux, where u² = g k and
k² = u² + v², and the resistance is (g / 2π) ∫ (a² + b²)(1 − g / 2k) dv over positive v.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman.resistance.meshing.panel_layout import PanelLayout
from loftsman.resistance.meshing.surface_grid import FIRST_STRIP

_NEAREST = 0.3


def wave_cut(layout: PanelLayout, heights: Array, gravity: float) -> float:
    """Each wave is fitted, beside what remains of the hull's own disturbance, to the cuts over one of its lengths.

    A longer stretch, or one farther astern, would show the grid's dispersion and damping.
    """
    stern, clear, last = layout.wake
    x = layout.blocks[-1].points[:, 0, 0]
    x = x[(x >= stern + _NEAREST * clear) & (x <= last)]
    # Up to the waves that have four columns to their length, or two across the narrowest strips.
    highest = min((np.pi / 2 / (x[1] - x[0])) ** 2 / gravity, np.pi / (FIRST_STRIP * layout.step))
    v = np.linspace(0, highest, 600) ** 2 / highest
    k = (gravity + np.sqrt(gravity**2 + 4 * v**2)) / 2
    u = np.sqrt(gravity * k)

    # The hull's own disturbance fades as exp(−v x).
    start = np.maximum(stern + clear / (1 + v * clear / 3), x[0])[:, None]
    span = np.maximum(2 * np.pi / u[:, None], 8 * np.interp(start, x[1:], np.diff(x)))
    weights = np.sqrt(np.clip(np.minimum(x - start, start + span - x) / np.gradient(x) + 1, 0, 1) * np.gradient(x))
    local = np.exp(-v[:, None] * np.maximum(x - start, 0)) * (start / x) ** 3
    shapes = np.stack([np.cos(np.outer(u, x)), np.sin(np.outer(u, x)), local], axis=-1) * weights[..., None]
    cuts = weights * _transforms(layout, heights, x, v)
    a, b, _ = (np.linalg.pinv(shapes) @ cuts[..., None])[..., 0].T
    energy = (a**2 + b**2) * (1 - gravity / (2 * k)) * (u * np.interp(start[:, 0], x[1:], np.diff(x)) < np.pi / 2)
    return float(gravity / (4 * np.pi) * (energy[1:] + energy[:-1]) @ np.diff(v))


def _transforms(layout: PanelLayout, heights: Array, x: Array, v: Array) -> Array:
    """(v, x): of the cuts across both sides. No hull reaches the wake, so its strips are straight."""
    transforms = np.zeros((len(v), len(x)))
    for block, own in zip(layout.blocks, layout.by_block(heights)):
        if block.to_end:
            y, widths = block.points[-1, :, 1], np.diff(block.nodes[-1, :, 1])
            resolved = np.clip(4 - 4 * np.outer(v, widths) / np.pi, 0, 1)
            cuts = [np.interp(x, along, strip) for along, strip in zip(block.points[..., 0].T, own.T)]
            transforms += 2 * (np.cos(np.outer(v, y)) * widths * resolved) @ cuts
    return transforms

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

# The first cut is this share of the clear distance, in `PanelLayout.wake`, behind the stern.
_NEAREST = 0.3
# The steps of the integral over v, which crowd towards zero.
_WAVE_NUMBERS = 600
# A wave is fitted over at least so many columns.
_FEWEST_COLUMNS = 8


def wave_cut(layout: PanelLayout, heights: Array, gravity: float) -> float:
    """The wave drag in flow axes, from the water's height at the layout's points.

    Each wave is fitted, beside what remains of the hull's own disturbance, to the cuts over one of its lengths.
    A longer stretch, or one farther astern, would show the grid's dispersion and damping.
    """
    stern, clear, last = layout.wake
    x = layout.blocks[-1].points[:, 0, 0]
    x = x[(x >= stern + _NEAREST * clear) & (x <= last)]
    # Up to the waves that have four columns to their length, or two across the narrowest strips.
    highest = min((np.pi / 2 / (x[1] - x[0])) ** 2 / gravity, np.pi / (FIRST_STRIP * layout.step))
    v = np.linspace(0, highest, _WAVE_NUMBERS) ** 2 / highest
    k = (gravity + np.sqrt(gravity**2 + 4 * v**2)) / 2
    u = np.sqrt(gravity * k)

    # The hull's own disturbance fades as exp(−v x).
    start = np.maximum(stern + clear / (1 + v * clear / 3), x[0])[:, None]
    column_length = np.interp(start, x[1:], np.diff(x))
    span = np.maximum(2 * np.pi / u[:, None], _FEWEST_COLUMNS * column_length)
    # Each cut weighs as much of its column as is within the span.
    within = np.clip(np.minimum(x - start, start + span - x) / np.gradient(x) + 1, 0, 1)
    weights = np.sqrt(within * np.gradient(x))

    # A weighted least squares fit for each v.
    local = np.exp(-v[:, None] * np.maximum(x - start, 0)) * (start / x) ** 3
    phases = np.outer(u, x)
    shapes = np.stack([np.cos(phases), np.sin(phases), local], axis=-1) * weights[..., None]
    cuts = weights * _transforms(layout, heights, x, v)
    a, b, _ = (np.linalg.pinv(shapes) @ cuts[..., None])[..., 0].T

    resolved = u * column_length[:, 0] < np.pi / 2
    energy = (a**2 + b**2) * (1 - gravity / (2 * k)) * resolved
    return float(gravity / (4 * np.pi) * (energy[1:] + energy[:-1]) @ np.diff(v))


def _transforms(layout: PanelLayout, heights: Array, x: Array, v: Array) -> Array:
    """(v, x): the cosine transforms of cuts across both sides. No hull reaches the wake, so its strips are straight."""
    transforms = np.zeros((len(v), len(x)))
    for block, block_heights in zip(layout.blocks, layout.by_block(heights)):
        if block.to_end:
            y, widths = block.points[-1, :, 1], np.diff(block.nodes[-1, :, 1])
            # A strip fades out of a wave's transform as its width nears half of the wave's length.
            resolved = np.clip(4 - 4 * np.outer(v, widths) / np.pi, 0, 1)
            cuts = [np.interp(x, along, strip) for along, strip in zip(block.points[..., 0].T, block_heights.T)]
            transforms += 2 * (np.cos(np.outer(v, y)) * widths * resolved) @ cuts
    return transforms

"""The damping of roll by the eddies that a bare hull sheds, strip by strip.

The method is that of Ikeda, Himeno and Tanaka, "On eddy making component of roll damping force on naked hull".
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, length

_STRIPS = 40
# A section whose draught or half beam is less than this share of the other is a sliver, and sheds nothing.
_SLIVER = 1e-6
# Ikeda's factor for a sharp corner, 1 + 4 exp(−1.65e5 (1 − σ)²), is in terms of the area coefficient, by which any
# wide barge is sharp. So it is put in terms of the bilge radius R over the draught d, through his own model B, for
# which he gives σ = 0.997 and R / d = 0.01 / 0.112.
_BLUNTING = 1.65e5 * ((1 - 0.997) * 0.112 / 0.01) ** 2


def eddy_damping(corners: Array, axis: float, density: float) -> float:
    """The moment over the squared rate of roll, for the wetted triangles that lie under the `axis`'s z."""
    aft = corners[..., 0].min()
    span = float(np.ptp(corners[..., 0]))
    stations = aft + span * (np.arange(_STRIPS) + 0.5) / _STRIPS
    sections = (_clip_under(_section_at(corners, x), axis) for x in stations)
    return density / 2 * span / _STRIPS * sum(_section_moment(lines) for lines in sections if len(lines))


def eddy_coefficient(half_beam: float, fullness: float, corner_radius: float) -> float:
    """Ikeda's C_R, for a section that rolls about its waterline. Lengths are in draughts.

    `fullness` is the area coefficient σ, and `corner_radius` is that of the turn of the bilge.
    """
    reach, speed_up = _fastest_flow(half_beam, fullness)
    gamma = speed_up * (1 + 4 * np.exp(-_BLUNTING * corner_radius**2))
    pressure = (0.87 * np.exp(-gamma) - 4 * np.exp(-0.187 * gamma) + 3) / 2
    # A full section sheds at both bilges, and a fine one at its keel.
    f1 = (1 + np.tanh(20 * (fullness - 0.7))) / 2
    angle = np.pi * fullness
    f2 = (1 - np.cos(angle)) / 2 - 1.5 * (1 - np.exp(-5 * (1 - fullness))) * np.sin(angle) ** 2
    bilge = f1 * min(2 * np.sqrt(half_beam * (1 - fullness) / (4 - np.pi)), 1, half_beam)
    levers = (1 - bilge) ** 2 + f2 * (half_beam - bilge) ** 2
    return float(max(levers, 0) * max(pressure, 0) * reach**2)


def _fastest_flow(half_beam: float, fullness: float) -> tuple[float, float]:
    """On the section's Lewis form: the greatest distance from the axis, and the flow there over the mean flow."""
    # a1 and a3 are the coefficients of Lewis's mapping.
    flatness = (half_beam - 1) / (half_beam + 1)
    c = 3 + 4 * fullness / np.pi + (1 - 4 * fullness / np.pi) * flatness**2
    a3 = (3 - c + np.sqrt(9 - 2 * c)) / c
    a1 = (1 + a3) * flatness
    scale = half_beam / (1 + a1 + a3)
    # The angles of the keel and of the bilge, in the circle that is mapped to the section.
    psi = np.array([0, np.arccos(np.clip(a1 * (1 + a3) / (4 * a3 or 1e-12), -1, 1)) / 2])
    y = (1 + a1) * np.sin(psi) - a3 * np.sin(3 * psi)
    z = (1 - a1) * np.cos(psi) + a3 * np.cos(3 * psi)
    # Ikeda's A, B and H, for the speed of the flow at those two places.
    a = -2 * a3 * np.cos(5 * psi) + a1 * (1 - a3) * np.cos(3 * psi)
    a += ((6 - 3 * a1) * a3**2 + (a1**2 - 3 * a1) * a3 + a1**2) * np.cos(psi)
    b = -2 * a3 * np.sin(5 * psi) + a1 * (1 - a3) * np.sin(3 * psi)
    b += ((6 + 3 * a1) * a3**2 + (a1**2 + 3 * a1) * a3 + a1**2) * np.sin(psi)
    h = 1 + a1**2 + 9 * a3**2 + 2 * a1 * (1 - 3 * a3) * np.cos(2 * psi) - 6 * a3 * np.cos(4 * psi)
    reaches = scale * np.hypot(y, z)
    flows = reaches + 2 * scale * np.hypot(a, b) / np.maximum(h, 1e-9)
    farthest = reaches.argmax()
    return float(reaches[farthest]), float(flows[farthest] * np.sqrt(np.pi / (half_beam * fullness)) / 2)


def _section_moment(lines: Array) -> float:
    """C_R d⁴, from the (n, 2, 2) lines of a section, with y on one side. A tunnel counts as filled."""
    keel = lines[..., 1].min()
    half_beam, top = lines.max(axis=(0, 1))
    draft = top - keel
    if min(draft, half_beam) < _SLIVER * max(draft, half_beam):
        return 0.0
    # The area is summed in level bands, each as wide as the outermost line that crosses its middle.
    levels = np.unique(lines[..., 1])
    middles = (levels[1:, None] + levels[:-1, None]) / 2
    start = lines[:, 0]
    step = lines[:, 1] - lines[:, 0]
    along = (middles - start[:, 1]) / np.where(step[:, 1] == 0, 1e-30, step[:, 1])
    crosses = (along >= 0) & (along <= 1)
    breadths = np.where(crosses, start[:, 0] + along * step[:, 0], 0).max(axis=1)
    fullness = float(np.clip(breadths @ np.diff(levels) / (half_beam * draft), 1e-3, 1))
    # An arc passes (√2 − 1) of its radius from the corner that it rounds.
    offsets = np.array([half_beam, keel]) - start
    nearest = np.clip(dot(offsets, step) / np.maximum(dot(step, step), 1e-30), 0, 1)
    radius = length(offsets - nearest[:, None] * step).min() / (np.sqrt(2) - 1)
    return float(eddy_coefficient(half_beam / draft, fullness, radius / draft) * draft**4)


def _section_at(corners: Array, x: float) -> Array:
    """(n, 2, 2): the ends of the line in which each triangle crosses a station, as |y| and z."""
    start, end = corners.reshape(-1, 3), np.roll(corners, 1, axis=1).reshape(-1, 3)
    crossing = (start[:, 0] > x) != (end[:, 0] > x)
    start, end = start[crossing], end[crossing]
    points = start + (end - start) * ((x - start[:, 0]) / (end - start)[:, 0])[:, None]
    return np.column_stack([np.abs(points[:, 1]), points[:, 2]]).reshape(-1, 2, 2)


def _clip_under(lines: Array, level: float) -> Array:
    """The parts of a section's lines that are under this z."""
    lines = lines[lines[..., 1].min(axis=1) < level]
    heights = lines[..., 1]
    other_ends = lines[:, ::-1]
    excess = np.maximum(heights - level, 0)
    share = np.divide(excess, heights - other_ends[..., 1], out=np.zeros_like(excess), where=excess > 0)
    return lines + share[..., None] * (other_ends - lines)

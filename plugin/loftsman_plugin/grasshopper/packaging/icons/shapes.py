"""What icons are made of. Coordinates are the icon's pixels, with y downward."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

Points = Sequence[tuple[float, float]]
SIZE = 24
INK, STEEL, PALE, WHITE = "#16222e", "#8fa3b5", "#dfe7ee", "#ffffff"
SEA, SKY, RED, AMBER, GREEN = "#1668c4", "#8ccbf7", "#d9342b", "#f7ae2b", "#1d9445"


@dataclass(frozen=True)
class Shape:
    """An area if it has a fill, and otherwise a line."""

    points: Points
    fill: str | None = None
    ink: str | None = INK
    width: float = 1


def box(left: float, top: float, right: float, bottom: float) -> Points:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def curve(*controls: tuple[float, float]) -> Points:
    """A Bézier curve."""
    along = np.linspace(0, 1, 25)[:, None, None]
    points = np.array(controls, dtype=float)[None]
    while points.shape[1] > 1:
        points = (1 - along) * points[:, :-1] + along * points[:, 1:]
    return [(x, y) for x, y in points[:, 0]]


def section(half_beam: float, top: float, keel: float, fullness: float = 1) -> Points:
    """Both sides of a hull's section, in the middle of the icon. A `fullness` of 0 gives a V."""
    bilge = top + fullness * (keel - top)
    side = curve((12 - half_beam, top), (12 - half_beam, bilge), (12 - fullness * half_beam, keel), (12, keel))
    return [*side, *((SIZE - x, y) for x, y in reversed(side))]


def ship(deck: float, keel: float) -> list[Shape]:
    """A ship from the side, with its bow to the right."""
    shell = [(1.5, deck), (15, deck), (16, deck - 2), (23, deck - 2), (18.5, keel), (4.5, keel), (1.5, keel - 3)]
    return [Shape(box(3.5, deck - 4, 8.5, deck), WHITE), Shape(shell, STEEL)]


def arrow(tail: tuple[float, float], tip: tuple[float, float], colour: str) -> list[Shape]:
    """A broad arrow. Its corners are worked out as complex numbers."""
    start, end = complex(*tail), complex(*tip)
    along = (end - start) / abs(end - start)
    side = [(start, 2), (end - 5.5 * along, 2), (end - 5.5 * along, 5)]
    corners = [point + 1j * along * width for point, width in side]
    corners += [end, *(point - 1j * along * width for point, width in reversed(side))]
    return [Shape([(corner.real, corner.imag) for corner in corners], colour, None)]


def plate(start: float, end: float) -> Points:
    """A part of a plate that is bent like a fan, between two shares of its length."""
    angles = np.linspace(start - 0.5, end - 0.5, 20) * 0.95
    arcs = [[(12 + radius * np.sin(a), 28 - radius * np.cos(a)) for a in angles] for radius in (24, 9.5)]
    return [*arcs[0], *reversed(arcs[1])]

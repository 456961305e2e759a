"""What a user should know of a new shape."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np

from loftsman._arrays import Array, dot, unit
from loftsman._messages import Caution, Note
from loftsman.geometry.hull import Hull

# A change under this share of the beam is not worth a message.
_NOTICED = 2e-3


def on_cutting_in(parent: Hull, shift: Callable[[Array], Array]) -> Iterator[Caution]:
    """A warning if `shift` moves any part of the shell inward, which a retrofit should not."""
    shell = parent.mesh()
    centres = shell.vertices[shell.triangles].mean(axis=1)
    inward = -dot(shift(centres), unit(shell.area_vectors()))
    if inward.max() > _NOTICED * _beam(parent):
        x, _, z = centres[inward.argmax()]
        yield Caution(
            "cuts-into-parent",
            f"It is not wholly outside the parent: it cuts {inward.max():.3g} m in, at x = {x:.4g}, z = {z:.4g} m.",
        )


def on_beam(parent: Hull, new: Hull) -> Iterator[Note]:
    """A note if the greatest beam at any height has changed."""
    if abs(_beam(new) / _beam(parent) - 1) > _NOTICED:
        yield Note(
            "overall-beam-changed",
            f"The beam over all, above the water too, goes from {_beam(parent):.4g} to {_beam(new):.4g} m.",
        )


def _beam(hull: Hull) -> float:
    return float(np.ptp(hull.solid().vertices[:, 1]))

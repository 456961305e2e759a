"""The frames that the spacing puts between those of a drawing or a table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._messages import Caution, Note
from loftsman.formats.frame_numbers import numbers_of
from loftsman.formats.options import HullOptions
from loftsman.geometry.fairing.half_sections import MOST_SECTIONS
from loftsman.geometry.hull import Frame, Hull

# In metres. A frame that is this near to a drawn one is that one.
_DRAWN = 0.005


def with_undrawn_frames(hull: Hull, options: HullOptions) -> Hull:
    """They are numbered between the drawn frames, or from frame 0 at x = 0 if those have no numbers."""
    if options.frame_spacing is None or hull._model is not None:
        return hull
    drawn = np.array([frame.x for frame in hull.frames])
    numbers = numbers_of([frame.name for frame in hull.frames])
    known = sorted((found[0], x) for found, x in zip(numbers, drawn.tolist()) if len(found) == 1)
    spacings = options.frame_spacing.values() if isinstance(options.frame_spacing, dict) else [options.frame_spacing]
    if np.ptp(drawn) / min(spacings) > MOST_SECTIONS:
        return replace(
            hull,
            warnings=(
                *hull.warnings,
                Caution(
                    "undrawn-frames-unmarked",
                    f"Only the drawn frames are marked, as the spacing would give over {MOST_SECTIONS}.",
                ),
            ),
        )
    first, origin = known[0] if known else (0.0, 0.0)
    reach = np.ceil(np.abs(drawn - origin).max() / min(spacings))
    wanted = np.arange(np.floor(first - reach), first + reach + 1)
    x = origin + options.forward * (options.frame_x(wanted) - options.frame_x(np.array([first])))
    if len(known) > 1:
        # The drawn frames may not be where the spacing would put them.
        at, places = np.array(known).T
        x = np.interp(options.frame_x(wanted), options.frame_x(at), places, np.nan, np.nan)
    fresh = (x > drawn[0]) & (x < drawn[-1]) & (np.abs(x[:, None] - drawn).min(axis=1) > _DRAWN)
    frames = tuple(
        Frame(f"{number + 0:g}", round(at, 9), 0.0) for number, at in zip(wanted[fresh].tolist(), x[fresh].tolist())
    )
    if not frames:
        return hull
    note = Note("undrawn-frames-marked", f"Frames that were not drawn, and are marked by the spacing: {len(frames)}.")
    return replace(hull, notes=(*hull.notes, note), _undrawn=frames)

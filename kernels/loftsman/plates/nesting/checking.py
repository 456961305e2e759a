"""Checks on the true outlines, which share nothing with the rows that the search uses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from loftsman.errors import InputError, LoftsmanError
from loftsman.plates.arcs import area, sample_contour
from loftsman.plates.nesting.results import Sheet
from loftsman.plates.nesting.settings import NestingSettings
from loftsman.plates.part import Part
from loftsman.plates.settings import THICKEST

# In metres: how far the chords that are measured may be from a true arc. Each check allows for it.
_SAG = 2e-6


def check_parts(parts: Sequence[Part]) -> None:
    """Refuse parts that share an id, or whose thickness or contours cannot be right."""
    for name, count in Counter(part.id for part in parts).items():
        if count > 1:
            raise InputError(f"{count} parts are called {name}", "Give each an id of its own")
    for part in parts:
        if not 0 <= part.thickness <= THICKEST:
            raise InputError(f"it is {part.thickness} thick", f"Give it in metres, up to {THICKEST:g}", part.id)
        for contour in (part.outline, *part.holes):
            if contour.ndim != 2 or contour.shape[1] != 3 or len(contour) < 2 or not np.isfinite(contour).all():
                raise InputError("a contour is not rows of x, y and bulge", "Give two or more finite rows", part.id)
        if area(part.outline) <= 0:
            raise InputError("its outline is clockwise or has no area", "Give it anticlockwise", part.id)
        if not shapely.polygons(sample_contour(part.outline, 10 * _SAG)).is_valid:
            raise InputError("its outline crosses itself", "Give one simple closed contour", part.id)


def check_sheet(sheet: Sheet, settings: NestingSettings) -> None:
    """Check a sheet's gaps and margins. A failure is a fault of the search, and no such nest may reach a machine."""
    shapes = np.array([shapely.polygons(sample_contour(part.outline, _SAG)) for part in sheet.parts])
    bounds = shapely.bounds(shapes)
    wrong = np.minimum(bounds[:, :2], sheet.size - bounds[:, 2:]).min(axis=1) < settings.margin - _SAG
    least = settings.gap - 2 * _SAG
    if least <= 0:
        # Parts may then touch, but not overlap.
        shapes, least = shapely.buffer(shapes, -3 * _SAG), _SAG
    first, second = shapely.STRtree(shapes).query(shapes, "dwithin", least)
    wrong[first[first != second]] = True
    if wrong.any():
        names = ", ".join(part.id for part, bad in zip(sheet.parts, wrong) if bad)
        raise LoftsmanError(f"the nest left too little room round {names}", "Please report this", sheet.name)

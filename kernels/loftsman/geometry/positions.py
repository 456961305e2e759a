"""Where the ship's axes are not its file's, so that a position copied from the file would be misread."""

from __future__ import annotations

from collections.abc import Iterator

from loftsman._messages import Caution
from loftsman.geometry.placement import Placement


def axes_cautions(placement: Placement, half_breadths: bool = False) -> Iterator[Caution]:
    """The warnings for any calculation in which the user gives positions on a hull that has this placement.

    `half_breadths` says that each y is a distance from the centreline, which cannot be mistaken for the file's y.
    """
    if placement.centreline and not half_breadths:
        yield Caution(
            "positions-from-centreline",
            f"Each y that you gave is taken from her centreline, which is at {placement.centreline:.4g} m in the hull's"
            " file. If you gave the file's own y, these results are wrong: on the centreline, give y = 0.",
        )
    if placement.turned:
        yield Caution(
            "positions-on-turned-hull",
            "The hull was turned to put her bow at +x, so each x that you gave is taken as forward and each y as to"
            " port. If you gave the file's own, these results are wrong: check their signs.",
        )
    if not placement.keeps_axes:
        yield Caution(
            "positions-in-ship-axes",
            "Each place that you gave is taken as forward, to port and up, which are not the file's x, y and z."
            " If you gave the file's own, these results are wrong.",
        )

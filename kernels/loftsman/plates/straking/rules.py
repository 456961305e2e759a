"""The sizes and clearances that a layout keeps to, for one hull and one job."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.plates.settings import StrakingSettings

# Line heating and rolling give this much strain economically, and a press this much.
HEATED_STRAIN, PRESSED_STRAIN = 0.01, 0.03
# The least plate is 300 mm or ten thicknesses wide. On a boat it is a thirtieth of the length.
_LEAST_WIDTH, _LEAST_THICKNESSES, _LEAST_SHARE_OF_LENGTH = 0.3, 10, 1 / 30
# Keel, bilge and sheer strakes are at least 800 + 5 L mm wide, but need not be over 1,800 mm (BKI, second-hand).
_RULE_WIDTH, _RULE_WIDTH_A_METRE, _WIDEST_RULE = 0.8, 0.005, 1.8
# That rule is for ships. A boat's strakes are held to no more than this share of its length.
_RULE_SHARE_OF_LENGTH = 1 / 25
# A seam keeps this far from the fillet weld of a deck or a longitudinal: 50 mm and four thicknesses.
_WELD_CLEARANCE, _CLEARANCE_THICKNESSES = 0.05, 4
# A knuckle may be pressed to an inner radius of 4.5 thicknesses (IACS Common Structural Rules).
_PRESSED_RADIUS = 4.5
# Of the stock's width: a strake that shares a sheet with its twin. It is a little under a half, for the plates' bow.
_HALF_SHEET = 0.485
# A piece that cannot be made is a casting if its area is under that of a square so many least widths across.
# A larger one is a failure, for the user to look at.
_LARGEST_CASTING = 5.0
# A rule width is held to this share of the stock's width, so that such a strake can still be cut.
_RULE_SHARE_OF_STOCK = 0.9
# The share of the stock's width that is left after a strake's strain, and the thicknesses that a quarter turn adds.
_WIDTH_AFTER_STRAIN, _THICKNESSES_ROUND_BILGE = 0.998, 0.8
# In metres. A plate that is over the stock's size by no more than this still fits.
_FIT_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Rules:
    """Sizes that follow from the settings and the hull. Lengths are in metres, and strains are ratios.

    Attributes:
        size: The hull's length.
        area: That of one side of its shell, in square metres.
        frames: The x of each frame and bulkhead, ascending.
    """

    layout: StrakingSettings
    size: float
    area: float
    frames: Array

    @property
    def longest(self) -> float:
        """The stock's length."""
        return self.layout.stock[0]

    @property
    def widest(self) -> float:
        """The stock's width."""
        return self.layout.stock[1]

    @property
    def usable_width(self) -> float:
        """The greatest moulded girth of a strake.

        A plate is wider than that by its strain, and by half its thickness for each radian through which it turns.
        """
        return _WIDTH_AFTER_STRAIN * self.widest - _THICKNESSES_ROUND_BILGE * self.layout.thickness

    @property
    def suits_the_stock(self) -> bool:
        """Whether plates are made as large as the stock allows, rather than equal."""
        return self.layout.straking != "even"

    @property
    def half_sheet(self) -> float:
        """The widest strake that shares a sheet with its twin. Even straking looks for no such strakes."""
        return _HALF_SHEET * (self.widest - self.layout.gap) if self.suits_the_stock else 0.0

    @property
    def least_width(self) -> float:
        """The width of the narrowest plate that is worth making."""
        usual = max(_LEAST_WIDTH, _LEAST_THICKNESSES * self.layout.thickness)
        return min(usual, _LEAST_SHARE_OF_LENGTH * self.size, self.widest / 4)

    @property
    def rule_width(self) -> float:
        """The least width of the keel, bilge and sheer strakes, as far as the stock allows."""
        by_rule = min(_RULE_WIDTH + _RULE_WIDTH_A_METRE * self.size, _WIDEST_RULE)
        return max(
            min(by_rule, _RULE_SHARE_OF_LENGTH * self.size, _RULE_SHARE_OF_STOCK * self.widest), self.least_width
        )

    @property
    def weld_clearance(self) -> float:
        """How far a seam keeps from a deck or a longitudinal, along the shell."""
        return min(_WELD_CLEARANCE + _CLEARANCE_THICKNESSES * self.layout.thickness, self.least_width / 2)

    @property
    def strain_limit(self) -> float:
        """A plate that needs more strain than this is divided, if that helps."""
        return self.layout.strain_limit or HEATED_STRAIN

    @property
    def pressed_limit(self) -> float:
        """The most strain with which a plate can be made at all, in a press."""
        return max(self.strain_limit, PRESSED_STRAIN)

    @property
    def bar_width(self) -> float:
        """A strip between two knuckles that is narrower than this is a bar."""
        return self.least_width / 6

    @property
    def dust_width(self) -> float:
        """A strip between two welds that is narrower than this is only their scatter."""
        return self.least_width / 75

    @property
    def fold_thickness(self) -> float:
        """The thickness for which the keel's fold is rounded. Plating of no thickness is taken as thin sheet."""
        return self.layout.thickness or self.least_width / 100

    @property
    def fold_radius(self) -> float:
        """The least radius to which the keel's fold is pressed."""
        return _PRESSED_RADIUS * self.fold_thickness

    @property
    def overshoot(self) -> float:
        """How far a weld is carried past its ends, to meet what it was meant to meet."""
        return self.least_width / 8

    @property
    def largest_casting(self) -> float:
        """The area of the largest piece that may be set aside as a casting, in square metres."""
        return (_LARGEST_CASTING * self.least_width) ** 2

    def fits(self, size: Array) -> bool:
        """Whether a flat length and width, the greater first, can be cut from the stock."""
        return bool((size <= np.add(self.layout.stock, _FIT_TOLERANCE)).all())

"""To be described."""

from loftsman.hydrostatics.upright import float_upright as float_upright

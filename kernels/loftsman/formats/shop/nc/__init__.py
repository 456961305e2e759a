"""Programs for cutting machines."""

from loftsman.formats.shop.nc.essi_writing import essi
from loftsman.formats.shop.nc.gcode_writing import gcode

__all__ = ["essi", "gcode"]

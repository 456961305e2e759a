"""Laying parts on sheets of stock by their true shapes."""

from loftsman.plates.nesting.nesting import nest
from loftsman.plates.nesting.results import Nest, PlacedPart, Sheet
from loftsman.plates.nesting.settings import NestingSettings, Rolling

__all__ = ["Nest", "NestingSettings", "PlacedPart", "Rolling", "Sheet", "nest"]

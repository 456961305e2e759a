"""Ship hulls, from a body plan to developed shell plates. The names here are the whole public API."""

from loftsman.errors import Cancelled, InputError, LoftsmanError
from loftsman.formats.reading import read_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.section import Section
from loftsman.plates.development import develop
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate
from loftsman.plates.straking import strake

__version__ = "0.1.0"

__all__ = [
    "Cancelled",
    "FlatPlate",
    "Hull",
    "InputError",
    "LoftsmanError",
    "Plate",
    "Section",
    "develop",
    "read_hull",
    "strake",
]

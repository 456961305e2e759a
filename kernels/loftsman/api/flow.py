"""To be described."""

from loftsman.bulb.optimising import optimise_bulb as optimise_bulb
from loftsman.resistance.towing import tow as tow

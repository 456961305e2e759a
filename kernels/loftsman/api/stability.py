"""To be described."""

from loftsman.stability.levers import cross_curves as cross_curves
from loftsman.stability.levers import righting_levers as righting_levers

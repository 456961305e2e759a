"""To be described."""

from loftsman.plates.straking.planner import strake as strake

"""A bulb's figures as plain data."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.immersion import Immersion
from loftsman.resistance.results import Resistance
from loftsman_plugin.pipeline.records import Record, plain, significant
from loftsman_plugin.pipeline.resistance.running import speed_row

# The figures that both hulls share, and those that are weighted over the speeds.
_COMMON = ("waterline", "length", "density", "viscosity", "form_factor", "correlation")
_WEIGHTED = ("total_resistance", "cw", "effective_power")


def bulb_fields(parent: Hull, bulb: Bulb, settings: BulbSettings) -> Record:
    """The command's JSON, less its heading, notes and warnings."""
    return {
        "improved": bool(bulb.improved),
        "gain": significant(bulb.gain),
        "uncertainty": significant(bulb.uncertainty),
        "meshes": [{"panels": round(panels), "gain": significant(gain)} for panels, gain in bulb.meshes.tolist()],
        "weights": plain(bulb.weights),
        **settings.model_dump(include={"region", "mode", "top", "max_beam_increase", "max_displacement_increase"}),
        "bounds": plain(bulb.bounds),
        "variables": bulb.variables,
        **{name: significant(getattr(bulb.parent[0], name)) for name in _COMMON},
        "parent": _figures(parent, bulb.parent, bulb.weights, bulb.beams[0]),
        "optimised": _figures(bulb.hull, bulb.optimised, bulb.weights, bulb.beams[1]),
        "output_notes": [],
    }


def _figures(hull: Hull, runs: Sequence[Resistance], weights: Sequence[float], beam: float) -> Record:
    """One hull's part of the JSON."""
    return {
        **{name: significant(float(np.dot(weights, [getattr(run, name) for run in runs]))) for name in _WEIGHTED},
        "volume": significant(float(Immersion.of(hull.solid(), runs[0].waterline).volumes()[2])),
        "beam": significant(beam),
        "wetted_area": significant(runs[0].wetted_area),
        "speeds": [speed_row(run) for run in runs],
    }

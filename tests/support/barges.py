"""A box barge, whose levers have closed forms, and stability cases for it."""

import json

import numpy as np
import shapely
from scipy.optimize import brentq

from models import box_mesh, save_obj

LENGTH, BEAM, DEPTH, DRAFT = 60.0, 10.0, 10.0, 5.0
TONNES = 1.025 * LENGTH * BEAM * DRAFT
BM = BEAM**2 / (12 * DRAFT)
KM = DRAFT / 2 + BM


def barge_file(folder, depth=DEPTH, **options):
    return save_obj(folder / "barge.obj", box_mesh((0, -BEAM / 2, 0), (LENGTH, BEAM / 2, depth), **options))


def wall_sided(degrees, kg, bm=BM, km=KM):
    """Scribanti's formula, which holds for this barge up to 45°."""
    heel = np.radians(degrees)
    return np.sin(heel) * (km - kg + bm * np.tan(heel) ** 2 / 2)


def level_centre(section, area, degrees):
    """How far to port the centre of a section's lowest `area` is, by shapely's clipping."""
    turned = shapely.affinity.rotate(section, degrees, (0, 0))
    _, low, _, high = turned.bounds

    def under(level):
        return turned & shapely.box(-1e3, -1e3, 1e3, level)

    return under(brentq(lambda level: under(level).area - area, low, high, xtol=1e-10)).centroid.x


def prism_lever(section, area, y, z, degrees):
    return y * np.cos(np.radians(degrees)) - z * np.sin(np.radians(degrees)) - level_centre(section, area, degrees)


def toml(value):
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{json.dumps(key)} = {toml(part)}" for key, part in value.items() if part is not None)
            + "}"
        )
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(toml, value)) + "]"
    return repr(float(value)) if isinstance(value, float) else json.dumps(value)


def vent_at(degrees, both_sides=True):
    """On the starboard side, where the water of the barge at its own draught reaches at this heel."""
    position = [LENGTH / 2, -BEAM / 2, DRAFT + BEAM / 2 * np.tan(np.radians(degrees))]
    return {"name": "Vent", "position": position, "both_sides": both_sides}


def case_file(folder, kg=3.5, y=0.0, tonnes=TONNES, depth=DEPTH, **settings):
    """A setting of None is left out."""
    weights = [{"name": "Ship", "mass": tonnes, "centre": [LENGTH / 2, y, kg]}]
    table = {"hull": barge_file(folder, depth).name, "weights": weights, "openings": [vent_at(40)], **settings}
    path = folder / "case.toml"
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in table.items() if value is not None))
    return path


def lifting_file(folder, load=20.0, kg=3.5, balanced=0.0, crane=None, condition=None, **settings):
    """`load` hangs 10 m to port. With it she has her own displacement and `kg`, and `balanced` of its moment is met."""
    tonnes = TONNES - load
    lift = {"load": load, "outreach": 10, "slew": 90, "tip_height": 15}
    return case_file(
        folder,
        kg=(TONNES * kg - 15 * load) / tonnes,
        y=-balanced * 10 * load / tonnes,
        tonnes=tonnes,
        cranes=[{"name": "Crane", "pivot": [LENGTH / 2, 0, 10], "boom_mass": 0, "max_heel": 12, **(crane or {})}],
        conditions=[{"name": "Lift", "lifts": [lift], "wave_height": 1, "wind_pressure": 100, **(condition or {})}],
        **settings,
    )

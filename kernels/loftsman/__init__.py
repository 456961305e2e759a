"""Ship hulls, from a drawing or a model to plates, with its checks. These names are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Each is imported when it is first used, so that a command waits only for its own discipline.
_HOMES = {
    "bulb.optimising": ["optimise_bulb"],
    "bulb.results": ["Bulb"],
    "economics.costing": ["Cost", "retrofit_cost"],
    "errors": ["Cancelled", "InputError", "LoftsmanError"],
    "formats.reading": ["read_hull"],
    "formats.structure_case": ["read_structure"],
    "formats.transport.libraries": ["read_barge"],
    "formats.writing": ["write_hull"],
    "geometry.hull": ["Hull"],
    "geometry.section": ["Section"],
    "hydrostatics.particulars": ["Hydrostatics"],
    "hydrostatics.upright": ["float_upright"],
    "plates.development": ["develop"],
    "plates.flat_plate": ["FlatPlate"],
    "plates.forming.plan": ["FormingPlan", "plan_forming"],
    "plates.nesting": ["Nest", "nest"],
    "plates.part": ["Part"],
    "plates.plate": ["Plate"],
    "plates.straking.planner": ["strake"],
    "plates.yard.parts": ["prepare"],
    "resistance.results": ["Resistance"],
    "resistance.towing": ["tow"],
    "stability.kn": ["CrossCurves"],
    "stability.levers": ["RightingLevers", "cross_curves", "righting_levers"],
    "structure.assessing": ["check_strength"],
    "structure.girder": ["HullGirder", "hull_girder"],
    "structure.results": ["Strength"],
    "transport.motions.results": ["Motions"],
    "transport.motions.solving": ["solve_motions"],
}

if TYPE_CHECKING:
    from loftsman.bulb.optimising import optimise_bulb
    from loftsman.bulb.results import Bulb
    from loftsman.economics.costing import Cost, retrofit_cost
    from loftsman.errors import Cancelled, InputError, LoftsmanError
    from loftsman.formats.reading import read_hull
    from loftsman.formats.structure_case import read_structure
    from loftsman.formats.transport.libraries import read_barge
    from loftsman.formats.writing import write_hull
    from loftsman.geometry.hull import Hull
    from loftsman.geometry.section import Section
    from loftsman.hydrostatics.particulars import Hydrostatics
    from loftsman.hydrostatics.upright import float_upright
    from loftsman.plates.development import develop
    from loftsman.plates.flat_plate import FlatPlate
    from loftsman.plates.forming.plan import FormingPlan, plan_forming
    from loftsman.plates.nesting import Nest, nest
    from loftsman.plates.part import Part
    from loftsman.plates.plate import Plate
    from loftsman.plates.straking.planner import strake
    from loftsman.plates.yard.parts import prepare
    from loftsman.resistance.results import Resistance
    from loftsman.resistance.towing import tow
    from loftsman.stability.kn import CrossCurves
    from loftsman.stability.levers import RightingLevers, cross_curves, righting_levers
    from loftsman.structure.assessing import check_strength
    from loftsman.structure.girder import HullGirder, hull_girder
    from loftsman.structure.results import Strength
    from loftsman.transport.motions.results import Motions
    from loftsman.transport.motions.solving import solve_motions
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"loftsman.{home}"), name)
        raise AttributeError(f"module 'loftsman' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

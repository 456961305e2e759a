"""Ship hulls, from a drawing or a model to plates, with their checks. The names below are the whole public API.

The layers, each of which imports only those after it:

1. `api`: the public functions.
2. `cases`: job and case files.
3. `formats`: the readers and writers of all other files.
4. The disciplines: `transport`; `plates`, `bulb`, `structure` and `economics`; `resistance` and `stability`; and
   `hydrostatics`. They take geometry and settings, and return results.
5. `geometry`: the hull.

Any layer may use the modules beside this one. `errors` is the family of errors, `_messages` the notes and warnings, and
`_verdict` the verdict on a case. `_settings` and `_fields` check what users give, and `_stored` saves results through
COMPAS. `_arrays`, `_blas`, `_compiled`, `_memory` and `_progress` serve the numerical work.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Each is imported when it is first used, so that a command waits only for its own discipline.
_HOMES = {
    "_messages": ["Message"],
    "_verdict": ["Verdict"],
    "api.cost": ["retrofit_cost"],
    "api.floating": ["float_upright"],
    "api.flow": ["optimise_bulb", "tow"],
    "api.hulls": ["read_hull", "write_hull"],
    "api.development": ["develop"],
    "api.plates": ["nest", "plan_forming", "prepare"],
    "api.plates_job": ["ShellPlates", "make_plates"],
    "api.stability": ["StabilityCheck", "check_stability", "cross_curves", "righting_levers"],
    "api.straking": ["strake"],
    "api.structure": ["check_strength", "hull_girder", "read_structure"],
    "api.transport": ["TransportCheck", "check_transport", "read_barge", "solve_motions"],
    "bulb.results": ["Bulb"],
    "economics.costing": ["Cost"],
    "errors": ["Cancelled", "InputError", "LoftsmanError"],
    "geometry.hull": ["Hull"],
    "geometry.section": ["Section"],
    "hydrostatics.particulars": ["Hydrostatics"],
    "plates.flat_plate": ["FlatPlate"],
    "plates.forming.plan": ["FormingPlan"],
    "plates.nesting": ["Nest"],
    "plates.part": ["Part"],
    "plates.plate": ["Plate"],
    "resistance.results": ["Resistance"],
    "stability.kn": ["CrossCurves"],
    "stability.levers": ["RightingLevers"],
    "structure.girder": ["HullGirder"],
    "structure.results": ["Strength"],
    "transport.motions.results": ["Motions"],
}

if TYPE_CHECKING:
    from loftsman._messages import Message
    from loftsman._verdict import Verdict
    from loftsman.api.cost import retrofit_cost
    from loftsman.api.development import develop
    from loftsman.api.floating import float_upright
    from loftsman.api.flow import optimise_bulb, tow
    from loftsman.api.hulls import read_hull, write_hull
    from loftsman.api.plates import nest, plan_forming, prepare
    from loftsman.api.plates_job import ShellPlates, make_plates
    from loftsman.api.stability import StabilityCheck, check_stability, cross_curves, righting_levers
    from loftsman.api.straking import strake
    from loftsman.api.structure import check_strength, hull_girder, read_structure
    from loftsman.api.transport import TransportCheck, check_transport, read_barge, solve_motions
    from loftsman.bulb.results import Bulb
    from loftsman.economics.costing import Cost
    from loftsman.errors import Cancelled, InputError, LoftsmanError
    from loftsman.geometry.hull import Hull
    from loftsman.geometry.section import Section
    from loftsman.hydrostatics.particulars import Hydrostatics
    from loftsman.plates.flat_plate import FlatPlate
    from loftsman.plates.forming.plan import FormingPlan
    from loftsman.plates.nesting import Nest
    from loftsman.plates.part import Part
    from loftsman.plates.plate import Plate
    from loftsman.resistance.results import Resistance
    from loftsman.stability.kn import CrossCurves
    from loftsman.stability.levers import RightingLevers
    from loftsman.structure.girder import HullGirder
    from loftsman.structure.results import Strength
    from loftsman.transport.motions.results import Motions
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"loftsman.{home}"), name)
        raise AttributeError(f"module 'loftsman' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

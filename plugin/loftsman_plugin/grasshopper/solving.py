"""Calling a component's logic, and turning what goes wrong into balloons."""

from __future__ import annotations

import re
from inspect import signature
from typing import Any, Callable

import loftsman
from loftsman.errors import InputError, LoftsmanError, failing_clearly
from loftsman_plugin.grasshopper.components import flow, hulls, plates, sheets, stability, structure, transport, yard
from loftsman_plugin.grasshopper.host import Host, Outputs

COMPONENTS: dict[str, Callable[..., Outputs]] = {
    "Hull": hulls.hull_from_geometry,
    "ReadHull": hulls.read_hull,
    "Sections": hulls.sections,
    "Hydrostatics": hulls.hydrostatics,
    "WriteHull": hulls.write_hull,
    "Strakes": plates.strakes,
    "DevelopPlate": plates.develop_plate,
    "StrainMap": sheets.strain_map,
    "LayOut": sheets.lay_out,
    "ExportDxf": sheets.export_dxf,
    "Resistance": flow.resistance,
    "WavePattern": flow.wave_pattern,
    "OptimiseBulb": flow.optimise_bulb,
    **yard.COMPONENTS,
    **stability.COMPONENTS,
    **structure.COMPONENTS,
    **transport.COMPONENTS,
}


def run_component(ghenv: Any, name: str, version: str, inputs: dict[str, Any]) -> Outputs:
    """A component's outputs, or none if it fails. `version` is that of the Loftsman that built its script."""
    host = Host(ghenv)
    if _numbers(version) < _numbers(loftsman.__version__):
        host.warn(
            f"This component is from Loftsman {version}, and the library is {loftsman.__version__}."
            " It still works. For any new inputs, replace it with one from the toolbar."
        )
    try:
        with failing_clearly(""):
            function = COMPONENTS.get(name)
            if function is None or set(inputs) - set(signature(function).parameters):
                raise InputError(f"this component is from Loftsman {version}, which is newer", "Upgrade the library")
            return function(host, **inputs)
    except LoftsmanError as error:
        host.fail(str(error))
        return {}
    finally:
        host.finish()


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]

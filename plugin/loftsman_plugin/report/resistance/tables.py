"""A resistance result's tables and headings, for the terminal and the report alike."""

from __future__ import annotations

from typing import Any

from loftsman_plugin.report.quantities import Quantity

_Record = dict[str, Any]
_Table = tuple[dict[str, Quantity], list[_Record]]

_THOUSANDTHS = "1e-3"
_CURVE = {
    "froude": Quantity("Froude number", "", "Fn"),
    "knots": Quantity("Speed", "kn"),
    "speed": Quantity("Speed", "m/s"),
    "cw": Quantity("Cw", _THOUSANDTHS),
    "cw_wave_cut": Quantity("Cw by the wave cut", _THOUSANDTHS, "Cut"),
    "cw_michell": Quantity("Cw by Michell", _THOUSANDTHS, "Michell"),
    "cf": Quantity("Cf", _THOUSANDTHS),
    "ct": Quantity("Ct", _THOUSANDTHS),
    "wave_resistance": Quantity("Wave resistance", "N", "Rw"),
    "viscous_resistance": Quantity("Viscous resistance", "N", "Rv"),
    "total_resistance": Quantity("Total resistance", "N", "Rt"),
    "effective_power": Quantity("Effective power", "W", "Pe"),
    "sinkage": Quantity("Sinkage, down", "mm", "Sinkage"),
    "trim": Quantity("Trim, bow up", "deg", "Trim"),
    "panels": Quantity("Panels"),
}
# The columns that a brief table leaves out.
_DETAILS = ("speed", "wave_resistance", "viscous_resistance", "panels")
# From this resistance in newtons, forces are shown in kN and power in kW.
_LARGE_FORCE = 2e3
# From the JSON's units to those shown.
_SCALES = {_THOUSANDTHS: 1e3, "mm": 1e3, "kN": 1e-3, "kW": 1e-3}


def conditions(result: _Record) -> list[str]:
    """Sentences on the method, the hull and the water."""
    how = "Michell's integral"
    if result["method"] == "dawson":
        attitude = "free to sink and trim" if result["free"] else "fixed"
        how = f"Dawson's method with {result['panels']:,} panels, {attitude}"
    apart = f", with centrelines {result['spacing']:g} m apart" if result["spacing"] else ""
    return [
        f"By {how}{apart}.",
        "Waterline z = {waterline:g} m, length {length:.5g} m, wetted area {wetted_area:.6g} m²,"
        " volume {volume:.6g} m³.".format(**result),
        allowances(result),
    ]


def allowances(result: _Record) -> str:
    """A sentence on the water, the form factor and the correlation allowance."""
    return (
        "Density {density:g} kg/m³, viscosity {viscosity:g} m²/s, 1 + k = {form_factor:g},"
        " correlation allowance {correlation:g}.".format(**result)
    )


def curve_table(result: _Record, brief: bool = False) -> _Table:
    """The columns that this run has figures for, in units that suit a model or a ship."""
    left_out = list(_DETAILS) if brief else []
    if not result["free"]:
        left_out += ["sinkage", "trim"]
    if result["method"] == "michell":
        left_out += ["cw_wave_cut", "cw_michell", "panels"]
    large = max(abs(speed["total_resistance"] or 0) for speed in result["speeds"]) >= _LARGE_FORCE
    columns = {
        key: quantity._replace(unit=f"k{quantity.unit}") if large and quantity.unit in ("N", "W") else quantity
        for key, quantity in _CURVE.items()
        if key not in left_out
    }
    return columns, [_in_units(columns, speed) for speed in result["speeds"]]


def convergence_table(result: _Record) -> _Table:
    """Each speed's meshes from the coarsest, and what the last doubling changes."""
    columns = {"froude": _CURVE["froude"]}
    for mesh in range(len(result["speeds"][0]["convergence"])):
        columns |= {f"panels {mesh}": _CURVE["panels"], f"cw {mesh}": _CURVE["cw"]}
    columns["change"] = Quantity("Last change", "%")
    rows = []
    for speed in result["speeds"]:
        meshes = speed["convergence"]
        row = {f"{key} {number}": value for number, mesh in enumerate(meshes) for key, value in mesh.items()}
        coarse, fine = meshes[-2]["cw"], meshes[-1]["cw"]
        change = 100 * (fine - coarse) / abs(fine) if fine and coarse else None
        rows.append(_in_units(columns, {**row, "froude": speed["froude"], "change": change}))
    return columns, rows


def _in_units(columns: dict[str, Quantity], row: _Record) -> _Record:
    return {
        key: None if row[key] is None else row[key] * _SCALES.get(quantity.unit, 1) for key, quantity in columns.items()
    }

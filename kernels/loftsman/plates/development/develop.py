"""Developing a plate by any of the three methods."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from loftsman._arrays import Array, distances_along, dot
from loftsman._blas import one_thread
from loftsman._messages import Caution
from loftsman.errors import LoftsmanError
from loftsman.plates.curvature import classify
from loftsman.plates.development import geodesic as geodesic_method
from loftsman.plates.development import optimal, plastic
from loftsman.plates.development.flat_map import FlatMap
from loftsman.plates.development.geodesic import Geodesic
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import EDGES, Plate, boundary, grid_mesh, is_transverse
from loftsman.plates.settings import DevelopmentSettings, Method
from loftsman.plates.stock import place_on_stock

# Line heating and rolling seldom give more; such a plate is pressed hot, or split.
HEAVY_STRAIN = 0.02
# The code of the warning that a plate needs more. Straking drops that warning from a plate that is to be pressed.
HEAVY_STRAIN_CODE = "heavy-strain"
# A flat plate has the wrong size if this strain, 3 mm in 10 m, is in every direction over this share of its area.
_UNIFORM_STRAIN, _NEARLY_ALL = 3e-4, 0.98
# No flat plate that can be formed differs from the formed one by this share, in its area or in an edge's length.
_GROSS_ERROR = 0.05
# In metres. Of two rows that are equally near the middle, this chooses the forward one.
_FORWARD_BIAS = 1e-6
# The geodesic starts from a frame only if that is nearer to the middle than the plate's length over this.
_NEAR_MIDDLE = 6
# For each face that the moulded surface may be, how many thicknesses outside it the neutral surface lies.
NEUTRAL_AXIS = {"inside": 0.5, "middle": 0.0, "outside": -0.5}
_SPLIT_IT = "Split it with a seam or a butt"


def develop_plate(plate: Plate, settings: DevelopmentSettings) -> FlatPlate:
    """Lay a plate flat. Twins come out as exact mirror images, as both are developed to port."""
    if plate.side == "starboard":
        return _develop_port(plate.mirrored(), settings).mirrored()
    return _develop_port(plate, settings)


def _develop_port(plate: Plate, settings: DevelopmentSettings) -> FlatPlate:
    """Develop any plate but a starboard one."""
    place = f"plate {plate.name}"
    formed = plate.points + NEUTRAL_AXIS[settings.moulded] * settings.thickness * plate.normals
    # A row that runs backwards on the neutral surface has been moved past its centre of curvature.
    if (dot(np.diff(formed, axis=1), np.diff(plate.points, axis=1)) < 0).any():
        raise LoftsmanError("it bends tighter than half its thickness", "Make that bend a knuckle", place)
    numbers, mesh = grid_mesh(formed)
    shape = classify(plate.points, plate.normals)
    try:
        with one_thread, np.errstate(divide="raise", invalid="raise", over="raise"):
            flat_map = FlatMap(mesh.vertices, mesh.triangles)
            geodesic = geodesic_method.trace(formed, _middle_row(plate))
            flat, converged = _lay_flat(plate, shape, formed, numbers, flat_map, geodesic, settings)
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise LoftsmanError(f"it cannot be laid flat ({error})", _SPLIT_IT, place) from error

    least, greatest = flat_map.stretches(flat)
    outline = boundary(flat[numbers])
    if least.min() <= 0 or not shapely.linearrings(outline.real, outline.imag).is_simple:
        other = "" if settings.method == "optimal" else ", or use the optimal method"
        raise LoftsmanError("it folds over itself when laid flat", _SPLIT_IT + other, place)
    _check_size(flat_map, least, greatest, formed, flat[numbers], place)
    strains = np.column_stack([1 / greatest - 1, 1 / least - 1])

    forward = flat[numbers[-1]].mean() - flat[numbers[0]].mean()
    on_stock = place_on_stock(flat, outline, forward)[numbers]
    grid = np.stack([on_stock.real, on_stock.imag], axis=-1)
    return FlatPlate(
        plate=plate,
        method=settings.method,
        forming=settings.forming,
        thickness=settings.thickness,
        shape=shape,
        formed=formed,
        flat=grid,
        strains=strains,
        geodesic_formed=geodesic.on(formed),
        geodesic_flat=geodesic.on(grid),
        geodesic_inside=geodesic.inside,
        warnings=(*plate.warnings, *_warnings(plate, settings.method, converged, strains, geodesic)),
    )


def _lay_flat(
    plate: Plate,
    shape: str,
    formed: Array,
    numbers: Array,
    flat_map: FlatMap,
    geodesic: Geodesic,
    settings: DevelopmentSettings,
) -> tuple[Array, bool]:
    """The complex flat point of each vertex by the chosen method, and whether that method converged."""
    if settings.method == "optimal":
        return optimal.least_peak(flat_map, settings.forming)
    allowances = None
    if settings.method == "plastic" and shape not in ("flat", "single"):
        allowances = plastic.allowances(formed, plate.normals, geodesic)
    return _at_vertices(numbers, geodesic_method.lay_flat(formed, geodesic, allowances)), True


def _warnings(plate: Plate, method: Method, converged: bool, strains: Array, geodesic: Geodesic) -> Iterator[Caution]:
    """The warnings that come of developing a plate."""
    if not converged:
        words = "The search for the least strain did not converge; less may be possible."
        yield Caution("strain-not-converged", words)
    peak = np.abs(strains).max()
    if peak > HEAVY_STRAIN and not plate.pressed:
        words = f"It needs {peak:.1%} strain, more than heating or rolling usually gives. {_SPLIT_IT}."
        yield Caution(HEAVY_STRAIN_CODE, words)
    if method != "optimal" and not geodesic.inside.all():
        words = "No geodesic stays on it from end to end, so it was laid out partly from a seam."
        yield Caution("geodesic-leaves-plate", words)


def _check_size(flat_map: FlatMap, least: Array, greatest: Array, formed: Array, flat: Array, place: str) -> None:
    """Refuse a flat plate that is larger or smaller all over than its shape accounts for.

    Some part of a plate that is developed well needs no strain. If none does, a few bad cells have set its size.
    """
    shares = flat_map.areas / flat_map.areas.sum()
    for strains in (least - 1, 1 - greatest):
        if shares[strains > _UNIFORM_STRAIN].sum() > _NEARLY_ALL:
            raise LoftsmanError("a flaw in its surface would set its whole size", _SPLIT_IT, place)
    peak = max(greatest.max() - 1, 1 - least.min())
    # The first error is that of the area, and the others are those of the edges.
    errors = [shares @ (least * greatest) - 1]
    for edge in EDGES.values():
        girth = distances_along(formed[edge])[-1]
        if girth > 0:
            errors.append(np.abs(np.diff(flat[edge])).sum() / girth - 1)
    # A piece of a sphere may truly need this much, but its peak is then far over its mean.
    if max(np.abs(errors)) > _GROSS_ERROR and abs(errors[0]) > peak:
        raise LoftsmanError(
            f"its flat area or an edge is {max(np.abs(errors)):.0%} from the formed one", _SPLIT_IT, place
        )


def _middle_row(plate: Plate) -> int:
    """The middle frame, or the middle of the plate if no frame is near it."""
    x = plate.points[:, 0, 0] if is_transverse(plate.points) else distances_along(plate.points.mean(axis=1))
    away = np.abs(x - (x[0] + x[-1]) / 2 - _FORWARD_BIAS)
    frames = [row for row in plate.frame_rows if away[row] < np.ptp(x) / _NEAR_MIDDLE]
    return min(frames or range(1, len(x) - 1), key=lambda row: away[row])


def _at_vertices(numbers: Array, grid: Array) -> Array:
    """One flat point a vertex; a pointed end takes the mean of its row."""
    places, values = numbers.ravel(), grid.ravel()
    return (np.bincount(places, values.real) + 1j * np.bincount(places, values.imag)) / np.bincount(places)

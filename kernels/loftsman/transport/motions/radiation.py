"""The potential of each mode on each panel, at rest, from Capytaine's influence matrices.

All else follows from these, for any speed, heading and centre of gravity, so they are what is kept between runs.
"""

from __future__ import annotations

import hashlib
import logging
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property, partial
from types import SimpleNamespace
from typing import Any, Protocol
from zipfile import BadZipFile

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman._arrays import Array, length, unit
from loftsman._memory import available_memory
from loftsman._progress import Progress, map_tasks
from loftsman.errors import InputError
from loftsman.hydrostatics.immersion import Immersion
from loftsman.transport.motions.panels import MODES, PARITY, Panels, amidships, area_and_centre, lay_panels
from loftsman.transport.waves import GRAVITY, frequency_of

# Raise it with any change to the panels or the potentials, so that no cache gives the old ones.
_CACHE_VERSION = 1
# The shortest wave that the panels resolve is this many panels long.
_PANELS_A_WAVE = 4.0
# The lowest frequency of a whole band, as a share of the highest.
_LOWEST_SHARE = 0.01
# The wave number times her draught, over which the lid is used. The water inside her cannot resonate until it is 1.
_NEEDS_LID = 0.5
# The memory that is allowed for each pair of panels, in all the matrices together.
_BYTES_A_PAIR = 130
# With 251 points its integrals are good to 0.1 %, and take a quarter of the usual time to tabulate.
_TABLE = {"tabulation_nb_integration_points": 251}


class Store(Protocol):
    """Somewhere to keep named arrays between runs."""

    def load(self, key: str) -> Mapping[str, Array] | None: ...

    def save(self, key: str, arrays: Mapping[str, Array]) -> None: ...


@dataclass(frozen=True, eq=False)
class Radiation:
    """`potentials` is (frequencies, panels, MODES), for a unit velocity of each mode."""

    panels: Panels
    frequencies: Array
    potentials: Array

    @property
    def highest(self) -> float:
        """The highest frequency that the panels resolve, in rad/s."""
        return highest_frequency(self.panels)

    def weights(self, omega: Array) -> Array:
        """(..., frequencies): the share of each solution in that at `omega`. Beyond the ends, the last is held."""
        if len(self.frequencies) == 1:
            return np.ones((*omega.shape, 1))
        return self._spline(np.clip(np.abs(omega), self.frequencies[0], self.frequencies[-1]))

    @cached_property
    def _spline(self) -> Any:
        return CubicSpline(self.frequencies, np.eye(len(self.frequencies)))

    @cached_property
    def reactions(self) -> Array:
        """(frequencies, MODES, MODES): ∫ φ_i n_j dA over both sides, which is (-A + iB/ω) / ρ.

        In this order its errors are those of Haskind's force, and cancel where she moves with the water.
        """
        return (1 + np.outer(PARITY, PARITY)) * (self.potentials.swapaxes(1, 2) @ self.panels.fluxes)


def highest_frequency(panels: Panels) -> float:
    return frequency_of(_PANELS_A_WAVE * panels.size)


def solve_radiation(
    wet: Immersion, count: int, wanted: Array | None, most: int, store: Store | None, progress: Progress | None
) -> Radiation:
    """The potentials on about `count` panels, from the `store` if it has them.

    They are at the `wanted` frequencies, or at `most` across them if there are more. If `wanted` is None, they are at
    `most` frequencies across all that the panels resolve.
    """
    key = _cache_key(wet, count, wanted, most)
    kept = store.load(key) if store else None
    if kept:
        panels = Panels(*(kept[field.name] for field in fields(Panels)))
        return Radiation(panels, kept["frequencies"], kept["potentials"])

    green = green_function()
    panels = lay_panels(wet, count)
    bytes_needed = _BYTES_A_PAIR * (len(panels.corners) + len(panels.lid)) ** 2
    if bytes_needed > available_memory():
        raise InputError(
            f"{count:,} panels need {bytes_needed / 1e9:.1f} GB, which is not free", "Ask for fewer panels"
        )
    highest = highest_frequency(panels)
    omega = highest * np.array([_LOWEST_SHARE, 1]) if wanted is None else np.unique(np.minimum(wanted, highest))
    if wanted is None or len(omega) > most:
        omega = np.linspace(omega[0], omega[-1], most)
    potentials = np.array(map_tasks(partial(_potentials, green, panels), omega.tolist(), None, progress))
    if store:
        store.save(key, {**vars(panels), "frequencies": omega, "potentials": potentials})
    return Radiation(panels, omega, potentials)


def _cache_key(wet: Immersion, count: int, wanted: Array | None, most: int) -> str:
    """A digest of all that the potentials depend on."""
    # Adding zero turns -0.0 into 0.0, which has other bytes.
    shape = (wet.corners + wet.origin - amidships(wet)).round(7) + 0.0
    asked = np.array([_CACHE_VERSION, count, most, *(() if wanted is None else wanted)], dtype=float)
    return hashlib.sha256(shape.tobytes() + asked.tobytes()).hexdigest()


@cache
def green_function() -> Any:
    """Capytaine's Green function for deep water. Raises `InputError` if Capytaine cannot be used."""
    # Capytaine would otherwise give the whole program a log on standard output.
    quiet = logging.NullHandler()
    logging.root.addHandler(quiet)
    try:
        from capytaine import Delhommeau

        try:
            return Delhommeau(**_TABLE)
        except (OSError, BadZipFile):
            return Delhommeau(**_TABLE, tabulation_cache_dir=None)
    except ImportError:
        raise InputError(
            "wave loads need the `transport` extra", 'In Loftsman\'s folder, run: pip install ".[transport]"'
        ) from None
    except OSError as error:
        raise InputError(
            f"Capytaine cannot make its cache folder ({error.strerror})",
            "Set CAPYTAINE_CACHE_DIR to a folder that can be written",
        ) from None
    finally:
        logging.root.removeHandler(quiet)


def _potentials(green: Any, panels: Panels, omega: float) -> Array:
    """(panels, MODES), from sources on the port side, once for the symmetric modes and once for the others.

    Unlike dipoles, sources do not mind the small gaps between panels that are fitted one by one.
    """
    draft = -panels.corners[..., 2].min()
    lid = panels.lid if draft * omega**2 / GRAVITY > _NEEDS_LID else panels.lid[:0]
    corners = np.concatenate([panels.corners, lid])
    wetted = len(panels.corners)
    port = _mesh(corners)
    starboard = _mesh(corners[:, [1, 0, 3, 2]] * [1, -1, 1])
    near = green.evaluate(port, port, wavenumber=omega**2 / GRAVITY)
    far = green.evaluate(port, starboard, wavenumber=omega**2 / GRAVITY, diagonal_term_in_double_layer=False)
    velocities = np.pad(panels.fluxes, ((0, len(lid)), (0, 0))) / port.faces_areas[:, None]
    potentials = np.zeros((wetted, MODES), complex)
    for sign in (1, -1):
        single_layer, double_layer = (direct + sign * mirrored for direct, mirrored in zip(near, far))
        modes = sign == PARITY
        potentials[:, modes] = single_layer[:wetted] @ np.linalg.solve(double_layer, velocities[:, modes])
    # Capytaine's time factor is exp(-iωt).
    return potentials.conj()


def _mesh(corners: Array) -> Any:
    """Capytaine's `MeshLike`. Its own meshes would merge and drop panels, in ways that differ by version."""
    vectors, centres = area_and_centre(corners)
    areas = length(vectors)
    return SimpleNamespace(
        vertices=corners.reshape(-1, 3),
        faces=np.arange(4 * len(corners)).reshape(-1, 4),
        nb_faces=len(corners),
        faces_centers=centres,
        faces_normals=unit(vectors),
        faces_areas=areas,
        faces_radiuses=length(corners - centres[:, None]).max(axis=1),
        quadrature_points=(centres[:, None], areas[:, None]),
    )

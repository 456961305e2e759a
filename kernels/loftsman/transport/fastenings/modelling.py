"""The finite element model of a layout, and the cargo's inertia as loads on it."""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

from loftsman._arrays import Array, unit
from loftsman.structure.elements.model import FREEDOMS, Beams, Model, RigidBody, rigid_links
from loftsman.transport.fastenings.layout import FasteningLayout
from loftsman.transport.fastenings.sections import STEEL
from loftsman.transport.fastenings.settings import Cargo

# A flexible cargo is divided into this many even slices, and also at each station where it is held.
_SLICES = 20
# In metres. An even station that is so near one where the cargo is held is left out, as it would make a sliver.
_SHORTEST_SLICE = 0.02
# A beam whose axis has a greater share along z is a post. Its depth lies along y, where any other's is upright.
_UPRIGHT = 0.999


def build_model(layout: FasteningLayout) -> tuple[Model, Array]:
    """The model, and its (nodes × 6, 6) loads for a unit of each of the cargo's accelerations.

    A rigid cargo is one master node. A flexible one is a beam through its centre, whose sections stay rigid. The
    cargo's nodes and elements come after the layout's own.
    """
    cargo = layout.cargo
    layout_nodes = np.array(layout.nodes)
    attached = np.array(sorted(layout.on_cargo))
    stations = _cargo_stations(cargo, layout_nodes[attached, 0])
    spine = np.array([(x, *cargo.centre[1:]) for x in stations])
    masters = len(layout_nodes) + np.arange(len(stations))
    nearest_station = np.abs(layout_nodes[attached, :1] - stations).argmin(axis=1)
    rigid_sections = tuple(
        RigidBody(int(masters[station]), attached[nearest_station == station]) for station in np.unique(nearest_station)
    )
    nodes = np.vstack([layout_nodes, spine])

    loads = np.zeros((len(nodes), FREEDOMS, FREEDOMS))
    loads[masters] = -_station_inertias(cargo, stations) @ rigid_links(spine - cargo.centre)
    # No node is fixed: only the links hold the model.
    fixed = np.zeros((len(nodes), FREEDOMS), bool)
    model = Model(nodes, fixed, beams=_beam_elements(layout, nodes, masters), rigid=rigid_sections, material=STEEL)
    return model, loads.reshape(-1, FREEDOMS)


def _beam_elements(layout: FasteningLayout, nodes: Array, masters: Array) -> Beams:
    """Those of the layout, and then those between the `masters` of a flexible cargo."""
    cargo_ends = list(zip(masters, masters[1:]))
    ends = np.array([element.nodes for element in layout.elements] + cargo_ends, dtype=int).reshape(-1, 2)
    sections = [layout.beams[element.beam].section for element in layout.elements]
    sections_and_cargo = [*sections, *(layout.cargo.girder for _ in cargo_ends)]

    def gather(name: str) -> Array:
        return np.array([getattr(section, name) for section in sections_and_cargo])

    axes = unit(nodes[ends[:, 1]] - nodes[ends[:, 0]])
    up = np.where(np.abs(axes[:, 2:]) > _UPRIGHT, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])
    inertias = gather("inertia").reshape(-1, 2)
    shear_areas = gather("shear_area").reshape(-1, 2)
    return Beams(ends, up, np.zeros(len(ends)), gather("area"), inertias, shear_areas, gather("torsion"))


def _cargo_stations(cargo: Cargo, attached_x: Array) -> Array:
    """The x of each of the cargo's master nodes."""
    if cargo.girder is None:
        return np.array(cargo.centre[:1])
    held = np.unique(attached_x.round(2))
    even = np.linspace(*cargo.x, _SLICES + 1)
    is_clear = np.abs(even[:, None] - held).min(axis=1) > _SHORTEST_SLICE
    return np.union1d(held, even[is_clear])


def _station_inertias(cargo: Cargo, stations: Array) -> Array:
    """(stations, 6, 6): the cargo's mass matrix, shared out so that the whole keeps its centre and its radii."""
    whole = cargo.aboard
    arms = stations - cargo.centre[0]
    shares = _mass_shares(stations, arms) if len(stations) > 1 else np.ones(1)
    # The spread along x gives part of the inertia in pitch and yaw. Rotary inertia makes up the rest.
    squared_radii = whole.radii**2 - np.array([0, 1, 1]) * (shares @ arms**2)
    return whole.mass * shares[:, None, None] * np.diag([1, 1, 1, *squared_radii])


def _mass_shares(stations: Array, arms: Array) -> Array:
    """Each station's share of the mass: an even spread, tilted exponentially until its centre is at an arm of zero."""
    log_lengths = np.log(np.convolve(np.diff(stations), [0.5, 0.5]))
    scaled_arms = arms / np.ptp(arms)

    def shares(tilt: float) -> Array:
        return softmax(log_lengths + tilt * scaled_arms)

    return shares(brentq(lambda tilt: shares(tilt) @ scaled_arms, -1e4, 1e4, xtol=1e-13))

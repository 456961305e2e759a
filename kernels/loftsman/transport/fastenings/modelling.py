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

_SLICES = 20


def modelled(layout: FasteningLayout) -> tuple[Model, Array]:
    """The model, and its (nodes × 6, 6) loads for a unit of each of the accelerations that the cargo feels.

    A rigid cargo is one master node. A flexible one is a beam through its centre, whose sections stay rigid.
    """
    cargo, nodes, attached = layout.cargo, np.array(layout.nodes), np.array(sorted(layout.on_cargo))
    stations = _stations(cargo, nodes[attached, 0])
    spine, masters = np.array([(x, *cargo.centre[1:]) for x in stations]), len(nodes) + np.arange(len(stations))
    nearest = np.abs(nodes[attached, :1] - stations).argmin(axis=1)
    bodies = tuple(RigidBody(int(masters[k]), attached[nearest == k]) for k in np.unique(nearest))
    nodes = np.vstack([nodes, spine])

    sections = [layout.beams[number][2] for number, _, _ in layout.elements] + [cargo.girder] * (len(spine) - 1)
    ends = np.array([*(own[1:] for own in layout.elements), *zip(masters, masters[1:])], dtype=int).reshape(-1, 2)
    upright = np.abs(unit(nodes[ends[:, 1]] - nodes[ends[:, 0]])[:, 2:]) > 0.999
    area, inertia, shear, torsion = (
        np.array([getattr(own, name) for own in sections]) for name in ("area", "inertia", "shear_area", "torsion")
    )
    up = np.where(upright, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])
    beams = Beams(ends, up, np.zeros(len(ends)), area, inertia.reshape(-1, 2), shear.reshape(-1, 2), torsion)

    loads = np.zeros((len(nodes), FREEDOMS, FREEDOMS))
    loads[masters] = -_inertias(cargo, stations) @ rigid_links(spine - cargo.centre)
    model = Model(nodes, np.zeros((len(nodes), FREEDOMS), bool), beams=beams, rigid=bodies, material=STEEL)
    return model, loads.reshape(-1, FREEDOMS)


def _stations(cargo: Cargo, held: Array) -> Array:
    if cargo.girder is None:
        return np.array(cargo.centre[:1])
    held, even = np.unique(held.round(2)), np.linspace(*cargo.x, _SLICES + 1)
    clear = np.abs(even[:, None] - held).min(axis=1) > 0.02
    return np.union1d(held, even[clear])


def _inertias(cargo: Cargo, stations: Array) -> Array:
    """(stations, 6, 6): as even a spread as has the cargo's centre, with rotary inertias that make up its radii."""
    whole, arms, shares = cargo.aboard, stations - cargo.centre[0], np.ones(1)
    if len(stations) > 1:
        lengths, scaled = np.log(np.convolve(np.diff(stations), [0.5, 0.5])), arms / np.ptp(arms)
        tilt = brentq(lambda own: softmax(lengths + own * scaled) @ scaled, -1e4, 1e4, xtol=1e-13)
        shares = softmax(lengths + tilt * scaled)
    squares = whole.radii**2 - np.array([0, 1, 1]) * (shares @ arms**2)
    return whole.mass * shares[:, None, None] * np.diag([1, 1, 1, *squares])

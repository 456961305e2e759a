"""A finite element model as an input deck for CalculiX, in metres and newtons, with one step for each load case."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.beams import beam_axes
from loftsman.structure.elements.model import Material, Model, RigidBody, rigid_links

# CalculiX reads no more than 20 characters of a number.
_REAL = "%.12g"


def calculix_deck(model: Model, loads: Array, cases: Sequence[str]) -> bytes:
    """Nodes are numbered from one in the model's order, and elements likewise: the shells, and then the beams."""
    lines = [
        "*HEADING\nLoftsman. Metres, newtons and pascals.",
        "*NODE, NSET=NALL",
        _rows(f"%d, {_REAL}, {_REAL}, {_REAL}", np.arange(len(model.nodes)) + 1, *model.nodes.round(9).T),
        *_turning_nodes(model),
        _material("PLATE", model.material, model.material.poisson),
        _material("BAR", model.material, 0),
        *_shells(model),
        *_beams(model),
        *(line for body in model.rigid for line in _rigid_equations(model, body)),
        "*BOUNDARY",
        _rows("%d, %d", *_deck_freedoms(model, *np.nonzero(model.held))),
    ]
    for name, case in zip(cases, loads):
        loaded = np.nonzero(case)
        lines += [
            f"** {re.sub('[^ -~]', '?', name)[:100]}\n*STEP\n*STATIC\n*CLOAD, OP=NEW",
            _rows(f"%d, %d, {_REAL}", *_deck_freedoms(model, *loaded), case[loaded]),
            "*NODE FILE, OUTPUT=2D\nU\n*EL FILE\nS\n*END STEP",
        ]
    return "".join(f"{line}\n" for line in lines if line).encode()


def _rows(form: str, *columns: Array) -> str:
    """A line in this `form` for each row of the columns."""
    return "\n".join(form % row for row in zip(*(column.tolist() for column in columns)))


def _material(name: str, material: Material, poisson: float) -> str:
    """A material that has Poisson's effect only in the plate's plane.

    CalculiX makes solids of shells and beams, and ties their thicknesses together where they meet. With Poisson's
    effect through the thickness, that gives stresses there which no real plate has.
    """
    youngs, shear = f"{material.youngs_modulus:g}", f"{material.shear_modulus:g}"
    constants = f"{youngs}, {youngs}, {youngs}, {poisson:g}, 0, 0, {shear}, {shear}\n{shear}"
    return f"*MATERIAL, NAME={name}\n*ELASTIC, TYPE=ENGINEERING CONSTANTS\n{constants}\n*DENSITY\n{material.density:g}"


def _turning_nodes(model: Model) -> Iterator[str]:
    """A node with no element cannot turn in CalculiX, so another node's three movements stand for a master's turns."""
    for number, body in enumerate(model.rigid, len(model.nodes) + 1):
        yield "*NODE\n" + f"%d, {_REAL}, {_REAL}, {_REAL}" % (number, *model.nodes[body.master].round(9))


def _deck_freedoms(model: Model, nodes: Array, freedoms: Array) -> tuple[Array, Array]:
    """The deck's numbers for the model's nodes and freedoms. A master's turns go to its turning node."""
    stand_ins = np.arange(len(model.nodes))
    stand_ins[[body.master for body in model.rigid]] = len(model.nodes) + np.arange(len(model.rigid))
    moved = (freedoms >= 3) & (stand_ins[nodes] != nodes)
    return np.where(moved, stand_ins[nodes], nodes) + 1, freedoms - 3 * moved + 1


def _shells(model: Model) -> Iterator[str]:
    """A set of elements for each thickness, and then the set of them all."""
    shells = model.shells
    for number, thickness in enumerate(np.unique(shells.thickness), 1):
        for count in (3, 4):
            has_shape = shells.triangular == (count == 3)
            plates = np.flatnonzero((shells.thickness == thickness) & has_shape)
            if len(plates):
                yield f"*ELEMENT, TYPE=S{count}, ELSET=PLATES{number}"
                yield _rows(", ".join(["%d"] * (count + 1)), plates + 1, *shells.corners[plates, :count].T + 1)
        yield f"*SHELL SECTION, ELSET=PLATES{number}, MATERIAL=PLATE\n{thickness:.6g}"
    if len(shells.corners):
        yield f"*ELSET, ELSET=PLATES, GENERATE\n1, {len(shells.corners)}"


def _beams(model: Model) -> Iterator[str]:
    """CalculiX has no tee, so each is the rectangle with its area, centroid and inertia."""
    beams = model.beams
    height = np.sqrt(12 * beams.inertia[:, 0] / beams.area)
    sections = np.column_stack([-beams.offset / height, height, beams.area / height])
    # Beams that are alike once rounded share a section. Adding zero turns −0.0 into 0.0.
    kinds = np.column_stack([sections.round(6), beam_axes(model)[:, 2].round(2)]) + 0.0
    distinct, kind = np.unique(kinds, axis=0, return_inverse=True)
    for number, (offset, *sizes, x, y, z) in enumerate(distinct.tolist()):
        bars = np.flatnonzero(kind.ravel() == number)
        yield f"*ELEMENT, TYPE=B31, ELSET=BARS{number + 1}"
        yield _rows("%d, %d, %d", bars + len(model.shells.corners) + 1, *beams.ends[bars].T + 1)
        yield f"*BEAM SECTION, ELSET=BARS{number + 1}, MATERIAL=BAR, SECTION=RECT, OFFSET1={offset:g}"
        yield f"{sizes[0]:g}, {sizes[1]:g}\n{x:g}, {y:g}, {z:g}"


def _rigid_equations(model: Model, body: RigidBody) -> Iterator[str]:
    """Tie each follower to its master by equations, since *RIGID BODY does not take the nodes of shells."""
    yield "*EQUATION"
    nodes, freedoms = _deck_freedoms(model, np.full(6, body.master), np.arange(6))
    links = rigid_links(model.nodes[body.followers] - model.nodes[body.master]).round(9)
    for follower, link in zip(body.followers.tolist(), links):
        for freedom, weights in enumerate(link, 1):
            used = weights != 0
            yield f"{used.sum() + 1}\n{follower + 1}, {freedom}, -1"
            yield _rows(f"%d, %d, {_REAL}", nodes[used], freedoms[used], weights[used])

"""The load cases as steps for CalculiX, to follow a user's own model of the cargo."""

from __future__ import annotations

import re
from collections.abc import Sequence

from loftsman._arrays import Array

_HEAD = """\
** Loftsman: the inertia, weight and wind of the cargo, in newtons and metres, in the barge's axes.
** Define the node sets COG and COG_TURN as the REF NODE and the ROT NODE of a *RIGID BODY
** at the cargo's centre of gravity, and then *INCLUDE this file.
"""
# The node set and the direction of each of a wrench's six parts.
_FREEDOMS = [(nodes, direction) for nodes in ("COG", "COG_TURN") for direction in (1, 2, 3)]
# In characters.
_LONGEST_TITLE = 120


def load_deck(names: Sequence[str], wrenches: Array) -> bytes:
    """`wrenches` is (cases, 6): each case's force, and its moment about the cargo's centre."""
    steps = []
    for name, wrench in zip(names, wrenches):
        loads = "".join(f"{nodes}, {direction}, {load:.9e}\n" for (nodes, direction), load in zip(_FREEDOMS, wrench))
        # Only printable ASCII is kept, so that a name cannot end its comment and begin a keyword.
        title = re.sub("[^ -~]", "?", name.replace("°", " deg"))[:_LONGEST_TITLE]
        steps.append(f"** {title}\n*STEP\n*STATIC\n*CLOAD, OP=NEW\n{loads}*NODE FILE\nU, RF\n*END STEP\n")
    return (_HEAD + "".join(steps)).encode()

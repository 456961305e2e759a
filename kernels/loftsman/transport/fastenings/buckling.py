"""The elastic buckling stress of each member, alone between its supports and together with the rest of the frame.

A member is a brace, or a beam from one support or bracing joint to the next, however many parts it was written as.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman.geometry.topology import groups
from loftsman.structure.elements.beams import beam_axes
from loftsman.structure.elements.model import FREEDOMS, Model
from loftsman.transport.fastenings.contact import ClosedStructure
from loftsman.transport.fastenings.layout import FasteningLayout
from loftsman.transport.fastenings.links import DECK, SLIPPERY, Link

# A member shares a mode's whole weakness if it does this much of the work of the member that does the most.
_TAKES_PART = 0.25
# The dense eigenproblem takes a second at this size. Beyond it, the elements that are least compressed are left out.
_MOST_ELEMENTS = 300
# The sine of a kink that is only that of rounded coordinates, or of a camber.
_IN_LINE = 0.1


@dataclass(frozen=True, eq=False)
class Members:
    """For each beam element, the `number` of its member, and that member's `unbraced` length.

    No credit is given for fixed ends, so a beam is never stronger than a pinned brace in its place. A member with a
    free end counts twice its length.
    """

    number: Array
    unbraced: Array

    @classmethod
    def of(cls, layout: FasteningLayout) -> Members:
        """Joins the layout's elements into members, through each node at which nothing braces them."""
        ends = [element.nodes for element in layout.elements]
        end_points = np.array(layout.nodes)[np.array(ends, int).reshape(-1, 2)]
        axes = np.diff(end_points, axis=1)[:, 0]
        inertias = [layout.beams[element.beam].section.inertia for element in layout.elements]
        # What stands on a beam only loads it, and a pinned brace does not stop it twisting.
        held = layout.on_cargo | {link.nodes[0] for link in layout.links if link.kind != "brace"}
        meeting = defaultdict(list)
        for element, nodes in enumerate(ends):
            for node in nodes:
                meeting[node].append(element)
        loose = _overhangs(ends, meeting, held)

        def runs_on(first: int, second: int, joined: Sequence[int]) -> bool:
            """Whether two elements are one member: nothing else that meets them is both supported and as stiff."""
            others = set(joined) - {first, second}
            weakest = min(*inertias[first], *inertias[second])
            if any(max(inertias[other]) >= weakest for other in others - loose):
                return False
            in_line = length(np.cross(unit(axes[first]), unit(axes[second]))) < _IN_LINE
            only_overhangs_branch = loose.issuperset(others) and loose.isdisjoint((first, second))
            return len(joined) == 2 or bool(in_line) or only_overhangs_branch

        splices = [
            pair
            for node, joined in meeting.items()
            for pair in combinations(joined, 2)
            if node not in held and runs_on(*pair, joined)
        ]
        number = groups(len(ends), *np.array(splices, int).reshape(-1, 2).T)
        has_free_end = np.bincount(number, [element in loose for element in range(len(ends))])
        member_lengths = np.bincount(number, length(axes)) * np.where(has_free_end, 2, 1)
        return cls(number, member_lengths[number])


def _overhangs(ends: Sequence[Sequence[int]], meeting: Mapping[int, Sequence[int]], held: set[int]) -> set[int]:
    """The elements beyond which nothing is held, found from the free ends inward."""
    loose: set[int] = set()
    waiting = list(meeting)
    while waiting:
        node = waiting.pop()
        left = set(meeting[node]) - loose
        if len(left) == 1 and node not in held:
            loose |= left
            waiting += ends[left.pop()]
    return loose


def shares_of_buckling(
    layout: FasteningLayout, model: Model, members: Members, in_elements: Array, in_links: Array, sticks: bool
) -> tuple[Array, Array]:
    """For each beam element and each link: its compression over that at which the frame buckles with it.

    This finds what lengths cannot: posts that sway together, and joints that give way. The compressions, in newtons,
    act all at once, with every contact closed. If it `sticks`, friction holds the contacts in the level plane.
    """
    inertias = model.beams.inertia[: len(in_elements)].min(axis=1, initial=np.inf)
    ranked = np.argsort(-in_elements * members.unbraced**2 / inertias, kind="stable")[:_MOST_ELEMENTS]
    elements = ranked[in_elements[ranked] > 0]
    braces = np.flatnonzero(in_links > 0)
    axes = beam_axes(model)
    # Together these rows are a square root of the geometric stiffness.
    shapes = [np.sqrt(in_elements[element]) * _bowing_rows(model, element, axes[element]) for element in elements]
    shapes += [np.sqrt(in_links[brace]) * _leaning_rows(model, layout.links[brace]) for brace in braces]
    # The members are numbered first, and the links after them.
    first_link = len(in_elements)
    shares = np.zeros(first_link + len(in_links))
    if shapes:
        owners = np.repeat([*members.number[elements], *(first_link + braces)], [len(rows) for rows in shapes])
        rows = np.vstack(shapes)
        links = [_with_grip(link) if sticks else link for link in layout.links]
        # A mode's weakness is the compressions over those at which it buckles.
        weakness, modes = np.linalg.eigh(rows @ ClosedStructure(model, links).motion(rows.T))
        work = np.zeros((len(shares), len(weakness)))
        np.add.at(work, owners, modes**2)
        participation = np.minimum(work / (_TAKES_PART * work.max(axis=0)), 1)
        shares = (participation * np.maximum(weakness, 0)).max(axis=1)
    return shares[members.number], shares[first_link:]


def _with_grip(link: Link) -> Link:
    return replace(link, stiffness=link.stiffness / SLIPPERY) if link.kind == "shear" else link


def _bowing_rows(model: Model, element: int, axes: Array) -> Array:
    """Weighted sums of the freedoms, whose squares add up to the integral of a beam's squared slope."""
    first, second = model.beams.ends[element]
    span = float(length(model.nodes[second] - model.nodes[first]))
    # In each plane, the slope is the sum of three shapes: a straight chord, a single arch and an S-shaped wave.
    rows = np.zeros((2, 3, len(model.nodes), FREEDOMS))
    for (chord, arch, wave), about in zip(rows, axes[1:]):
        chord[second, :3] = np.cross(about, axes[0]) / span
        chord[first] = -chord[second]
        arch[first, 3:] = about
        arch[second, 3:] = -about
        wave[[first, second], 3:] = about
        wave -= 2 * chord
    return (rows * np.sqrt(span / np.array([1, 12, 20]))[:, None, None]).reshape(6, -1)


def _leaning_rows(model: Model, brace: Link) -> Array:
    """The same for a pinned bar, which stays straight."""
    upper, lower = brace.nodes
    # Two unit vectors at right angles to it.
    across = np.linalg.svd(brace.direction[None])[2][1:]
    rows = np.zeros((2, len(model.nodes), FREEDOMS))
    rows[:, upper, :3] = across
    if lower != DECK:
        rows[:, lower, :3] = -across
    return rows.reshape(2, -1) / np.sqrt(brace.span)

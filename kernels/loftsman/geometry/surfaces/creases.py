"""Where a skin has knuckles, which no plate may cross."""

from __future__ import annotations

from typing import Callable

import numpy as np

from loftsman._arrays import Array, angle, dot, length, unit
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import edge_keys, groups, next_side, side_ends

# Between surfaces: a knuckle begins at the first angle, and is followed until it fades to the second.
_SURFACE_KNUCKLE, _SURFACE_FADE = np.radians([2.0, 0.7])
# Between facets: always a knuckle; and a knuckle if it is so many times the bend beside it.
_FACET_KNUCKLE, _FACET_SLIGHT, _STANDS_OUT = np.radians(35), np.radians(5), 4.0
# Of the hull's length. A crease this short that divides nothing is a flaw in the model.
SHORTEST_KNUCKLE = 0.03
# Of the hull's length. No mesher leaves a curve this far from its facets, so they are meant to be flat.
DEEPEST_SAG = 1.5e-3
_ONE_PLANE = 2e-4
# Easing a kink of this angle over 300 mm moves the shell by 2 mm. A chain that is mostly slighter is no knuckle.
_SLIGHT = np.radians(3)
# A loose chain counts for its whole length from this mean angle up.
_FULL_KNUCKLE = np.radians(10)
# A loose chain of fewer sides than this, and under this share of the hull's length, is only a coarse mesh's facets.
_FEW_FACETS, _FACETS_REACH = 6, 0.2
# A slight chain that keeps this near to the centreline is within the keel plate.
_LEAST_PLATE, _ON_CENTRELINE = 0.3, 1e-5


def find_creases(skin: Skin, knuckle_angle: float | None, face_seams: bool) -> Array:
    """For each side, whether it is on a knuckle."""
    twins = skin.twins
    sides = np.flatnonzero(twins > np.arange(len(twins)))
    if skin.form.patches:
        sides = _between_surfaces(skin, sides, knuckle_angle, face_seams)
    else:
        sides = _between_facets(skin, sides, knuckle_angle)
    creased = np.zeros(len(twins), dtype=bool)
    creased[sides] = creased[twins[sides]] = True
    size = float(np.ptp(skin.vertices, axis=0).max())
    if knuckle_angle or face_seams:
        return without_stubs(skin, creased, SHORTEST_KNUCKLE * size)
    return _pruned(skin, creased, lambda chains: _are_flaws(skin, chains, size))


def without_stubs(skin: Skin, parted: Array, shortest: float) -> Array:
    """The sides less each short chain that ends in the middle of a sheet."""
    return _pruned(skin, parted, lambda chains: chains.loose & (chains.lengths < shortest))


class _Chains:
    """Sides of a skin, in chains that run from one junction or loose end to the next.

    Attributes:
        labels: Each side's chain.
        lengths, counts, loose_ends, loose: For each chain: its length, its numbers of sides and of loose ends, and
            whether it has any such end.
    """

    def __init__(self, skin: Skin, sides: Array) -> None:
        starts, ends = side_ends(skin.triangles)
        count = len(skin.vertices)
        tips = np.concatenate([starts[sides], ends[sides]])
        valence = np.bincount(tips, minlength=count)
        valence[starts[skin.twins < 0]] += 3
        owners, passing = np.tile(np.arange(len(sides)), 2), valence[tips] == 2
        labels = groups(len(sides) + count, owners[passing], len(sides) + tips[passing])[: len(sides)]
        self.sides, self.labels = sides, np.unique(labels, return_inverse=True)[1]
        self._sizes = length(skin.vertices[ends[sides]] - skin.vertices[starts[sides]])
        self.lengths, self.counts = np.bincount(self.labels, self._sizes), np.bincount(self.labels)
        self.loose_ends = np.bincount(self.labels[owners], valence[tips] == 1)
        self.loose = self.loose_ends > 0

    def mean(self, values: Array) -> Array:
        """Along each chain, of a value for each side."""
        return np.bincount(self.labels, self._sizes * values) / np.maximum(self.lengths, 1e-300)


def _pruned(skin: Skin, parted: Array, unwanted: Callable[[_Chains], Array]) -> Array:
    """Taking out one chain may leave another with a loose end, so they are judged until none goes."""
    twins = skin.twins
    sides = np.flatnonzero(parted & (twins > np.arange(len(twins))))
    while len(sides):
        chains = _Chains(skin, sides)
        if not (going := unwanted(chains)[chains.labels]).any():
            break
        sides = sides[~going]
    kept = np.zeros(len(twins), dtype=bool)
    kept[sides] = kept[twins[sides]] = True
    return kept


def _are_flaws(skin: Skin, chains: _Chains, size: float) -> Array:
    """Which chains are kinks between patches, or the corners of facets, and no knuckles that were meant."""
    sides, twins = chains.sides, skin.twins[chains.sides]
    if skin.form.patches:
        angles = angle(*(skin.normals(*along_sides(each, 0.5)) for each in (sides, twins)))
        flawed = (chains.mean(angles > _SLIGHT) < 1 / 2) & (chains.mean(angles > 2 * _SLIGHT) < 1 / 4)
    else:
        normals = _steady_normals(skin)
        angles = angle(normals[sides // 3], normals[twins // 3])
        few = (chains.counts < _FEW_FACETS) & (chains.lengths < _FACETS_REACH * size)
        gentle = chains.mean(angles < _FACET_KNUCKLE) > 1 / 2
        flawed = few & ((chains.loose & gentle) | (chains.loose_ends == 2)) | _are_knots(skin, chains, size)
    breadths = np.abs(skin.vertices[skin.triangles.ravel()[sides], 1])
    beside_keel = (breadths > _ON_CENTRELINE * size) & (breadths < min(_LEAST_PLATE, size / 30))
    flawed |= (chains.mean(beside_keel) > 3 / 4) & (chains.mean(angles) < _FULL_KNUCKLE)
    # The slighter a loose chain is, the longer it must be.
    strength = chains.lengths * np.minimum(chains.mean(angles) / _FULL_KNUCKLE, 1)
    return flawed | (chains.loose & (strength < SHORTEST_KNUCKLE * size))


def _are_knots(skin: Skin, chains: _Chains, size: float) -> Array:
    """Which chains are in a small tangle that joins no others, as in a hollow that has too few facets."""
    starts, ends = (each[chains.sides] for each in side_ends(skin.triangles))
    off_centre = np.abs(skin.vertices[starts, 1] + skin.vertices[ends, 1]) > _ON_CENTRELINE * size
    starts, ends = starts[off_centre], ends[off_centre]
    tangles = np.full(len(chains.lengths), len(skin.vertices))
    tangles[chains.labels[off_centre]] = groups(len(skin.vertices), starts, ends)[starts]
    counts = np.bincount(tangles)
    # It may have a mirror image across the centreline.
    small = np.bincount(tangles, chains.lengths) < 2 * SHORTEST_KNUCKLE * size
    few_facets = np.bincount(tangles, chains.counts) < _FEW_FACETS * counts
    return (small & few_facets & (counts > 1))[tangles] & (tangles < len(skin.vertices))


def _between_surfaces(skin: Skin, sides: Array, knuckle_angle: float | None, face_seams: bool) -> Array:
    kinked = np.array([len(patch.kinks(0)) + len(patch.kinks(1)) > 0 for patch in skin.form.patches])
    own, other = skin.faces[sides // 3], skin.faces[skin.twins[sides] // 3]
    sides, own, other = (table[(own != other) | kinked[own]] for table in (sides, own, other))
    angles = angle(*(skin.normals(*along_sides(each, 0.5)) for each in (sides, skin.twins[sides])))
    starts, ends = (skin.vertices[each[sides]] for each in side_ends(skin.triangles))
    sizes = length(ends - starts)
    if knuckle_angle:
        sharp = angles > knuckle_angle
    else:
        sharp = _followed(skin, sides, angles > _SURFACE_KNUCKLE, angles > _SURFACE_FADE)
    # A joint that is largely a chine is a seam to its end.
    joint = np.unique(edge_keys(own, other), return_inverse=True)[1]
    mostly = np.bincount(joint, sizes * (angles > (knuckle_angle or _SURFACE_KNUCKLE))) > 0.3 * np.bincount(
        joint, sizes
    )
    return sides[sharp | ((own != other) & (mostly[joint] | face_seams))]


def _between_facets(skin: Skin, sides: Array, knuckle_angle: float | None) -> Array:
    normals = _steady_normals(skin)
    angles = angle(normals[sides // 3], normals[skin.twins[sides] // 3])
    if knuckle_angle:
        return sides[angles > knuckle_angle]
    starts, ends = (each[sides] for each in side_ends(skin.triangles))
    directions = unit(skin.vertices[ends] - skin.vertices[starts])
    # How much the mesh bends about each direction at each vertex, short of a knuckle.
    bends = np.zeros((len(skin.vertices), 3, 3))
    about = np.einsum("n,ni,nj->nij", angles * (angles < _FACET_KNUCKLE) / 2, directions, directions)
    np.add.at(bends, starts, about)
    np.add.at(bends, ends, about)
    beside = np.zeros(len(sides))
    for each in (sides, skin.twins[sides]):
        apex = skin.triangles.ravel()[next_side(next_side(each))]
        beside = np.maximum(beside, np.einsum("ni,nij,nj->n", directions, bends[apex], directions))
    widths, areas = plane_faces(skin)[1], length(skin.area_vectors())
    sizes = length(skin.vertices[ends] - skin.vertices[starts])
    reaches = [np.maximum(widths[each // 3], 2 * areas[each // 3] / sizes) for each in (sides, skin.twins[sides])]
    sags = angles * np.minimum(*reaches) / 8
    deepest = DEEPEST_SAG * np.ptp(skin.vertices, axis=0).max()
    sharp = (angles > _FACET_KNUCKLE) | (
        (angles > _FACET_SLIGHT) & ((angles > _STANDS_OUT * beside) | (sags > deepest))
    )
    return sides[
        _followed(
            skin,
            sides,
            sharp,
            sharp | ((angles > _FACET_SLIGHT / 2) & ((angles > 2.5 * beside) | (sags > deepest / 3))),
        )
    ]


def plane_faces(skin: Skin) -> tuple[Array, Array]:
    """For each triangle, the plane face that it is part of, and roughly how wide that is."""
    normals, twins = _steady_normals(skin), skin.twins
    level = (twins >= 0) & (angle(normals.repeat(3, axis=0), normals[twins // 3]) < _ONE_PLANE)
    faces = groups(len(normals), np.flatnonzero(level) // 3, twins[level] // 3)
    starts, ends = side_ends(skin.triangles)
    outlines = np.bincount(faces.repeat(3), length(skin.vertices[ends] - skin.vertices[starts]) * ~level)
    return faces, (3 * np.bincount(faces, length(skin.area_vectors())) / np.maximum(outlines, 1e-300))[faces]


def _steady_normals(skin: Skin) -> Array:
    """A triangle with no width has no normal of its own, and takes that of the one across its longest side."""
    vectors = skin.area_vectors()
    corners = skin.vertices[skin.triangles]
    sizes = length(np.roll(corners, -1, axis=1) - corners)
    across = skin.twins.reshape(-1, 3)[np.arange(len(sizes)), sizes.argmax(axis=1)]
    thin = (length(vectors) < 1e-5 * sizes.max(axis=1) ** 2) & (across >= 0)
    for _ in range(3):
        vectors[thin] = vectors[across[thin] // 3]
    return unit(vectors)


def _followed(skin: Skin, sides: Array, sharp: Array, faint: Array) -> Array:
    """The faint sides that carry on from a sharp one in much the same direction."""
    starts, ends = (each[sides] for each in side_ends(skin.triangles))
    chosen = np.flatnonzero(faint)
    tips, owner = np.concatenate([starts[chosen], ends[chosen]]), np.tile(chosen, 2)
    away = unit(skin.vertices[np.concatenate([ends[chosen], starts[chosen]])] - skin.vertices[tips])
    order = np.argsort(tips)
    first = np.concatenate([order[:-step] for step in range(1, 6)])
    second = np.concatenate([order[step:] for step in range(1, 6)])
    straight = (tips[first] == tips[second]) & (dot(away[first], away[second]) < -0.85)
    lines = groups(len(sides), owner[first[straight]], owner[second[straight]])
    return faint & (np.bincount(lines, sharp) > 0)[lines]

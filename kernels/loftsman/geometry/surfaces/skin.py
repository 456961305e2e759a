"""A triangle mesh that remembers where each of its triangles lies on a curved surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Callable

import numpy as np

from loftsman._arrays import Array, cross2, length
from loftsman.geometry.mesh import Mesh, join_meshes
from loftsman.geometry.surfaces.form import Form
from loftsman.geometry.surfaces.patch import MIRROR
from loftsman.geometry.topology import edge_keys, find_twins, groups, members, next_side, proper, side_ends

UNIT_TRIANGLE = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
UNMARKED = -1
_MOST_SPLITS = 40


@dataclass(frozen=True, eq=False)
class Skin(Mesh):
    """The triangles carry the joints between faces, and are what is cut. Points are then taken from the form.

    Attributes:
        faces: For each triangle, its face of the form.
        uv: (triangles, 3, 2) each corner's place on that face.
        marks: (triangles, 3) for each side, the number of the line along which it was cut, or UNMARKED.
    """

    faces: Array
    uv: Array
    marks: Array
    form: Form

    @classmethod
    def of(cls, mesh: Mesh, face: int = 0, uv: Array = UNIT_TRIANGLE) -> Skin:
        count = len(mesh.triangles)
        uv = np.broadcast_to(uv, (count, 3, 2))
        return cls(mesh.vertices, mesh.triangles, np.full(count, face), uv, np.full((count, 3), UNMARKED), Form())

    @classmethod
    def together(cls, skins: Sequence[Skin], form: Form) -> Skin:
        mesh = join_meshes(skins)
        faces, uv, marks = (
            np.concatenate([getattr(skin, name) for skin in skins]) for name in ("faces", "uv", "marks")
        )
        return cls(mesh.vertices, mesh.triangles, faces, uv, marks, form)

    @cached_property
    def twins(self) -> Array:
        return find_twins(self.triangles)

    def only(self, which: Array) -> Skin:
        """Some of the triangles, and just their vertices."""
        used, triangles = np.unique(self.triangles[which], return_inverse=True)
        return Skin(
            self.vertices[used],
            triangles.reshape(-1, 3),
            self.faces[which],
            self.uv[which],
            self.marks[which],
            self.form,
        )

    def alone(self) -> Skin:
        """The same with no more of the form than it needs."""
        used, faces = np.unique(self.faces, return_inverse=True)
        return replace(self, faces=faces, form=self.form.only(used))

    def merged(self, numbers: Array) -> Skin:
        """With each vertex replaced by another, less the triangles that then vanish or repeat."""
        triangles = numbers[self.triangles]
        ordered = np.sort(triangles, axis=1)
        order = np.lexsort((ordered[:, 2], edge_keys(ordered[:, 0], ordered[:, 1])))
        fresh = np.ones(len(order), dtype=bool)
        fresh[order[1:]] = np.diff(ordered[order], axis=0).any(axis=1)
        return replace(self, triangles=triangles).only(fresh & proper(triangles))

    def flipped(self, which: Array) -> Skin:
        triangles, uv, marks = self.triangles.copy(), self.uv.copy(), self.marks.copy()
        triangles[which], uv[which], marks[which] = triangles[which, ::-1], uv[which, ::-1], marks[which][:, [1, 0, 2]]
        return replace(self, triangles=triangles, uv=uv, marks=marks)

    def moved(self, matrix: Array) -> Skin:
        """By a 4 × 4 matrix that multiplies columns. A mesh is moved before its facets are curved."""
        form = Form(tuple(patch.moved(matrix) for patch in self.form.patches))
        skin = replace(self, vertices=self.vertices @ matrix[:3, :3].T + matrix[:3, 3], form=form)
        return skin.flipped(np.full(len(self.triangles), np.linalg.det(matrix) < 0))

    def mirrored(self) -> Skin:
        """On the other side of the ship, with its curved facets too."""
        form, skin, flip = self.form, self.moved(MIRROR), np.diag(MIRROR)[:3]
        return (
            skin
            if form.patches
            else replace(skin, form=Form((), form.corners * flip, form.normals * -flip, form.bulges * flip))
        )

    def split(self, starts: Array, ends: Array, shares: Array, middles: Array) -> Skin:
        """Put the vertex `middles` at a share of the way along each edge. The halves may be listed in their turn."""
        keys = edge_keys(starts, ends)
        order = np.argsort(keys)
        tables = [self.triangles, self.uv, self.marks, self.faces]
        done = []
        for _ in range(_MOST_SPLITS * bool(len(keys))):
            own = edge_keys(*side_ends(tables[0])).reshape(-1, 3)
            entries = order[np.searchsorted(keys[order], own).clip(max=len(keys) - 1)]
            listed = keys[entries] == own
            if not (rows := np.flatnonzero(listed.any(axis=1))).size:
                break
            done.append([np.delete(table, rows, axis=0) for table in tables])
            side = listed[rows].argmax(axis=1)
            entry, turned = entries[rows, side], (side[:, None] + np.arange(3)) % 3
            first = [table[rows[:, None], turned] for table in tables[:3]]
            second = [table.copy() for table in first]
            share = np.where(first[0][:, 0] == starts[entry], shares[entry], 1 - shares[entry])[:, None]
            first[1][:, 1] = second[1][:, 0] = (1 - share) * first[1][:, 0] + share * first[1][:, 1]
            first[0][:, 1] = second[0][:, 0] = middles[entry]
            first[2][:, 1] = second[2][:, 2] = UNMARKED
            tables = [*map(np.concatenate, zip(first, second)), np.tile(tables[3][rows], 2)]
        triangles, uv, marks, faces = map(np.concatenate, zip(*done, tables))
        return Skin(self.vertices, triangles, faces, uv, marks, self.form)

    def divided(self, starts: Array, ends: Array, shares: Array) -> Skin:
        """With a new vertex, numbered after the rest, at a share of the way along each of these edges."""
        fresh = self.vertices[starts] + shares[:, None] * (self.vertices[ends] - self.vertices[starts])
        grown = replace(self, vertices=np.vstack([self.vertices, fresh]))
        return grown.split(starts, ends, shares, len(self.vertices) + np.arange(len(fresh)))

    def split_at(self, values: Array, wanted: Callable[[Array, Array], Array] | None = None) -> tuple[Skin, Array]:
        """With edges where the vertices' values pass through zero, and the values.

        `wanted` is given each place where they would be split, and that edge's length, and may refuse some.
        """
        starts, ends = side_ends(self.triangles)
        crossed = np.flatnonzero(values[starts] * values[ends] < 0)
        crossed = crossed[np.unique(edge_keys(starts[crossed], ends[crossed]), return_index=True)[1]]
        starts, ends = starts[crossed], ends[crossed]
        shares = values[starts] / (values[starts] - values[ends])
        if wanted is not None and len(shares):
            steps = self.vertices[ends] - self.vertices[starts]
            kept = wanted(self.vertices[starts] + shares[:, None] * steps, length(steps))
            starts, ends, shares = starts[kept], ends[kept], shares[kept]
        return self.divided(starts, ends, shares), np.append(values, np.zeros(len(shares)))

    def unzipped(self, parted: Array) -> Skin:
        """Opened along these sides, and wherever more than two triangles share an edge or only touch."""
        twins, corners = self.twins, self.triangles.ravel()
        sides = np.flatnonzero((twins >= 0) & ~parted & ~parted[twins])
        sides = sides[corners[sides] != corners[twins[sides]]]
        fans = groups(len(corners), sides, next_side(twins[sides]))
        vertices = np.empty((fans.max() + 1, 3))
        vertices[fans] = self.vertices[corners]
        return replace(self, vertices=vertices, triangles=fans.reshape(-1, 3))

    def bodies(self) -> Array:
        """For each triangle, a label that is shared by all that hang together."""
        return groups(len(self.vertices), *side_ends(self.triangles))[self.triangles[:, 0]]

    def parts(self) -> list[Skin]:
        return [self.only(rows) for rows in members(self.bodies())]

    def places(self, triangles: Array, weights: Array) -> Array:
        """The (u, v) at these barycentric weights."""
        return np.einsum("nk,nki->ni", weights, self.uv[triangles])

    def points(self, triangles: Array, weights: Array) -> Array:
        return self.form.points(self.faces[triangles], self.places(triangles, weights))

    def normals(self, triangles: Array, weights: Array) -> Array:
        """The form's unit normals, on the side that the triangles face."""
        # From just inside the triangle, as its side may be a kink and its corner a pole.
        normals = self.form.unit_normals(self.faces[triangles], self.places(triangles, weights * (1 - 3e-6) + 1e-6))
        first, second, third = self.uv[triangles].swapaxes(0, 1)
        return normals * np.where(cross2(second - first, third - first) < 0, -1, 1)[:, None]


def along_sides(sides: Array, shares: Array | float) -> tuple[Array, Array]:
    """The triangles and barycentric weights at a share of the way along each side."""
    weights, rows = np.zeros((len(sides), 3)), np.arange(len(sides))
    weights[rows, sides % 3], weights[rows, (sides + 1) % 3] = 1 - shares, shares
    return sides // 3, weights

"""Tables of offsets for hulls that are given by formulas."""

import csv
import io

import numpy as np

LENGTH, BEAM, DRAFT = 40.0, 4.0, 2.5
X, Z = np.linspace(0, LENGTH, 11), np.linspace(0, DRAFT, 6)
# Wigley's hull, and a fuller fore body that shows which end is the bow.
VOLUME = 4 / 9 * LENGTH * BEAM * DRAFT
CENTRE = LENGTH / 2 * (1 + 0.2 / 5)


def half_breadth(x, z):
    along = 2 * x / LENGTH - 1
    return BEAM / 2 * (1 - along**2) * (1 + 0.2 * along) * (1 - (1 - z / DRAFT) ** 2)


def rows(corner="x", waterline="WL {:g}", stations=None, offset="{:.4f}", scale=1, nought=None):
    """Stations in rows, under one row of headings."""
    table = [[corner, *(waterline.format(z * scale) for z in Z)]]
    for x, name in zip(X, stations or [f"{x * scale:g}" for x in X]):
        offsets = half_breadth(x, Z) * scale
        table.append([name, *(offset.format(y) if y or nought is None else nought for y in offsets)])
    return table


def turned(table):
    return [list(column) for column in zip(*table)]


def text(table, separator=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(table)
    return stream.getvalue()


def volume_and_centre(hull):
    """Of the closed hull, by the divergence theorem."""
    solid = hull.solid()
    first, second, third = solid.vertices[solid.triangles.T]
    volumes = np.einsum("ij,ij->i", first, np.cross(second, third)) / 6
    return volumes.sum(), volumes @ (first + second + third) / 4 / volumes.sum()


def volume(hull):
    return volume_and_centre(hull)[0]

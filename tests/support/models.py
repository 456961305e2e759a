"""Surfaces and meshes whose areas, volumes and developments are known, and files that hold them."""

import numpy as np
import rhino3dm

from loftsman.formats.writers.rhino_writing import RhinoFile
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from loftsman.geometry.surfaces.patch import Patch

ROOT_HALF = np.sqrt(0.5)


def bezier(points, weights=1.0):
    points = np.array(points, float)
    weights = np.broadcast_to(weights, points.shape[:2])[..., None]
    knots = [np.repeat([0.0, 1.0], count) for count in points.shape[:2]]
    return Patch(*knots, np.concatenate([points * weights, weights], axis=-1))


def bilge(aft=0.0, fore=10.0, radii=(2.0, 2.0)):
    """A quarter of a cylinder or a cone to port, whose axis is along the centreplane at z = 2."""
    rows = [[(x, 0, 2 - r), (x, r, 2 - r), (x, r, 2)] for x, r in zip((aft, fore), radii)]
    return bezier(rows, [1, ROOT_HALF, 1])


def wigley(length=40.0, beam=4.0, draft=2.5):
    """Exactly, as it is quadratic both ways. Its volume is 4 L B T / 9."""
    along, down = ((-length / 2, 0), (0, 2), (length / 2, 0)), ((-draft, 0), (-draft / 2, 1), (0, 1))
    return bezier([[(x, beam / 2 * a * b, z) for z, b in down] for x, a in along])


def wigley_gap(points):
    """How far points lie from `wigley()`, along its normal."""
    x, y, z = points[..., 0] / 20, np.abs(points[..., 1]), points[..., 2] / 2.5
    slopes = 1 + (0.2 * x * (1 - z**2)) ** 2 + (1.6 * z * (1 - x**2)) ** 2
    return np.abs(y - 2 * (1 - x**2) * (1 - z**2)) / np.sqrt(slopes)


def chine_boat():
    """A bottom and a side, 9 m long, that are cylinders on one plane chine, so that both develop exactly."""
    chine = np.array([(0, 1.2, 0.4), (5, 1.8, 0.4), (9, 0.6, 0.4)])
    return [bezier(np.stack([chine + step, chine], axis=1)) for step in ((0, -0.5, -0.3), (0, 0.3, 1.1))]


def meshed(patch, rows, columns):
    uv = np.stack(np.meshgrid(np.linspace(0, 1, rows + 1), np.linspace(0, 1, columns + 1), indexing="ij"), axis=-1)
    return Mesh(patch.points(uv).reshape(-1, 3), grid_triangles(np.arange(uv.size // 2).reshape(uv.shape[:2])))


def both_sides(mesh):
    return join_meshes([mesh, mesh.mirrored()])


def box(low=(0, -3, 0), high=(20, 3, 4), without=()):
    """Vertices and quads that face outwards. Faces are named as "+z"."""
    vertices = np.array([(x, y, z) for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])])
    quads = {"-x": (0, 1, 3, 2), "+x": (4, 6, 7, 5), "-y": (0, 4, 5, 1), "+y": (2, 3, 7, 6)}
    quads |= {"-z": (0, 2, 6, 4), "+z": (1, 5, 7, 3)}
    return vertices.astype(float), [quad for name, quad in quads.items() if name not in without]


def box_mesh(*arguments, **options):
    vertices, quads = box(*arguments, **options)
    return Mesh(vertices, np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def obj_text(vertices, faces, first=0):
    rows = ["v {!r} {!r} {!r}".format(*vertex) for vertex in np.asarray(vertices, float).tolist()]
    return "\n".join([*rows, *("f " + " ".join(str(k + 1 + first) for k in face) for face in faces), ""])


def save_obj(path, *meshes, **groups):
    text, first = "", 0
    for name, mesh in {**dict(enumerate(meshes)), **groups}.items():
        text += f"g {name}\n" + obj_text(mesh.vertices, mesh.triangles, first)
        first += len(mesh.vertices)
    path.write_text(text)
    return path


def rhino_file(units="Meters", **layers):
    """Each layer's patches, meshes, polylines and rhino3dm geometry."""
    model = RhinoFile(dict.fromkeys(layers, "#000000"))
    model.file.Settings.ModelUnitSystem = getattr(rhino3dm.UnitSystem, units)
    adders = {Patch: model.add_surface, Mesh: model.add_mesh, np.ndarray: model.add_line}
    for layer, shapes in layers.items():
        for shape in shapes:
            adders.get(type(shape), model.file.Objects.Add)(shape, model.attributes(layer))
    return model


def save_3dm(path, units="Meters", **layers):
    rhino_file(units, **layers).save(path)
    return path


def polyline(points):
    return rhino3dm.PolylineCurve([rhino3dm.Point3d(*map(float, point)) for point in points])


def volume(hull):
    """By the divergence theorem along each axis, which agree only if the solid is closed."""
    solid = hull.solid()
    volumes = (solid.area_vectors() * solid.vertices[solid.triangles].mean(axis=1)).sum(axis=0)
    assert np.ptp(volumes) <= 1e-6 * abs(volumes[2])
    return volumes[2]


def port(plates):
    return [plate for plate in plates if plate.side == "port"]


def area(plates):
    return sum(plate.mesh().area for plate in plates)

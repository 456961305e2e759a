"""What a loftsman would look for in an output folder, measured on its files."""

import json

import numpy as np
import rhino3dm
import shapely

from measures import read_obj, read_outline


def welds(folder):
    """The name and the points of each seam, and of each butt, in layout.3dm."""
    model, found = rhino3dm.File3dm.Read(str(folder / "layout.3dm")), {"Seams": {}, "Butts": {}}
    for item in model.Objects:
        if isinstance(line := item.Geometry, rhino3dm.PolylineCurve):
            points = [(point.X, point.Y, point.Z) for point in map(line.Point, range(line.PointCount))]
            found[model.Layers[item.Attributes.LayerIndex].Name][item.Attributes.Name] = np.array(points)
    return found["Seams"], found["Butts"]


def distance(line, point):
    steps = np.diff(line, axis=0)
    shares = (((point - line[:-1]) * steps).sum(axis=1) / (steps**2).sum(axis=1)).clip(0, 1)
    return np.linalg.norm(line[:-1] + shares[:, None] * steps - point, axis=1).min()


def stops(folder, near):
    """The ends of seams that are on a transverse butt, away from its ends, and that no other seam goes on from."""
    seams, butts = (list(lines.values()) for lines in welds(folder))
    butts = [butt for butt in butts if np.ptp(butt[:, 0]) < 1e-3]
    return [
        end
        for seam in seams
        for end in seam[[0, -1]]
        if any(distance(butt, end) < near < np.linalg.norm(butt[[0, -1]] - end, axis=1).min() for butt in butts)
        and all(other is seam or distance(other, end) > near for other in seams)
    ]


def outlines(folder):
    """Of the port and the centre plates, by id."""
    files = sorted((folder / "cut").glob("*-[PC].dxf"))
    return {file.stem: shapely.polygons(read_outline(file)) for file in files}


def changes(first, second, within=1e-4):
    """The ids of the plates that are not the same in two folders."""
    before, after = outlines(first), outlines(second)
    both = before.keys() & after.keys()
    moved = {name for name in both if shapely.hausdorff_distance(before[name].exterior, after[name].exterior) > within}
    return moved | (before.keys() ^ after.keys())


def is_needle(outline, reach):
    """Whether a corner is under 20°, as seen over this much of each edge."""
    ring = outline.exterior
    along = shapely.line_locate_point(ring, shapely.points(ring.coords))
    tips, ahead, behind = (
        shapely.get_coordinates(shapely.line_interpolate_point(ring, (along + step) % ring.length)) @ [1, 1j]
        for step in (0, reach, -reach)
    )
    return bool((np.abs(np.angle((ahead - tips) / (behind - tips))) < np.radians(20)).any())


def faults(folder):
    result = json.loads((folder / "plates.json").read_text("utf-8"))
    plates, (hull,), shapes = result["plates"], result["hulls"], outlines(folder)
    aft, fore = min(plate["aft"] for plate in plates), max(plate["fore"] for plate in plates)
    least, middle = min(0.3, (fore - aft) / 30), (aft + fore) / 2 + 1e-3
    areas = np.array([plate["area"] for plate in plates])
    cast = sum(casting["area"] for casting in result["castings"])
    strakes = sum(plate["side"] != "starboard" and plate["aft"] < middle < plate["fore"] for plate in plates)
    return {
        "narrow": sum(shape.buffer(-0.495 * least).is_empty for shape in shapes.values()),
        "needles": sum(is_needle(shape, min(least / 3, shape.length / 16)) for shape in shapes.values()),
        "inflated": sum(abs(plate["cut_area"] / plate["area"] - 1) > 0.05 for plate in plates),
        "strained": sum(plate["peak_strain"] > 0.0301 for plate in plates),
        "pressed, %": 100 * areas[[plate["peak_strain"] > 0.01005 for plate in plates]].sum() / areas.sum(),
        "castings, %": 100 * cast / hull["area"],
        "cover, % off": 100 * abs((areas.sum() + cast) / hull["area"] - 1),
        "stops over twice the strakes": len(stops(folder, least / 2)) - 2 * strakes,
    }


def formed(folder, name):
    return read_obj(folder / "mesh" / f"{name}.obj")[0]

"""Reading models: hulls and single plates from surfaces, meshes or curves in space.

1. A reader turns one format into `contents.Contents`, in the file's own units and axes. It judges nothing.
   - `rhino_reading` reads .3dm, with `rhino_shapes` for each kind of object and `trimming` for trimmed faces.
   - `cad_reading` reads IGES and STEP, after `cad_headers` has checked the file. `nurbs` serves both of these readers.
   - `obj_reading`, `stl_reading`, `compas_json` and `other_meshes` read meshes.
   - `objects` takes compas and rhino3dm geometry that a program holds, with `compas_shapes`.
2. `part_choice` picks the objects that may be the hull.
3. `model_hull` finds their units and axes, and has `geometry.surfaces` join them into a `Hull`. `model_curves` adds the
   seams, butts and frames that are drawn on it, or passes a model that has only curves to the drawing reader.
4. Or else `single_plates` makes each object of a file a plate, with no ship. `object_plates` does so for geometry
   that a program holds.

A new format of surfaces or meshes needs only stage 1: a module here that returns `Contents`, and its suffix in
`formats.reading`. Terms:

part
    One face, mesh or curve of a file, with the names of its layers and groups.
sheet
    A part that has an area: a face or a mesh.
patch
    A NURBS surface, with any loops that trim it.
pole, seam
    Of a surface: a border that is a single point, and the line where a closed surface meets itself.
"""

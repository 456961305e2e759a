"""Writing a whole hull to a file, in ship axes.

`writing` checks the name, chooses a writer by the suffix, and puts the file in place only once it is whole.
Each writer returns the notes that its user should be told.

- `mesh_writing`: a closed mesh as STL or PLY. OBJ is in `formats/writers/obj.py`.
- `hull_3dm`: a Rhino model. `bulb_3dm` adds a NURBS bulb to one that is a mesh, for the bulb command.
- `offsets_writing`: a table of offsets, as CSV or a workbook.
- `body_plan_writing`: a body plan, as DXF.

For the last two, `written_frames` first chooses the frames and thins their points. What they write can be read back.

A new format of meshes is a function in `mesh_writing`, listed in `writing._PLAIN_MESHES`. Any other needs a module
here, its suffix in `writing.SUFFIXES`, and a branch in `writing._write`. Loftsman must be able to read all that it
writes. Name the format for users in `api.hulls.write_hull`, the plugin's `cli/convert.py`,
ghuser/WriteHull/metadata.json and docs/inspect_and_convert.md. Terms:

bay
    The space between two neighbouring frames.
sag
    How far a chord lies from the curve that it stands for.
closure
    The decks and ends that are added to the shell to make a closed mesh.
"""

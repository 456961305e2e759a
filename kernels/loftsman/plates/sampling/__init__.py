"""Sampling a piece of the shell on a grid that is fine enough to develop and to export.

A piece is first laid roughly flat, by `chart`. It then gets one of two grids:

- On a hull that was lofted through sections, `lofted` finds the piece's two seams and its two ends, and `transverse`
  samples between them, with each row at one x and a row on each frame.
- On a model, or where that cannot be done, `quad` chooses four corners of the outline, and `fitted` samples between
  them. `smoothing` takes out the creases of a mesh, and the kinks between surfaces.

`refinement` says where either grid needs more rows or columns. A change to how fine the grids are goes there, and one
to where a plate's corners are in `quad`. A warning that the hull's shape is in doubt under a plate goes in `lofted` or
`fitted`.

Terms:

chart
    A piece laid flat by a conformal map. It is only for drawing on, and is not the plate's development.
row, column
    A line of the grid across the plate, and one along it. Rows count from aft, and columns from the lower seam.
s, t
    On a fitted grid, the shares from 0 to 1 along the plate and across it. On a lofted surface, t is instead the
    surface's own parameter round the girth.
crease
    The angle between two neighbouring triangles of a grid.
flaw
    A slight kink or step where two faces of a model meet, within one plate.
bulge
    How far the smooth surface through a mesh's vertices stands off a flat facet.
"""

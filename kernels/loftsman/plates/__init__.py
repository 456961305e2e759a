"""Shell plates: from a hull's surface to what a plate shop cuts and forms. Lengths are in metres.

The stages, each in a folder:

1. `straking/` divides a hull's shell into plates. `single/` instead makes plates of surfaces that are given one by one.
2. `sampling/` gives each of these a grid of points. The result is a `Plate`.
3. `development/` lays a plate flat. The result is a `FlatPlate`.
4. `forming/` says how to roll and heat the flat plate into its shape. The result is a `FormingPlan`.
5. `yard/` adds the yard's allowances, openings and marks, which gives a `Part`. It also checks that the plates fit
   together, and weighs them.
6. `nesting/` lays the parts on sheets of stock. The result is a `Nest`.
7. `toolpath/` finds the paths of the marker and the torch over each sheet.

`loftsman.cases.plates` runs stages 1 to 6 for a hull, and `loftsman.formats.shop` writes the files.

The modules here are shared by the stages:

- `plate`, `flat_plate` and `part` hold the three forms of a plate.
- `settings` holds the settings of straking and of development.
- `curvature` says whether a plate is flat, rolled, or curved in two directions.
- `stock` turns a flat plate to fit the stock, and keeps butts clear of frames.
- `marking` finds the lines and places the labels that are marked on a flat plate.
- `arcs` measures contours, and makes them from polylines with the search in `arc_fitting`.

A new label on every plate goes in `marking`. A new method of development is named in `settings`, and goes in
`development/`. Each folder says where its other changes go.

Terms:

plate
    One piece of the shell as it lies on the hull: a grid of points on the moulded surface.
flat plate
    The same plate laid flat, with nothing added. To lay it flat is to "develop" it. It is seen from inside the ship.
part
    What the machine cuts and marks for one plate: the flat plate with its allowances, openings, marks and labels.
seam, butt
    An edge along the ship, and one across it. A plate has a lower and an upper seam, and an aft and a fore butt.
row, column
    Lines of a plate's grid. A row runs from seam to seam, and a column from butt to butt.
girth
    Distance measured along a curve, such as a row.
moulded surface
    The surface that the hull's lines describe. It is the inside face of the plating, unless the user says otherwise.
neutral surface
    The surface at half the plate's thickness, whose lengths bending does not change.
formed
    Of a plate or a length: in its curved shape, as opposed to flat.
strain
    The share by which forming must lengthen the flat plate. Shrinkage is negative.
shell, saddle
    As shapes: curved to the same side in both directions, as a bowl is; and curved to opposite sides.
guideline
    The geodesic that is marked from end to end of a plate. A geodesic is a line that is straight within the surface.
green
    Spare steel on an edge, which is trimmed when the plate is fitted.
twin
    The same plate on the other side of the ship.
stock
    The length and the width of the largest plate that can be had. One piece of that size is a "sheet".
contour, bulge
    A contour is a curve of lines and arcs, as (n, 3) rows of x, y and bulge. The bulge of the piece that starts at a
    vertex is the tangent of a quarter of the angle that it turns through, positive anticlockwise, as in DXF.
"""

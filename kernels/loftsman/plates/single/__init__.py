"""Plates that are given one by one, as surfaces or solids, and are no part of a hull.

`objects.Batch` makes plates of any objects, in any attitude. Its stages are:

1. `sheets`: an object's faces or facets are joined into bodies, and each body is parted at its knuckles into sheets.
2. `solids`: the sheets of a closed body are paired, as the two faces of each plate.
3. `surfaces`: one sheet becomes a plate. `tubes` first slits it if it closes on itself. `cones` gives it a grid if it
   has an apex, and `gridding` gives any other its grid.
4. `mid_surface`: a solid's plate is moved to half way between its two faces.

`edges` measures outlines for stages 3 and 4. `between_curves` makes a surface, before stage 1, for a plate that is
given only by curves. `wired` is the shorter way for one surface that is wired to a Grasshopper component: that is taken
as a ship's plate, with its normals pointing out of the ship.

A new shape that needs a grid of its own goes beside `cones`, and is chosen in `surfaces.sheet_plate`. A change to what
counts as a solid plate goes in `solids`.

Terms:

body
    Those faces of an object that hang together.
sheet
    A smooth part of a body, between its knuckles.
wall
    Two sheets that are the faces of one solid plate.
ruling
    A straight line on a tube or a cone, along which the normal does not change.
"""

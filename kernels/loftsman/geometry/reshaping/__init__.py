"""Reshaping: moving a finished hull by a smooth field of displacements, as when a bulb is added.

The stages are:

1. `shifting`: the field is bounded, and planes are chosen between which it bends a chord very little.
2. `deforming`: the hull's triangles are divided along those planes and moved, with its frames, seams and butts. Its
   NURBS faces are fitted again by `loftsman.geometry.surfaces.refitting`.
3. `skinning`: for export, one NURBS surface can be fitted to a part of a meshed shell, such as its new bow.

The field itself is the caller's: a new shape of bulb goes in `loftsman.bulb`, and needs no change here. Anything new
that a `Hull` holds in space must be moved in `deforming.deform_hull`. Terms:

shift
    The field, which gives a displacement for each point of space.
box, step
    The bounds outside which it is zero, and the spacing of its knots along each axis.
parent
    The hull before it is moved.
"""

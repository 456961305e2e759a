"""Forming: what the shop needs to bring a flat plate to its shape.

`plan` runs stages 1 to 4 for one plate, and gives a `FormingPlan`. A starboard plate takes its twin's plan, mirrored.

1. `fields` gives the curvature and the strain at any point of the flat plate.
2. `rolling` finds the lines to lay along the rolls, and the radius at each.
3. `heating` gathers the strain that rolling cannot give into heats.
4. `templates` makes the templates by which the shape is checked.
5. `jig` finds the heights of the pins on which formed plates lie. `loftsman.plates.yard.jigs` calls it.

A new setting is a field of `Practice` in `plan`, where a new warning also goes. A change to the number or the places
of roll lines, heats or templates goes in its own module. The drawings are in `loftsman.formats.shop.forming_dxf`.

Terms, beside those of `loftsman.plates`:

marked face
    The face that is inside the ship. It lies upwards in the shop.
net
    The plate's grid, sampled again at equal shares of each row's girth. Its columns are the "lengthwise lines".
heat
    A line or a V that is heated, so that the plate shrinks square to it.
excess
    How much longer a line is on the flat plate than on the formed one. Heats take it away.
template
    A board that is cut to one section of the plate, and stands on the marked face.
sight line
    A straight line through a mark on the top of each template. The marks line up when the plate has its shape.
pin jig
    A grid of upright pins, whose tips follow the outer face of the plates.
"""

"""Fairing: from drawn sections to one fair B-spline surface of the port shell.

The surface must pass within a tolerance of the drawn points, keep their corners and flats, and invent no bumps between
frames. The stages are:

1. `half_sections`: the sections are checked, and each becomes one port half that runs from the keel up.
2. `knuckles`, `flats`, `frame_curve`: the corners and straight parts of each frame are found, and a curve is passed
   through its points.
3. `tracks`, `steps`, `track_choice`: these features, and steps in the hull's edges, are followed from frame to frame.
   Those that make the surface fairer become tracks.
4. `spacing`, `strips`: between each two tracks, all frames are fitted on the same knots. This gives the net.
5. `runs`: the parallel body and the folds are found. They divide the hull into runs.
6. `lengthwise`, `overshoot`, `line_repairs`: a line is faired through each row of the net. It is corrected where it
   would bulge, at corners, and where tracks meet.
7. `tangency`: the lines become a surface, which is made smooth across tracks that are not knuckles.
8. `uncertainty`, `cautions`: the error between frames is estimated, and doubtful frames are warned of.

`loft` runs stages 2 to 8, so read it first. `Hull.from_sections` calls stage 1 and then `loft`.

Where to look: a corner that is missed or invented is in `knuckles`. A chine that is joined to the wrong corner of the
next frame is in `tracks`. A wrong parallel body or fold is in `runs`. Too much or too little smoothing along the ship
is in `lengthwise`. A new check of the input goes in `half_sections`, and a new warning in `cautions`. The tuned numbers
are at the top of each module.

Terms:

frame, bay
    A section in a transverse plane, and the space between two neighbouring frames. Bay i is forward of frame i.
girth
    The distance round a frame from its lower end, in metres.
turn, bend
    The angle between two chords, in radians; and that angle for each metre, which is the curvature.
scatter, noise
    The small random errors of a drawing; and their standard deviation, in metres.
edge
    The lower or the upper boundary of the shell: the keel and stem, or the deck edge.
knuckle
    A corner in a frame, and the line of such corners along the ship. A chine is one.
flat
    A straight part of a frame that a curve leaves along its tangent, such as the flat of bottom.
step, ledge
    A sudden change of an edge between two frames, as at the break of a forecastle; and the line that carries the
    lower level on across the taller frames.
feature
    A knuckle, or one end of a flat, on one frame.
chain
    One feature, or one ledge, on consecutive frames.
track
    A chain that is carried on to both ends of the hull, so that it has a girth on every frame. The edges are tracks.
strip
    The shell between two neighbouring tracks. It is empty on a frame where they have met.
net, row
    The B-spline coefficients of all frames, as a (frames, rows, 2) array of y and z; and one of them on every frame.
line
    A fair curve along the ship through one row.
parallel body
    Bays in which the section does not change. Its ends are its shoulders.
fold
    A knuckle across the ship, such as the foot of a barge's rake.
run
    Consecutive frames through which the lines are smooth. It ends at a broken frame, where they may turn a corner.
"""

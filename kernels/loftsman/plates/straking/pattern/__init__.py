"""The pattern: the seams and butts that are set out over a whole side, before any one plate is looked at.

`drawn` first makes welds of the lines that the user drew. `setting_out.pattern` then adds the rest, in these stages:

1. `guides`: the skin is parted into flanks and walls, and the guides of each flank are found.
2. `field`: each point of a flank is given a level, and the flank is cut at stations into tables of that level.
3. `butts`: the butts that run all round the hull are placed, so that the plates between them fit the stock's length.
4. `known_lines`: the guides, and the edge of any keel strake, become the first runs.
5. `seams`, `midship`: the girth amidships is divided into strakes. Their seams are carried aft and forward, and are
   dropped or added at butts.
6. `fairing`, `least_squares`: all the seams are faired together. If a strake is then too wide, stage 5 is done again
   with one more.
7. `tracing`: the faired levels become polylines on the shell.

A rule for where a seam may lie amidships goes in `midship`, one for its whole length in `fairing`, and one for where a
butt may lie in `butts`.

Terms:

flank, wall
    A part of the shell that strakes run along, and a part that stands across the ship, such as a transom.
guide
    A line that strakes must follow: a long edge of the shell, a knuckle or a drawn seam.
level
    A number for each point of a flank, which grows round the girth from the keel. A curve of equal level runs as a
    strake would.
station
    One of the evenly spaced values of x at which a flank is cut.
course
    The shell between two neighbouring butts that run all round the hull.
run
    One line along the ship, through one course or more. It is made of seams, of guides, or of both.
belt
    The part of a course between two neighbouring guides.
bow
    The sideways curve of a strake that is laid flat. A bowed plate needs stock that is wider than itself.
"""

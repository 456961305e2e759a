"""Straking: dividing a hull's shell into plates that a yard would build.

One network of seams and butts is planned for the whole shell, whatever file it came from. The stages are:

1. `shell`: the port side becomes one skin of small triangles, less its rudders, chamfers and cracks.
2. `guides`: its long edges, its knuckles and the drawn seams are found. Strakes must follow them.
3. `field`: a level is given to every point, so that the curves of equal level run as strakes would.
4. `butts`, `seams`, `fairing`, `tracing`: the pattern is set out. It has butts all round the hull, and fair seams.
5. `cutting`: the skin is cut along the network, into pieces.
6. `merging`, `dividing`, `keel`: slivers are merged, pieces that are too large or too round are divided, and pieces
   on the centreline are joined to their mirror images. Each change is a change to the network.
7. `blanks`: each piece is sampled and developed. One that fails goes back to stage 6.
8. `plating`, `naming`: the plates are named, and what is not made of plate is set aside.

`planner` runs them, and `draft` holds one side meanwhile. A layout that is `given` replaces stages 2 to 4. Terms:

seam, butt
    A weld along the ship, and one across it.
course
    The shell between two neighbouring butts that run all round the hull.
belt
    The shell between two neighbouring guides.
piece
    A part of the skin that welds and knuckles enclose. It becomes a plate, a casting or a bar.
stop
    A place where a seam ends on a butt.
"""

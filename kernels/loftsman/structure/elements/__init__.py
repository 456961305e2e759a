"""Linear static finite elements: shells, beams and rigid bodies. Nothing here knows of ships.

The holds and the sea fastenings are both solved with these. `model` describes what is to be solved. The stages are:

1. `supports`: a model that could move without straining is refused.
2. `shells`, `beams`: each element gets its stiffness, and a map from its nodes' motion to its stresses or end loads.
3. `assembly`: the stiffnesses are summed, and the freedoms that are held or that follow a master are found.
4. `factors`: the stiffness of the other freedoms is factorised once.
5. `solving`: it runs those stages, solves every load case, and checks that the reactions balance the loads.

A new kind of element needs a class in `model`, a module like `beams`, and a place in `assembly` and `supports`. A new
sparse solver goes in `factors`. Terms:

freedom
    One of a node's six motions: along x, y and z, and then about them.
held
    Supported, so that the freedom does not move.
master, follower
    The node that leads a rigid body, and a node that moves with it.
link
    The 6 × 6 matrix that gives the motion at the end of a rigid arm from that at its root.
membrane stress
    A plate's stress in its own plane, as a mean through its thickness.
"""

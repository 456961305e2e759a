"""Solving: from the panels to the source strengths, and the flow that they make. The stages are:

1. `workspace`: the memory for the matrices is checked and taken.
2. `influence`: the velocity that each panel induces at each point is found.
3. `differences`: derivatives along the water's grid turn those into the free surface's condition.
4. `system_matrix`: the equations are held as A + g B, which serves all speeds.
5. `solver`: they are solved by GMRES, with the single precision `factors` of one speed as the preconditioner.

`flow` states the equations and runs the stages. A change to the free surface's condition goes there, and also in
`loftsman.bulb.adjoint`. A change to `influence` must be matched in `loftsman.bulb.influence_rates`. Terms:

double body
    The hull under water and its mirror image in z = 0, in a stream with no free surface.
disturbance
    What the waves add to the double body's flow.
strength
    The flux from a unit of a panel's area. The strengths are the unknowns.
ghost
    A point under the hull, ahead of a block that starts from a transom. Its known height sets how the water leaves.
case
    One of several speeds that are solved together.
"""

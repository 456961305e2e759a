"""Results for other programs: ParaView, Rhino and CalculiX.

A flow is written in two stages:

1. `flow_meshes`: the hull's pressure and the water's height each become a field.
2. `flow_writing`: a field is written as VTU, or as a coloured mesh in a Rhino model.

A structure is written by `structure_vtu`, with its results, and by `calculix`, as an input deck. A new quantity to show
on a flow goes in `flow_meshes`, and a new format for it in `flow_writing`. Terms:

field
    A mesh with the value of one quantity at each vertex.
"""

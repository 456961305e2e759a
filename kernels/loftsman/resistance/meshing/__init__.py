"""Meshing: the panels on a hull and on the water round it. All is in flow axes, and to port. The stages are:

1. `wetted`: the hull is sunk, trimmed and cut at the water. Its triangles are held in a `triangle_soup`.
2. `waterline`, `transom`: each hull's waterplane is found, and any transom is taken from the shell.
3. `surface_grid`: blocks of cells are fitted round the waterline.
4. `hull_panels`: the shell is cut into cells by the kernels in `panelling`, and each cell becomes a panel.

`panel_layout` chooses the sizes and runs stages 3 and 4. `panels` holds the result in the form that the solver takes.
To change how fine the mesh is or how far it reaches, see `panel_layout`. To change what counts as a transom, see
`transom`. Terms:

lobe
    The waterplane of one hull. A catamaran has one lobe to port, and a trimaran has one and a half.
block
    A grid on the water. Its columns follow one another downstream, and its strips lie side by side.
shoulder
    The point near an end of a waterline where it becomes too blunt for a strip to follow.
step
    The length of the water's panels beside the hull.
fan
    The distance from the hull at which the strips have grown to twice their first width.
beach
    The last columns astern, which damp the waves.
cell
    The hull's triangles, or parts of them, that become one panel.
"""

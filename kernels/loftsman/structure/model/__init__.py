"""The model: turning a hull's holds and the description of their structure into finite elements.

Every section has the same grid of points, so the members that run along the ship join like points. The stages are:

1. `grid`: the stations are set out along the ship, and the columns and rows that all sections share.
2. `outlines`: the shell is cut at each station.
3. `section_grid`: the grid is fitted to each outline.
4. `ring`: the longitudinal members become paths through the grid, with their stiffeners.
5. `framing`: the ring is drawn along the ship, and floors, web frames and bulkheads are put across it.
6. `pieces`: those plates and bars are collected as elements, each with the member that it belongs to.
7. `loads`: the five load cases are put on the nodes.

`holds` runs stages 1 to 6, and supports the model's ends. A new longitudinal member goes in `ring._members`, and a new
transverse one in `framing`; either needs a name in `pieces.MEMBERS`. A new load case goes in `loads`. Terms:

station
    An x at which the model has a section of nodes. Some stations are web frames, and some of those are bulkheads.
layout
    The `ModelGrid`: how many columns and rows a half section has, and which of them the members stand on.
wing
    The part of a section between the outermost girder or wall and the side.
ring
    All the longitudinal members of a section.
strake
    Here, any longitudinal plating from one joint or fold to the next.
plate, bar
    A shell element and a beam element.
step
    The number of elements from one stiffener to the next.
cell, panel
    A patch of about one stiffener spacing square, over which yield is checked, and the plating that buckles as one.
share
    How many of its profile a bar stands for. It lets bars lie on the grid, whatever the stiffeners' true spacing.
"""

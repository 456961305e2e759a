"""Resistance in calm, deep water: waves by Dawson's panel method or Michell's integral, and friction by ITTC 1957.

`towing` runs the stages, for the `settings` that were asked for:

1. `ship`: the hull is floated, and put in flow axes.
2. `speed_groups`: speeds that are near each other are grouped, to share their panels.
3. `meshing`: the hull and the water are panelled.
4. `solving`: the flow is found at each speed.
5. `forces`: the pressure is summed over the hull. If the ship is free, `settling` moves it and goes back to stage 3.
6. `wave_cut`, `michell`: the wave resistance is estimated in two other ways. Michell's needs none of stages 2 to 5.
7. `coefficients`: friction is added, and the `results` are made in SI units, with their `cautions`.

`result_meshes` and `water_grids` make a result's panels and waves into meshes. A new option goes in `settings` and
`loftsman.api.flow`, and a new figure or friction line in `coefficients`. A new warning goes in `cautions`: in `on_ship`
for both methods, `on_michell` for that one, or `on_run` for Dawson's. List it in docs/resistance.md. Terms:

flow axes
    Lengths over the ship's wetted length, x downstream from amidships, y to port and z up from the still water. The
    stream's speed is the unit. Only the port side is held.
gravity
    g in flow axes, which is 1 / Fn². It stands for the speed.
attitude
    The sinkage, downward at x = 0, and the trim in radians, bow up.
drag
    The force on the port side over ½ ρ U², in flow axes. Over the wetted area of that side, it is a coefficient.
"""

"""Intact stability: righting levers, criteria, limiting KG and the lifting chart.

The work goes from a mesh to a verdict in these stages:

1. `ship`, `loading`: what is given. The ship is her hull, tanks and openings, and `outlines` finds her deck and her
   profile. A table of cross curves (`kn`) may stand in for the hull. A condition is what she carries and lifts.
2. `solids`, `clipping`: the hull and the tanks are cut by a level surface, and the trim is found that balances her.
3. `afloat`: the ship in one condition, at any one heel. `ballast` first moves any counter-ballast.
4. `heeling`, `curve`: her levers to both sides, her heel at rest, and the heels at which water comes in.
   `moments` takes the levers apart into those of solid weights, liquids and cranes.
5. `criteria`: each criterion is measured on those curves, and judged.
6. `limits`, `chart`: stages 3 to 5 are repeated to find the greatest KG, and the greatest hook load, that passes.
7. `results`: the figures are copied into the plain classes that users get.

`levers` runs stages 1 to 4 for a bare hull. `assessment` runs stages 3 to 5, and the search for KG, for each condition
of a `case`, and gives the verdict. `cautions` holds the warnings that both share. The public functions are in
`loftsman.api.stability`.

Where a change goes:

- A new set of criteria is one file, `formats/stability/criteria/NAME.toml`, and needs no code.
- A new measure, for criteria to limit, is a function in `criteria/measures.py`. `criteria/__init__.py` gives the steps.
- A new key of the case file is a field in `cases/stability_schema.py`, and a row in docs/stability_case.md. If it
  describes the ship, add it to `ship.Ship`, and pass it in `build_ship` of `cases/stability_ship.py`. If it describes
  a condition, a crane or a lift, add it to that class in `loading`, and pass it in `cases/stability.py`, which converts
  tonnes and degrees. A key of the whole case is read in `read_case` there, and a note on it goes in
  `sources.notes`. A check that it agrees with the other keys goes in `cases/stability_contradictions.py`.
- A new figure in the answer is a field in `results`, and a key in the plugin's `pipeline/stability/records.py`.
- A new warning goes in `cautions` if `righting_levers` should give it too, and otherwise in `assessment`.

Lengths are in metres and masses in kilograms. Angles are in radians, except in `heeling`, `curve` and `criteria`, which
use degrees as the rules do. Heel is positive with the starboard side down, and trim with the bow up. Terms:

lever, GZ
    The level distance across the ship between the forces of weight and buoyancy.
KG, KM, GM
    The heights of the centre of gravity and of the metacentre above the baseline, and the second less the first.
KN
    The lever that she would have if her centre of gravity were on the baseline, on the centreline.
booklet
    A table of KN by displacement and heel, as in a ship's stability booklet.
attitude
    How she floats when held at one heel: her trim, her waterplane and her lever.
list, loll
    A heel at rest that comes from a weight to one side, and one that comes from a negative GM.
second intercept
    The heel, past her equilibrium, at which the levers fall to zero again.
slack tank
    One that is partly full, so that its liquid has a free surface and shifts as she heels.
counter-ballast
    Water that is moved to one side to balance a load on a crane.
outreach, slew
    The level distance from a crane's pivot to its hook, and the direction of its boom from the bow towards port.
"""

"""Structure: whether a longitudinally framed steel ship with one deck is strong enough.

`settings` describes the structure, and `profiles` reads the names of its stiffeners. The stages are:

1. `model`: the holds become a finite element model. `cross_section` gives the hull girder's properties along it.
2. `retrofit`: if the hull was changed from a parent, the added steel is weighed.
3. `girder`, `still_water`: the rules give the wave loads, and the ship's weights give the still-water loads.
4. `girder_loads`: the two are added, and the hull girder is checked by beam theory along the whole ship.
5. `elements`: the model is solved for five load cases.
6. `stress_checks`: its members are checked for yield and buckling, with the formulas in `buckling`.
7. `scantlings`: each member's size is set against the formulas in `rules`.
8. `remarks`: the notes and warnings are made, with the list of what could not be checked.

`assessment` runs them for one hull, and `results` holds the answer. `comparison` sets a changed hull beside its parent.

Where a change goes:

- A new scantling rule: write its formula in `rules`, as a function that returns a `Rule`. Then yield a `_Requirement`
  for it in `scantlings`, from the method for its kind of member. List it in docs/structure_method.md.
- A new check on stresses: yield a `StressCheck` from `stress_checks.check_stresses` if it needs the finite elements, or
  from `GirderLoads.checks` if it needs only beam theory. A buckling formula goes in `buckling`.
- A new load case goes in `model.loads`, and a new key of the case file in `settings`.

The verdict, the JSON and the reports take up a new rule or check by themselves. Terms:

scantling
    The size of a member, such as a plate's thickness or a stiffener's section modulus.
hull girder
    The whole hull, taken as one beam.
hogging, sagging
    Bending that stretches the deck, and bending that compresses it. Hogging is positive.
hold, bay
    The length between two transverse bulkheads, and that between two web frames.
wall
    A longitudinal bulkhead, unless it is called transverse.
judged
    In the middle holds, or in the inner half of a longer end hold. The model's stresses count only there, because its
    rigid ends disturb the rest.
usage
    A stress divided by its limit. Over 1 fails.
parent
    The hull from which another was changed, as by a bulb.
given
    The `Structure` that the user gave. It is in a drawing's units; the model and the results are in SI units.
"""

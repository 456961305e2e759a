"""The yard's work: from developed plates to what it orders, cuts and welds. All is in metres, in ship axes.

1. `specification`: each plate is given its thickness and grade, and each of its edges an allowance.
2. `retrofit`: if a hull has been changed, the plates that still lie on the old shell are left out.
3. `features`: openings and marks, which are given in the ship's views, are carried onto the flat plate.
4. `edging`, `parts`: the outline is moved by its allowances, and becomes a part with holes, marks and labels.
5. `fabrication`: runs stages 1 to 4 for one plate and its twin, and gives a `MadePlate` for each.
6. `joints`, `fit_up`: the edges that are welded together are found, and checked to close.
7. `jigs`: pin jigs are set up, for panels and for curved plates.
8. `materials`: plates are weighed, and summed in a bill of materials.
9. `expansion`: plates are unrolled for the drawing of the shell expansion.

`loftsman.cases.plates` runs these for a whole hull. Nothing here knows of jobs or files.

Where a change goes:

- A new job key is a field of `Job` in `cases.job`, or of a table in `cases.job_tables`, and a row in docs/plates.md
  or docs/yard.md. `cases.job_specification` converts it to SI units. If it applies to every plate, it goes into
  `fabrication.Shop`, by `shop_for`. If it applies to a part of the hull, it goes into `fabrication.YardSpecification`.
- A new figure of a plate is a field of `fabrication.MadePlate`, which `_weigh` there sets. To sum it, add it to
  `materials.Totals` and `_totals`. The plugin's `pipeline.plates` says how it reaches the JSON and the lists.
- A new warning of a plate goes in `fabrication`, and one of the whole hull in `cases.plates_result`.
- A new output file has its writer in `formats.shop`, and is written from the plugin's `pipeline.plates`.

Terms:

twin
    The same plate on the other side of the ship. The work is done to port, and mirrored.
net
    Of a plate or an edge: as it is on the ship, with no allowance.
green
    Spare steel on an edge, which is trimmed when the plate is fitted.
allowance
    How far the cut is outside the net edge: green and weld shrinkage, less half of the root gap.
feature
    An opening, or a line to mark, such as a deck's.
rim
    One edge of one plate, as the fit-up check measures it.
"""

"""Development: finding the flat plate from which a curved one is formed.

`develop` runs these stages for one plate. A starboard plate is developed as its twin to port, and mirrored back.

1. The plate's grid is moved to its neutral surface, and `flat_map` prepares to measure the strain of its triangles.
2. `geodesic` traces the guideline from end to end.
3. The plate is laid flat by one of three methods:
   - `geodesic` lays the rows out about the guideline, so that both seams keep their lengths;
   - `plastic` adds to that the length which line heating will take away;
   - `optimal` moves every vertex until the peak strain is least. `cones` has the algebra of its constraints.
4. The result is checked for folds and for its size, is given its warnings, and is turned to lie along the stock.

A new method is a module here, a word of `Method` in `loftsman.plates.settings`, and a branch of `_lay_flat` in
`develop`. A new check or warning on a flat plate goes in `develop`.

Terms, beside those of `loftsman.plates`:

flat point
    A point of the flat plate, held as the complex number x + iy.
frame, bay
    Here, any row of the plate's grid; and the strip between two rows.
stretch
    Flat length over formed length. Each triangle has a least and a greatest.
spread
    The greatest stretch of a plate less its least.
conformal
    Of a map: one that keeps angles, so that each triangle is stretched equally in every direction.
cone
    In `optimal` and `cones`, a convex set by which a bound on strain is written. It is not the shape of a plate.
"""

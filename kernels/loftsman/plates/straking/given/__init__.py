"""Keeping a layout that the user gave, in place of a planned pattern.

A layout comes as welds and tags, or only as the plates of an earlier run. The stages are:

1. `keeping`: any earlier plates are developed again on their own grids. Those that still pass are kept as they were.
2. `fitting`: the layout is brought to the port side, and is checked to lie on the hull.
3. `outlines`: if only the plates are known, `fitting` has the welds found from their outlines.

A new check on a user's layout goes in `fitting`. The files themselves are read in `loftsman.formats.shop`.

Terms:

earlier plate
    A plate of an earlier run whose layout file is missing.
cover
    The part of the shell that has its earlier plates, and needs no new ones.
"""

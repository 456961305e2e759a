"""The bulb's report and terminal text. `pages` fills the template bulb.html with these, in order:

1. `tables`: the verdict, the conditions, and the two hulls' figures. The terminal shows them too.
2. `curves`: resistance against speed, and at the end the search's progress.
3. `waves`: both wave patterns and profiles.
4. `lines`: the sections, waterlines and sectional areas, before and after.

A new row goes in `tables`. A new picture needs a function, a line in `pages`, and a place in the template. `result` is
the command's JSON, and each picture is the bytes of a PNG.
"""

"""Presenting results: text for the terminal, and HTML pages that need no other file.

A report is made from a command's record, and from the library's result where it draws geometry. Nothing here works out
a figure or a verdict, or imports `pipeline`.

1. Figures become text. `quantities` has their names, units and decimals, `text_table` aligns them in columns, and
   `outcomes` puts a verdict into words.
2. Pictures are drawn: by `figure` as SVG, or by matplotlib and saved by `png`. `lines_picture` draws a hull as it was
   read, with `raster` to find what is hidden.
3. `pages` fills one of the `templates`, and escapes every value.

`hydrostatics` and `study` are each one module. `plates`, `resistance`, `bulb`, `stability`, `structure` and `transport`
are folders.
"""

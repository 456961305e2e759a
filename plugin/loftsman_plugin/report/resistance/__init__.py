"""The resistance report and terminal text. `pages` fills the template resistance.html with these, in order:

1. `tables`: the conditions, and the figures at each speed. The terminal shows them too.
2. `curves`: those figures against the Froude number.
3. `flow_picture`: the waves and the pressure at one speed, on the scales of `flow_colours`.

`plot_style` has the colours and the legend that other reports share. A new column goes in `tables`, and a new plot of
it in `curves`. `result` is the command's JSON, a run is the library's result at one speed, and a speed is flagged if it
has a warning. Each picture is the bytes of a PNG.
"""

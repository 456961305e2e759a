"""Tables, pictures and pages for the hull girder, the structure and the cost. The stages are:

1. `tables`, `verdicts`: a command's record becomes rows of text. The first has the figures, and the second the checks.
   The terminal, the reports and Grasshopper all show these rows.
2. `curves`, `views`: the plots are drawn, and the pictures of the model.
3. `pages`: both are put into the templates girder.html, structure.html and cost.html.

A new figure needs a line in one of the dictionaries at the top of `tables`. A new scantling or stress check appears by
itself. A new picture goes in `curves`, and then in `pages` and the template. Terms:

result
    A command's record, as in its JSON. The parent's figures are at its top level, and the bulbed hull's under `bulbed`.
field
    A value for each plate of the model, such as a stress or a usage.
"""

"""The reports of `gz` and `stability`, and their summaries for the terminal and Grasshopper.

1. `tables`: the figures as rows and lines of text. It imports no matplotlib, so a run with no report stays quick.
2. `curves`: a condition's levers, with the areas that its criteria measure.
3. `pictures`: the ship as her case describes her, the curve of limiting KG, and the lifting chart.
4. `case`, `levers`: the two pages, from templates/stability.html and templates/levers.html.

A `result` here is a record, which is the command's JSON, in tonnes, metres and degrees. Every figure that is printed
comes from it. Only the pictures of a condition are drawn from the solver's own curves.

To show another figure of a condition, add its key to `tables.CONDITION`, which serves the terminal and the page alike.
A new criterion or measure is shown with no change here.
"""

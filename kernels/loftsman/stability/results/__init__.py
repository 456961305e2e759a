"""What a user reaches through `StabilityCheck`: small, plain classes that hold only figures and words.

Each module has its classes, and the functions that fill them from the solver's working objects:

1. `criteria`: each criterion and each set of them, in one condition.
2. `conditions`: a loading condition, with how she floats, her weights and her levers.
3. `limits`: the curve of limiting KG, and the lifting chart.

A new figure is a field of one of these classes, with its unit in the docstring. For it to appear in the command's JSON,
add its key in the plugin's `pipeline/stability/records.py`.

They are in metres, kilograms and radians, as the rest of the library is. Only a criterion's own figures are in the unit
that its rule uses, which it states.
"""

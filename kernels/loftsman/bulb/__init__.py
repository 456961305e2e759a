"""Reshaping a hull for less resistance, by adjoint gradients.

`optimising` is the way in, and `study` runs the stages for the `settings` that were asked for:

1. `region`: the part of the hull that may change is found.
2. `shapes`: the variables, their limits and the first guesses are set. The variables drive the B-splines in `fields`.
3. `objective`: the resistance and the volume become smooth functions of the variables, on panels that move with them.
   `adjoint` gives the gradient of the resistance, with the kernels in `influence_rates`.
4. `search`: the resistance is minimised from each first guess. Every solution is kept in the checkpoint.
5. `confirming`: the best shape is built as a hull, and it and the parent are towed on two finer meshes.
6. `findings`, `results`: the new hull is returned with its gain, warnings and notes.

A new kind of shape, or a new limit on it, goes in `shapes`. A new option goes in `settings` and `loftsman.api.flow`.
Never rename a setting or change its default: a checkpoint's fingerprint is made from those that differ from it. Terms:

parent
    The hull as it was given.
retrofit
    A change that only adds to the parent.
gain
    The share of the parent's total resistance, weighted over the speeds, that is saved.
values
    One number for each variable. They describe one shape, and all zeros is the parent.
rates
    How fast something changes with each variable.
by_x
    In a name: the derivative of a figure by x.
"""

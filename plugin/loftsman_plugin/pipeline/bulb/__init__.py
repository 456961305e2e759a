"""The work of `loftsman bulb`. Every figure and warning comes from `loftsman.bulb`. `running` runs the stages:

1. `request`: the typed options become settings, before a hull is read.
2. `checkpoint`: any earlier state is read. The library then optimises, and each new state is saved.
3. `record`: the result becomes the command's JSON.
4. `files`: with `--out`, the new hull, both hulls' resistance curves and the report are made.

An option that needs parsing goes in `request`, a new JSON key in `record`, and a new file in `files`. Terms:

fingerprint
    A hash of the hull and the settings, which tells whether a checkpoint is for this case.
"""

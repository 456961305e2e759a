"""The work of `loftsman resistance`. Every figure and warning comes from `loftsman.resistance`. The stages are:

1. `request`: the typed options become settings, before a hull is read. `speed_options` parses those that `bulb` shares.
2. `running`: the hull is read and towed, and the results become the command's JSON.
3. `files`: with `--out`, the tables, the meshes and the report are made.

An option that needs parsing goes in `request`, a new JSON key in `running`, and a new file in `files`. Terms:

run
    The library's `Resistance` at one speed.
typed
    The options by name, as the user typed them, with None for those that were left out.
"""

"""The commands `girder`, `structure` and `cost`: from their options to their JSON and files.

Each of `girder`, `strength` and `cost` runs one command, in three stages:

1. It reads the options, and any files that they name.
2. The library works out every figure, verdict and warning.
3. The result becomes a record, and is written with its tables and report. `records` makes those of the first two.

A new key of the JSON goes in `records`, and a new output file in the command's own module. A new check goes in the
library: see `loftsman.structure`.
"""

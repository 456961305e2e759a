"""The commands `motions` and `transport`, from their options to their JSON and their files.

The library works out every figure, verdict and warning. These modules only change units and write.

- `motions`: reads that command's options, solves the hull, and writes her RAOs.
- `running`: calls `loftsman.check_transport`, and writes its JSON, its tables and its report.
- `records`, `fastening_records`: each part of that check as JSON, in the units of a case file.

A new figure is first a field of the library's result, and then a key in one of the last two.
"""

"""Running a command: from its options to the library's result, and from that to JSON and an output folder.

1. The options become the library's settings. `water` reads those for the draught and the density.
2. The library works out the result, perhaps on the processes of `workers`.
3. The result becomes a record. `records` writes records as JSON and CSV, and `hull_results` gives them their heading.
4. `report` makes the pages, and `output_folder` puts all the files in place at once.

`inspection`, `conversion` and `hydrostatics` are each one module. `plates`, `resistance`, `bulb`, `stability`,
`structure` and `transport` are folders, and `study` runs the other commands as processes.

A new figure, warning or verdict goes in the library, where Python and Grasshopper get it too. Most commands then name
each JSON key in their own records; `hydrostatics` copies all its result's fields. Terms:

record
    A result as plain data: a dictionary in the units of the JSON.
manifest
    The list, in an output folder, of the files that Loftsman wrote there. No other file is ever replaced.
"""

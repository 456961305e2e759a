"""The files of a sea transport, besides its case file.

- `libraries`: the barges, routes and default motion criteria that come with Loftsman, and the nautical zones.
- `columns`: any table of figures under one heading, from text or a workbook.
- `tables`: with that, scatter diagrams, roll decay records, and other programs' RAOs.
- `cache`: the panels' potentials, kept on disk between runs.
- `load_deck`: the load cases, written as steps for CalculiX.

A new barge, route or set of criteria is a .toml file in the folder of that name, and needs no code. A new kind of
table gets a reader in `tables`, which `loftsman.cases.transport` calls.
"""

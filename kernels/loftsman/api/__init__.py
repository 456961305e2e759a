"""The public functions, which `import loftsman` gives. This is the top layer of the library.

Each function does the same three things, and holds no method of its own:

1. It takes any hull through `inputs`, which also accepts compas and rhino3dm geometry.
2. It checks its arguments against a settings model. `arguments` refuses one that is misspelt.
3. It calls `cases`, `formats` or a discipline, and returns a frozen result with its notes and warnings.

They are in `hulls`, `floating`, `straking`, `development`, `plates`, `plates_job`, `flow`, `stability`, `structure`,
`cost` and `transport`, so that a program imports only the disciplines that it uses.

A new public name goes in both lists of `loftsman/__init__.py`, and in docs/python.md. It must then work in every later
release, so add few.
"""

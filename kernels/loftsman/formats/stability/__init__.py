"""The files that a stability case names: sets of criteria, and tables of cross curves.

- `rule_sets` finds a set by its name, and reads it with the sets that it includes. The built-in sets are the files in
  the folder `criteria`.
- `kn_table` reads a KN table, which gives the righting levers of a ship whose centre of gravity is at her keel. It
  finds the heading row, squares up the rows under it, reads each column, and checks that they make curves.

Where a change goes:

- A new built-in set of criteria is one file, `criteria/NAME.toml`, in the form that docs/stability_criteria.md gives.
  It needs no code: a case can name it in `rules` at once. Add its row to that page.
- A new measure, or a new key in such a file, goes in `loftsman.stability.criteria`, whose docstring gives the steps.
- Another spelling of a KN table's heading goes in `kn_table._HEADINGS`.
- The case file itself is not read here. A new key of it begins in `cases/stability_schema.py`.
"""

"""The commands `gz` and `stability`, between their options and their files. The library gives every figure.

- `levers` is the whole of `gz`. It parses the options, calls `righting_levers` or `cross_curves`, and writes the files.
- For `stability`, `running` calls `check_stability`, and shares a large lifting chart between processes. `records`
  turns the result into the command's JSON, and `writing` writes that, the CSV tables and the report.

A record is a dictionary as the JSON has it: in tonnes, metres and degrees. A new key of the JSON goes in `records`, and
in docs/stability.md. A new CSV table goes in `writing`. For a new criterion, measure or key of the case file, see the
docstring of `loftsman.stability`: nothing changes here.
"""

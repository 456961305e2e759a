"""Job and case files: from what people write to what the disciplines take.

A file is in the units of a drawing, such as tonnes, millimetres and degrees, and it names other files. Each kind is
read in the same stages:

1. `formats.toml_files` reads the text, and a settings model checks each key by itself.
2. The files that it names are found beside it and read. `hull_source` does this for a hull, and lists the files.
3. Keys that contradict each other, or the hull, are refused.
4. The values are converted to metres, kilograms and radians, in the discipline's own classes.

The modules for each kind are:

- Plates: `job` and `job_tables` are the settings, `job_file` reads them, and `job_specification` converts them.
  `plates_reading`, `plates` and `plates_result` run a job, as it needs files at several of its stages.
- Stability: `stability_schema` is the settings, `stability` and `stability_ship` convert them, and
  `stability_contradictions` checks them.
- `structure` and `transport`, whose settings are in those disciplines.

`number_lists` reads `a,b,c` and `start:stop:step`. The parsers of other values are in `loftsman._fields`.

A new key is a field of its settings model, with a default that leaves old files as they were. The docstrings of
`plates.yard`, `stability`, `structure` and `transport` say where it goes from there. Terms:

job
    The settings for reading a hull and making its plates.
case
    One file that describes a ship and what is to be checked on it.
"""

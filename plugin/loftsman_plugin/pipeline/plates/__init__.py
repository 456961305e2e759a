"""The plates command's work: it runs the library's stages in workers, and turns their results into records and files.

Every figure and warning comes from the stages in `loftsman.cases.plates`, which `loftsman.make_plates` runs too.

1. `running`: each hull of a batch gets an `order`, and is taken through the steps below on one pool of workers.
2. `pair`: each developed plate and its twin are made, and their own files and their part of the report are drawn.
3. `steps`: the hull's models and sheets are written; then its result is gathered, with its tables and its report.
4. `plate_records`, `yard_records`: the results as JSON, for the plates themselves, and for the nest and the materials.
5. `yard_files`: the lists of materials, forming, joints and pins as CSV, and the shell expansion.

A new job key is a field of `Job` in `loftsman.cases.job`, and `loftsman.plates.yard` says where it goes from there.
If it is to be an option too, add it in `loftsman_plugin.cli.plates`.

A new figure of a plate is a key in `plate_records`, and a column in `yard_files._MATERIAL_COLUMNS`. Its total goes in
`_SUMMED` and `_totals_record` of `yard_records`, or the list's last rows leave it blank. Describe it in docs/yard.md.

A new output file has its writer in `loftsman.formats.shop`, or in `yard_files` if it is a list. Call that, within
`Remarks.trying` so that its fault costs no other file, from:

- `pair._draw_pair`, for a file of each plate;
- `steps.write_sheet`, for a file of each sheet;
- `steps.write_models`, for one of the hull that needs only its plates, as that runs beside the nesting;
- `steps._write_results`, for one that needs the whole result.

List it in docs/plates.md.
"""

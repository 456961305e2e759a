"""A study: the commands run one after another on one hull or a sweep, each fed by those before.

`running.run_studies` runs these stages:

1. `study_file`: the study is read and checked, and its sweep is expanded into variants.
2. `steps`, `options`, `inputs`: each variant's settings are checked, and the files that they name are read. Later, when
   a step is ready, these turn it into a task.
3. `scheduling`: each step starts as soon as those that it needs are done. `cache` gives one that was done before, and
   `tasks` runs any other, as a command in a process of its own.
4. `decision`: each variant's results become its figures and its verdict, and the variants are ranked.
5. `running`: the steps' files, the report and the manifest are written to the output folder.

`starting` writes a new study file for `loftsman init`, from template.toml.

A new step needs its name and its table in `study_file`, and its needs and a method of its name in `steps`. A new key
to sweep goes in `study_file`, and a new figure or order of merit in `decision`. The words of the decision are in
`report.study`.

Terms:

sweep, variant
    Lists of values to try, and the study with one value from each list.
step
    One command within a variant, such as "bulb".
task
    A step's command line with all its input files, which any machine can run.
parcel
    Those input files, while they are being gathered.
key
    A digest of a task and of Loftsman's code. Tasks with one key give the same results, so only one of them is run.
run
    The state of one step of one variant.
parent
    The hull as it was given, before its bulb was changed.
"""

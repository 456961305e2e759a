"""Sea transport: a barge's motions, the seas on her route, and the loads in her cargo's sea-fastenings.

The stages are:

1. `settings`, `entries`, `barges`: the keys of a case, the kinds of value that they share, and a barge's form.
   `loftsman.cases.transport` reads the case file into these.
2. `contradictions`: what cannot be true of this barge is refused.
3. `condition`: she is floated with her cargo, and heeled by the wind.
4. `motions`, `waves`: her motions in regular waves are solved for, or taken from another program's table.
5. `weather`, `seas`: each analysis finds the statistics of those motions in its own waves.
6. `responses`, `loads`: the largest motions become load cases.
7. `fastenings`: the load cases give the force in every support, and the verdict on the fastenings.
8. `rolling`: her stability is checked, against the case's rules and against her design roll.
9. `limiting`: the highest seas in which she stays within her limits are found.
10. `cautions`: notes and warnings say what was assumed, and what the verdict does not cover.

`assessment` runs them. `figures` then fills the plain classes of `results`, which `loftsman.check_transport` returns.

Where a change goes:

- A new key of the case file is a field in `settings`, or for the cargo and its fastenings in `fastenings.settings`.
  If it names a file, read that in `loftsman.cases.transport`. Describe it in docs/transport_case.md.
- A new check of a fastening goes in `fastenings.verdicts`. That folder's docstring has the steps.
- A new way to combine the motions is a function in `loads` that yields load cases. Call it from `responses`, and say in
  `loads.is_in_verdict` when the verdict rests on it.
- A new figure for users is a field in `results`, which `figures` fills.

Terms:

analysis
    One kind of weather: default `criteria`, a `design_wave`, a design `sea`, or a `route`. The verdict rests on those
    that the case names as its `design`.
default criteria
    Set amplitudes of roll, pitch and heave, which need no waves. They are not the criteria of stability.
load case
    The six accelerations of the cargo's centre at one instant, with gravity.
together
    Load cases in which every motion is at its peak at the same instant.
phased
    Load cases in which one load is at its peak, and the motions have the phases that they really have then.
target
    A load whose greatest and least instants become phased load cases.
steady loads
    The wind on the cargo, and gravity along a deck that is heeled or trimmed.
stowage
    The cargo on its fastenings, as a structure.
heading
    The way that the waves travel: 180° is head seas, and 90° is from starboard.
"""

"""Stability criteria: what a rule asks, and whether a loaded ship meets it.

Angles are in degrees here, as in the rules. The stages are:

1. `rules`: a set of criteria, as its file has it, is checked and parsed.
2. `criterion_curve`: for one criterion and one side, the righting, wind and residual levers are set out, and the
   criterion's terms become numbers. `weather` gives the wind's lever and the angle of roll.
3. `measures`: the criterion's measure is taken on those curves.
4. `verdicts`: it is compared with its limit, and the worst side gives the finding.

`needs` lists the data that a case may lack, and has the exceptions by which a measure says that it has no value.

Where a change goes:

- A new set of criteria is one file, `formats/stability/criteria/NAME.toml`. It needs no code, and a case can then name
  it in `rules`. Add its row to docs/stability_criteria.md. tests/stability/test_criteria.py asks that each of its
  criteria passes for one ship and fails for another, so its list `POOR` may need a ship more.
- A new measure is a function in `measures`, listed in `MEASURES` there, with its unit in `rules.UNITS`. If it takes
  `start` and `end`, or `wind`, list it in `rules._OVER_A_SPAN` or `rules._IN_WIND`. If it has a value for a ship that
  capsizes, list it in `verdicts._WITHOUT_EQUILIBRIUM`, and if it is the same on both sides, in `verdicts._SIDELESS`.
  A name that begins with `loss_` is measured after a hook load has fallen. Add it to docs/stability_criteria.md too.
  Users' files hold these names, so none may change.
- A new figure for terms to name goes in `rules.NAMES` and in `CriterionCurves._figure`. If a case may lack it, add a
  `needs.Need` for it to `criterion_curve._NEEDS`.

Terms:

measure
    What a criterion limits, such as GM or an area under the levers.
term
    A limit, or an end of a span, as a file gives it: a number, a named figure such as `deck_edge`, or a table.
span
    The heels from `start` to `end`, over which a measure is taken.
residual lever
    The righting lever less that of the wind.
finding
    The verdict on one criterion, with its required and actual values.
"""

"""Numbering: giving each frame of a body plan its number, from its layer, from a label, or by counting.

The stages are:

1. `leaders`: a number at the tail of a leader is moved to its tip.
2. `label_offsets`: labels that are all set off their frames in the same way are moved back onto them.
3. `frame_labels`: each label is given to a frame, by its distance.
4. `label_checks`: a label that could belong to either of two frames is refused, and one on no frame is reported.
5. `label_order`: where frames crowd, the labels are given out again, to follow the order in which the frames nest.
6. `frame_counting`: the frames are put in order along the ship, and `frame_series` counts the missing numbers.

`frame_naming` runs stages 2 to 5, and also takes numbers from layers. `drawings/sheet.py` runs stage 1, and
`drawings/frame_positions.py` runs stage 6.

A new way to write a number, such as another language's word for a frame, goes in `formats/frame_numbers.py`. A new way
to place a label goes in stage 1 or 2. Terms:

label
    A text that may name a frame: a number, a range such as 11-15, or a name such as AP.
owner
    The frame that a label is given to.
slack
    How much farther than the nearest frame a label's owner may be.
leader
    A line from a label, at its tail, to a frame, at its tip.
path
    The frames in their order along the ship.
step
    The difference between the numbers of two neighbouring frames.
"""

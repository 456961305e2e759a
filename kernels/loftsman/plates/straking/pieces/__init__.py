"""Pieces: cutting the skin along the welds, and changing the welds until each piece can be made as a plate.

1. `cutting`: the skin is cut along the welds. `piece` holds each part, and judges it quickly with the help of `strain`.
2. `merging`: planned welds are taken out where they leave a sliver, or where two plates could be one.
3. `dividing`: a piece that is too large, too curved or notched is divided. `cuts` makes the welds that it tries.
4. `keel`: pieces on the centreline are joined to their mirror images. `folds` has the geometry of that.
5. `optimising`: only for optimised straking, plates are divided to lower the peak strain and the scrap. `scrap` nests
   their rough outlines for that.
6. `blanks`: each piece is sampled on a fine grid and developed. One that fails goes back to stage 3.

A new kind of cut goes in `cuts.Cuts`, and is offered in `dividing.Divider._cuts_to_try`. A quick test of a piece's
shape goes in `piece.Piece`, and a check on the fine grid in `blanks.Blank.plate`.

Terms:

chart, quad
    A piece laid roughly flat, and the four corners of a grid on it. See `loftsman.plates.sampling`.
needle
    A corner that is too sharp to weld.
notch
    A corner that points into the piece.
sliver
    A piece that is narrower than the least width, or that has a needle.
bar
    A strip that is too narrow to be plate at all, such as a stem bar.
dust
    A speck or a hairline strip that is left where two welds all but coincide.
loose end
    The end of a weld or a knuckle that stops within a piece.
stop
    A place where a seam ends on a butt.
stealer
    A plate in which two strakes become one, so that neither runs out in a needle.
blank
    A piece, with all that a worker process needs to make its plate.
"""

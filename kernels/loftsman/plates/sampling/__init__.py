"""Sampling a piece of the shell on a grid that is fine enough to develop and to export.

A piece is first laid roughly flat, as a `chart`. A `quad` is the choice of four corners on it, between which a grid is
`fitted`. On a `lofted` hull the grid's rows are `transverse` instead, wherever they can be. `refinement` says where
either grid needs more lines, and `smoothing` takes out the creases of a mesh and the kinks between surfaces.
"""

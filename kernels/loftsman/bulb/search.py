"""Sequential quadratic programming from several starts, with a record from which it can resume."""

from __future__ import annotations

import warnings
from contextlib import suppress
from typing import Any, Callable

import numpy as np
from scipy.optimize import Bounds, minimize

from loftsman._arrays import Array
from loftsman._stored import SCHEMA
from loftsman.bulb.shapes import Shapes, Start
from loftsman.errors import CheckpointError

# From the variables' values to a figure and its gradient.
WithGradient = Callable[[Array], tuple[float, Array]]
# In per cent of the resistance: the search stops when a step gains less.
_GOOD_ENOUGH = 0.01
# How far a shape may pass the linear limits, in their own units, and the displacement's limit, in per cent.
_SLACK = 1e-3
_GROWTH_SLACK = 0.02
# Shapes are the same if no variable differs by as much as this.
_SAME_SHAPE = 1e-7
# The search may try so many shapes for each of its iterations, as its line searches need solutions too.
_TRIES_PER_ITERATION = 2


class SolutionCache:
    """A figure that remembers its answers. The search is deterministic, so with them it retraces its steps at once."""

    def __init__(self, figure: WithGradient, fingerprint: str, save: Callable[[dict[str, Any]], None] | None) -> None:
        self._figure = figure
        self._fingerprint = fingerprint
        self._save = save
        # Each has the values, the figure and its gradient.
        self._rows: list[Array] = []

    def resume(self, checkpoint: dict[str, Any], count: int) -> int:
        """Take a checkpoint's solutions, for `count` variables. Returns how many: none if it is for another case."""
        if checkpoint.get("schema") != SCHEMA:
            raise CheckpointError(
                f"the checkpoint is in format {checkpoint.get('schema')!r:.20}", "Upgrade, or delete it"
            )
        if checkpoint.get("fingerprint") == self._fingerprint:
            try:
                solutions = checkpoint["solutions"]
                rows = np.array(solutions, dtype=float).reshape(len(solutions), 2 * count + 1)
            except (KeyError, TypeError, ValueError):
                raise CheckpointError("the checkpoint is damaged", "Delete it, to start afresh") from None
            self._rows = list(rows[np.isfinite(rows).all(axis=1)])
        return len(self._rows)

    def __call__(self, values: Array) -> tuple[float, Array]:
        count = len(values)
        row = next((row for row in self._rows if np.abs(row[:count] - values).max() < _SAME_SHAPE), None)
        if row is None:
            row = np.hstack([values, *self._figure(values)])
            self._rows.append(row)
            if self._save:
                solutions = [solution.tolist() for solution in self._rows]
                self._save({"schema": SCHEMA, "fingerprint": self._fingerprint, "solutions": solutions})
        return float(row[count]), row[count + 1 :].copy()


class Search:
    """Minimises a figure within the limits of the shapes, and a limit on the displacement.

    `growth` gives the displacement's increase in per cent. It may be at most `allowed`, or must be `exactly` that.
    """

    def __init__(self, shapes: Shapes, growth: WithGradient, allowed: float | None, exactly: bool) -> None:
        self._shapes = shapes
        self._growth = growth
        self.allowed = allowed
        self._exactly = exactly

    def descend(self, figure: WithGradient, start: Start, iterations: int) -> tuple[Array | None, float, Array]:
        """The best shape that keeps the limits, if there is one; its figure; and the figure of every shape tried."""
        best, least = None, np.inf
        tried = []

        def watch(values: Array) -> tuple[float, Array]:
            """The figure. It notes the best shape that keeps the limits, which SLSQP's last may not be."""
            nonlocal best, least
            value, gradient = figure(values)
            tried.append(value)
            if value < least and self._keeps_limits(values, start):
                best, least = values.copy(), value
            if len(tried) > _TRIES_PER_ITERATION * iterations:
                raise StopIteration
            return value, gradient

        with suppress(StopIteration):
            self._minimise(watch, self.nearest(start.values, start), start, iterations, _GOOD_ENOUGH)
        return best, least, np.array(tried)

    def nearest(self, wanted: Array, start: Start) -> Array:
        """The shape that keeps the limits and is nearest to one that may not."""

        def distance(values: Array) -> tuple[float, Array]:
            return float((values - wanted) @ (values - wanted)) / 2, values - wanted

        return self._minimise(distance, wanted, start, 10, 1e-8)

    def _minimise(self, figure: WithGradient, first: Array, start: Start, iterations: int, tolerance: float) -> Array:
        """The values at which SLSQP ends, from `first` and under all the limits."""
        shapes = self._shapes
        rows = np.vstack([-shapes.rows, start.rows])
        least = np.append(-shapes.most, np.zeros(len(start.rows)))
        limits = [{"type": "ineq", "fun": lambda values: rows @ values - least, "jac": lambda _: rows}]
        allowed = self.allowed
        if allowed is not None:
            limits.append(
                {
                    "type": "eq" if self._exactly else "ineq",
                    "fun": lambda values: allowed - self._growth(values)[0],
                    "jac": lambda values: -self._growth(values)[1],
                }
            )
        options = {"maxiter": iterations, "ftol": tolerance}
        bounds = Bounds(shapes.lower, shapes.upper)
        with warnings.catch_warnings():
            # Some versions say so when a step passes a bound by a rounding error.
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            return minimize(
                figure, first, jac=True, method="SLSQP", bounds=bounds, constraints=limits, options=options
            ).x

    def _keeps_limits(self, values: Array, start: Start) -> bool:
        over = 0.0 if self.allowed is None else self._growth(values)[0] - self.allowed
        excess = np.append(self._shapes.rows @ values - self._shapes.most, -start.rows @ values)
        if self._exactly:
            over = abs(over)
        return bool(excess.max() < _SLACK and over < _GROWTH_SLACK)

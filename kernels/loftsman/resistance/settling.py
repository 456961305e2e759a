"""Letting the ship sink and trim."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import Plan
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.wetted import Wetted
from loftsman.resistance.solving.flow import flows
from loftsman.resistance.solving.workspace import Workspace

_MOST_SOLUTIONS = 8
# The draught at the ends must stand to this share of its change, or of the ship's length.
_SHARE, _LEAST = 0.03, 2e-5


def settled(fixed: Run, port: TriangleSoup, plan: Plan, workspace: Workspace) -> Run:
    """Panel the hull afresh at each attitude, by Broyden's method from the waterplane's stiffness."""
    run, inverse = fixed, np.eye(2)
    wanted = run.imbalance(fixed.wetted)
    for _ in range(_MOST_SOLUTIONS):
        step = inverse @ wanted
        if _at_ends(step) <= max(_SHARE * _at_ends(run.attitude), _LEAST):
            return replace(run, attitude=run.attitude + step)
        # A linear force may ask for more than the ship can give.
        step *= min(1, 0.5 * fixed.wetted.depth / _at_ends(step))
        wetted = Wetted.of(port, *(run.attitude + step))
        if not wetted.lobes:
            break
        layout = plan.laid(wetted)
        (flow,) = flows(layout, np.array([fixed.flow.gravity]), workspace, lambda _: None)
        run = Run(wetted, layout, flow, run.attitude + step)
        before, wanted = wanted, run.imbalance(fixed.wetted)
        # The trim is weighed by the draught that it makes, and noise from the panels must not mislead the secant.
        weighed, gained = step * [1, 0.25] @ inverse, before - wanted
        if weighed @ gained > 0.3 * (step * [1, 0.25]) @ step:
            inverse += np.outer(step - inverse @ gained, weighed) / (weighed @ gained)
    return replace(run, settled=False)


def _at_ends(attitude: Array) -> float:
    return float(np.abs(attitude) @ [1, 0.5])

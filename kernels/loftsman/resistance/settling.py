"""Letting the ship sink and trim."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import PanelPlan
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.wetted import Wetted
from loftsman.resistance.solving.flow import solve_flows
from loftsman.resistance.solving.workspace import Workspace

# The most new attitudes at which the flow is solved.
_MOST_SOLUTIONS = 8
# It has settled when the draught at the ends would move by under this share of its change, or of the ship's length.
_SHARE_OF_CHANGE = 0.03
_SHARE_OF_LENGTH = 2e-5
# One step moves the ends by at most this share of the draught.
_LONGEST_STEP = 0.5
# A step must remove this share of the expected imbalance to update the secant. Less may be the panels' noise.
_TRUSTED_RESPONSE = 0.3
# The weights of sinkage and trim in a squared step. A trim moves the ends by half of itself.
_WEIGHTS = np.array([1, 0.25])


def settle(fixed: Run, port: TriangleSoup, plan: PanelPlan, workspace: Workspace) -> Run:
    """The run at the attitude where the forces balance, starting from the `fixed` one.

    The hull is panelled afresh at each attitude. The steps are by Broyden's method, from the waterplane's stiffness.
    """
    run = fixed
    inverse = np.eye(2)
    imbalance = run.imbalance(fixed.wetted)
    for _ in range(_MOST_SOLUTIONS):
        step = inverse @ imbalance
        if _at_ends(step) <= max(_SHARE_OF_CHANGE * _at_ends(run.attitude), _SHARE_OF_LENGTH):
            return replace(run, attitude=run.attitude + step)
        # A linear force may ask for more than the ship can give.
        step *= min(1, _LONGEST_STEP * fixed.wetted.depth / _at_ends(step))
        wetted = Wetted.of(port, *(run.attitude + step))
        if not wetted.lobes:
            break
        layout = plan.lay_out(wetted)
        (flow,) = solve_flows(layout, np.array([fixed.flow.gravity]), workspace, lambda _: None)
        run = Run(wetted, layout, flow, run.attitude + step)

        before = imbalance
        imbalance = run.imbalance(fixed.wetted)
        removed = before - imbalance
        weighted = step * _WEIGHTS @ inverse
        if weighted @ removed > _TRUSTED_RESPONSE * (step * _WEIGHTS) @ step:
            inverse += np.outer(step - inverse @ removed, weighted) / (weighted @ removed)
    return replace(run, settled=False)


def _at_ends(attitude: Array) -> float:
    """The greater change of draught at the two ends, in ship lengths."""
    return float(np.abs(attitude) @ [1, 0.5])

"""Which speeds share which panels, and running them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from loftsman._progress import Progress
from loftsman.resistance.coefficients import Coefficients
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import PanelPlan
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.settling import settle
from loftsman.resistance.ship import Ship
from loftsman.resistance.solving.flow import solve_flows
from loftsman.resistance.solving.workspace import Workspace

# One set of panels serves speeds up to this ratio.
_WIDEST_RATIO = 2.3
# Speeds under this Froude number do not size the panels of faster ones, whose mesh they would spoil.
_SLOWEST_FOR_SIZING = 0.13
# No panels resolve the waves under this Froude number, so only a token number are spent on them.
_UNRESOLVABLE = 0.09
_TOKEN_PANELS = 2000


class SpeedGroups:
    """Runs Dawson's method for a list of speeds, with one set of panels for each group of them."""

    def __init__(
        self, ship: Ship, settings: ResistanceSettings, workspace: Workspace, progress: Progress | None
    ) -> None:
        self._ship = ship
        self._settings = settings
        self._workspace = workspace
        self._progress = progress
        self._done = self._total = 0

    def results(self, froudes: list[float], coefficients: Coefficients) -> dict[float, Resistance]:
        """The result at each of some distinct, ascending Froude numbers."""
        groups = [(group, self._plans(group, len(group) == len(froudes))) for group in _group_speeds(froudes)]
        self._workspace.check(max(plan.count for _, plans in groups for plan in plans))
        self._total = sum(len(group) * len(plans) for group, plans in groups) * (2 if self._settings.free else 1)
        self._advance(0)
        results = {}
        for group, (plan, *others) in groups:
            # For each other mesh, at each speed: its panels and its drag.
            trials = [[(len(run.layout), run.drag) for run in self._runs(group, other)] for other in others]
            for froude, run, *tried in zip(group, self._runs(group, plan), *trials):
                rows = sorted([(len(run.layout), run.drag), *tried]) if tried else []
                results[froude] = coefficients.by_dawson(froude, run, np.array(rows).reshape(-1, 2))
        return results

    def _plans(self, group: list[float], alone: bool) -> list[PanelPlan]:
        """The mesh that was asked for, and then any that show its convergence. `alone` if it is the only group."""
        ship, settings = self._ship, self._settings
        slowest = next((froude for froude in group if froude >= _SLOWEST_FOR_SIZING), group[-1])
        fastest = group[-1]
        count = settings.panels
        if fastest < _UNRESOLVABLE:
            slowest = fastest = 2 * _UNRESOLVABLE
            if not (settings.keep_panels or (alone and count)):
                count = min(count or _TOKEN_PANELS, _TOKEN_PANELS)
        plan_for = partial(
            PanelPlan, ship.at_rest, ship.flow_froude(slowest), ship.flow_froude(fastest), settings.keep_panels
        )
        plan = plan_for(count)
        if not settings.convergence:
            return [plan]
        return [plan, plan_for(plan.scaled_count(0.5)), plan_for(plan.scaled_count(2))]

    def _runs(self, group: list[float], plan: PanelPlan) -> Iterator[Run]:
        """The flow at each speed of a group, after sinking and trimming if the ship is free."""
        ship = self._ship
        layout = plan.lay_out(ship.at_rest)
        gravities = np.array([ship.flow_froude(froude) for froude in group]) ** -2
        for flow in solve_flows(layout, gravities, self._workspace, self._advance):
            run = Run(ship.at_rest, layout, flow, np.zeros(2))
            if self._settings.free:
                run = settle(run, ship.port, plan, self._workspace)
                self._advance(1)
            yield run

    def _advance(self, count: int) -> None:
        self._done += count
        if self._progress:
            self._progress(self._done, self._total)


def _group_speeds(froudes: list[float]) -> list[list[float]]:
    """Part ascending Froude numbers into the fewest equal spans of their logarithm. Unresolvable ones go apart."""
    speeds = np.array(froudes)
    logs = np.log(np.maximum(speeds, _SLOWEST_FOR_SIZING) / max(speeds[0], _SLOWEST_FOR_SIZING))
    count = max(int(np.ceil(logs[-1] / np.log(_WIDEST_RATIO))), 1)
    spans = np.minimum(logs / max(logs[-1], 1e-9) * count, count - 1).astype(int)
    labels = np.where(speeds < _UNRESOLVABLE, -1, spans)
    return [speeds[labels == label].tolist() for label in np.unique(labels)]

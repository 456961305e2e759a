"""Which speeds share which panels, and running them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from loftsman._progress import Progress
from loftsman.resistance.coefficients import Coefficients
from loftsman.resistance.forces import Run
from loftsman.resistance.meshing.panel_layout import Plan
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.settling import settled
from loftsman.resistance.ship import Ship
from loftsman.resistance.solving.flow import flows
from loftsman.resistance.solving.workspace import Workspace

# One set of panels serves speeds up to this ratio.
_WIDEST = 2.3
# Speeds under this Froude number are not let spoil the panels of faster ones.
_LEAST = 0.13
# No panels resolve the waves under this one, so few are spent on them.
_HOPELESS, _TOKEN = 0.09, 2000


class SpeedGroups:
    def __init__(self, ship: Ship, given: ResistanceSettings, workspace: Workspace, progress: Progress | None) -> None:
        self._ship, self._given, self._workspace, self._progress = ship, given, workspace, progress
        self._done = self._total = 0

    def results(self, froudes: list[float], summing: Coefficients) -> dict[float, Resistance]:
        """For Froude numbers that ascend."""
        bands = [(band, self._plans(band, len(band) == len(froudes))) for band in _bands(froudes)]
        self._workspace.check(max(plan.count for _, plans in bands for plan in plans))
        self._total = sum(len(band) * len(plans) for band, plans in bands) * (1 + self._given.free)
        self._advance(0)
        results = {}
        for band, (plan, *others) in bands:
            trials = [[(len(run.layout), run.drag) for run in self._runs(band, other)] for other in others]
            for froude, run, *tried in zip(band, self._runs(band, plan), *trials):
                rows = sorted([(len(run.layout), run.drag), *tried]) if tried else []
                results[froude] = summing.by_dawson(froude, run, np.array(rows).reshape(-1, 2))
        return results

    def _plans(self, band: list[float], alone: bool) -> list[Plan]:
        """The one asked for, and then those that show its convergence."""
        ship, given = self._ship, self._given
        slowest = next((froude for froude in band if froude >= _LEAST), band[-1])
        fastest, count = band[-1], given.panels
        if fastest < _HOPELESS:
            slowest = fastest = 2 * _HOPELESS
            if not (given.keep_panels or (alone and count)):
                count = min(count or _TOKEN, _TOKEN)
        planned = partial(Plan, ship.at_rest, ship.own_froude(slowest), ship.own_froude(fastest), given.keep_panels)
        plan = planned(count)
        return [plan, planned(plan.scaled(0.5)), planned(plan.scaled(2))] if given.convergence else [plan]

    def _runs(self, band: list[float], plan: Plan) -> Iterator[Run]:
        ship = self._ship
        layout = plan.laid(ship.at_rest)
        gravities = np.array([ship.own_froude(froude) for froude in band]) ** -2
        for flow in flows(layout, gravities, self._workspace, self._advance):
            run = Run(ship.at_rest, layout, flow, np.zeros(2))
            if self._given.free:
                run = settled(run, ship.port, plan, self._workspace)
                self._advance(1)
            yield run

    def _advance(self, count: int) -> None:
        self._done += count
        if self._progress:
            self._progress(self._done, self._total)


def _bands(froudes: list[float]) -> list[list[float]]:
    every = np.array(froudes)
    heights = np.log(np.maximum(every, _LEAST) / max(every[0], _LEAST))
    count = max(int(np.ceil(heights[-1] / np.log(_WIDEST))), 1)
    band = np.where(every < _HOPELESS, -1, np.minimum(heights / max(heights[-1], 1e-9) * count, count - 1).astype(int))
    return [every[band == k].tolist() for k in np.unique(band)]

"""Testing a gain on meshes that the optimiser never saw."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Note, prefixed
from loftsman.resistance.results import Resistance

# A gain under this share of the total resistance counts as none.
LEAST_GAIN = 0.002
# The waves astern bear out a gain if they show at least this share of it.
_SHOWN_BY_WAVES = 0.25
# One hull's results, at each speed.
Speeds = tuple[Resistance, ...]


@dataclass(frozen=True, eq=False)
class Confirmation:
    """The best shape's gain on each mesh, and whether it is believed.

    Attributes:
        weights: Of the speeds.
        seen: The number of panels in the optimiser's mesh, and the gain there.
        pairs: The parent and the new hull on each finer mesh. With no new shape, there is only the parent, twice.
    """

    weights: Array
    seen: tuple[int, float]
    pairs: list[tuple[Speeds, Speeds]]

    @property
    def meshes(self) -> Array:
        """Rows of a number of panels and the gain on them, from the coarsest."""
        finer = [(old[0].panels, 1 - self._total(new) / self._total(old)) for old, new in self.pairs if new is not old]
        return np.array([self.seen, *finer])

    @property
    def uncertainty(self) -> float:
        return float(np.ptp(self.meshes[:, 1]))

    @property
    def gain(self) -> float:
        """The gain on the finest mesh. It is zero if it is tiny, or no more than the spread between the meshes."""
        gain = float(self.meshes[-1, 1])
        return gain if len(self.meshes) > 1 and gain > max(self.uncertainty, LEAST_GAIN) else 0.0

    @property
    def finest(self) -> tuple[Speeds, Speeds]:
        """The parent and the hull that is returned, which is the parent again if there is no gain."""
        parent, new = self.pairs[-1]
        return parent, new if self.gain else parent

    def notes(self) -> Iterator[Note]:
        """The parent's notes, and how the two hulls were compared."""
        yield from self.finest[0][0].notes
        yield Note(
            "compared-at-fixed-attitude", "Both hulls are held at the parent's waterline, with no sinkage or trim."
        )
        if self.gain:
            per_cent = 100 * self._gain_by_wave_cut()
            yield Note(
                "gain-by-wave-cut",
                f"By the wave cut, which misses the shortest waves, the gain is {per_cent:.1f} %.",
            )

    def warnings(self) -> Iterator[Caution]:
        """Doubts of the gain, and then both hulls' warnings on the finest mesh, with their codes."""
        if not self.gain:
            yield Caution(
                "no-gain-found", "No gain was found that survives on a finer mesh, so the parent is returned unchanged."
            )
        elif self._gain_by_wave_cut() < _SHOWN_BY_WAVES * self.gain:
            yield Caution(
                "gain-not-in-waves",
                "The waves astern show little or none of the gain that the pressure gives. Do not rely on it.",
            )
        for old, new in zip(*self.finest):
            at = f" at Fn {old.froude:.4g}" if len(self.weights) > 1 else ""
            for warning in old.warnings:
                yield prefixed(f"The parent{at}: ", warning)
            for warning in new.warnings:
                if warning not in old.warnings:
                    yield prefixed(f"The new hull{at}: ", warning)

    def _gain_by_wave_cut(self) -> float:
        parent, new = self.finest
        saved = self._total_by_wave_cut(parent) - self._total_by_wave_cut(new)
        return saved / self._total(parent)

    def _total_by_wave_cut(self, speeds: Speeds) -> float:
        """The weighted total resistance, with the wave cut's Cw in place of the pressure's."""
        totals = [run.total_resistance * ((run.cw_wave_cut or 0) - run.cw + run.ct) / run.ct for run in speeds]
        return float(self.weights @ totals)

    def _total(self, speeds: Speeds) -> float:
        return float(self.weights @ [run.total_resistance for run in speeds])

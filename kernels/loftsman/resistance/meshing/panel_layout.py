"""Sizing the panels of the hull and the free surface, for a range of speeds and a number of unknowns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.resistance.meshing.hull_panels import diced_panels, kept_panels
from loftsman.resistance.meshing.panels import Panels
from loftsman.resistance.meshing.surface_grid import BEACH, Block, Outline, inner_blocks, outer_block, strips_to
from loftsman.resistance.meshing.wetted import Wetted

FEWEST_A_WAVE = 20
MOST_BY_DEFAULT = 10_000
_A_WAVE, _A_HULL = 25, 70
_HULL_SHARE, _FEWEST_ON_SURFACE = 0.25, 200


def wavelength(froude: float) -> float:
    return 2 * np.pi * froude**2


@dataclass(frozen=True, eq=False)
class PanelLayout:
    """The unknowns are the hull's sources and then the blocks', by column and strip.

    Attributes:
        step: The length of the free surface's panels beside the hull.
        gravity: That of the middle of the speeds that it is for.
        wake: The x of the stern, how far astern the longest waves are clear of the hull, and the x of the beach.
    """

    hull: Panels
    blocks: list[Block]
    step: float
    gravity: float
    wake: tuple[float, float, float]

    @cached_property
    def surface(self) -> Panels:
        return Panels.of(np.vstack([block.outlines(self.step) for block in self.blocks]))

    @cached_property
    def points(self) -> Array:
        """Where the free surface's condition holds."""
        return np.pad(np.vstack([block.points.reshape(-1, 2) for block in self.blocks]), ((0, 0), (0, 1)))

    def __len__(self) -> int:
        return len(self.hull) + _count(self.blocks)

    def by_block(self, values: Array) -> list[Array]:
        ends = np.cumsum([_count([block]) for block in self.blocks])
        return [own.reshape(block.points.shape[:2]) for own, block in zip(np.split(values, ends), self.blocks)]


class Plan:
    """The reach and the fineness of the panels. It is made at rest, and serves any small sinkage and trim."""

    def __init__(self, wetted: Wetted, slowest: float, fastest: float, keep: bool, count: int | None) -> None:
        self._short, self._long = wavelength(slowest), wavelength(fastest)
        bow, stern = wetted.ends
        shallowest = -float(wetted.shell.corners[..., 2].max())
        # A body that is deep down disturbs the surface far and smoothly.
        self._size = max(stern - bow, 4 * shallowest)
        self._ahead = 0.35 * self._size + 0.5 * self._long + 2 * wetted.half_beam
        self._clear = 0.3 * self._size + wetted.half_beam
        self._astern = self._clear + max(0.6 * self._long, 0.25 * self._size)
        self._abeam = 0.42 * (self._size + self._astern)
        outlines = _outlines(wetted)
        fineness, share = 1.0, _HULL_SHARE * (1 if all(lobe.central for lobe in wetted.lobes) else 1.3)
        self._keep, own = keep, len(kept_panels(wetted)) if keep else 0
        if count is None:
            surface = self._surface_count(wetted, outlines, 1.0)
            count = min(surface + own if keep else round(surface / (1 - share)), MOST_BY_DEFAULT + own)
        elif keep and count < own + _FEWEST_ON_SURFACE:
            raise InputError(
                f"the mesh has {own:,} panels under water, which leaves too few of {count:,} for the water's surface",
                "Give more --panels or leave them out, or leave out --keep-panels",
            )
        self.count, self._hull_count = count, own or round(count * share)
        for _ in range(6):
            fineness *= ((count - self._hull_count) / self._surface_count(wetted, outlines, fineness)) ** 0.45
        self._step, self._fan = self._sizes(fineness)

    def scaled(self, factor: float) -> int:
        """So many times the panels, other than those that are kept."""
        kept = self._hull_count * self._keep
        return kept + max(round((self.count - kept) * factor), _FEWEST_ON_SURFACE)

    def laid(self, wetted: Wetted) -> PanelLayout:
        outlines, columns = _outlines(wetted), self._columns(wetted, self._step)
        blocks = inner_blocks(outlines, columns, self._step, self._fan)
        strips = max(round((self.count - self._hull_count - _count(blocks)) / (len(columns) - 1)), 4)
        blocks.append(outer_block(outlines, columns, self._abeam, self._fan, strips))
        left = max(self.count - _count(blocks), self._hull_count // 2)
        hull = kept_panels(wetted) if self._keep else diced_panels(wetted, columns, left)
        wake = (columns[-1 - BEACH] - self._astern, self._clear, columns[-1 - BEACH])
        return PanelLayout(hull, blocks, self._step, 2 * np.pi / np.sqrt(self._short * self._long), wake)

    def _sizes(self, fineness: float) -> tuple[float, float]:
        """The step and the fan. When panels are short, the strips are thinned before the waves are lost."""
        step = min(self._short / _A_WAVE, self._size / _A_HULL) / fineness
        fan = min(0.3 * self._short, 0.12 * self._size)
        saved = float(np.clip(step / (self._short / (FEWEST_A_WAVE + 1)), 1, 1.6))
        return step / saved, fan / saved**3

    def _surface_count(self, wetted: Wetted, outlines: list[Outline], fineness: float) -> int:
        step, fan = self._sizes(fineness)
        columns = self._columns(wetted, step)
        return (len(columns) - 1) * strips_to(self._abeam, step, fan) + _count(
            inner_blocks(outlines, columns, step, fan)
        )

    def _columns(self, wetted: Wetted, step: float) -> Array:
        """Even along the hull. They lengthen ahead, where there are no waves, and astern if the waves are long."""
        ends = [end for lobe in wetted.lobes for end in lobe.ends]
        ends = ends or [(sum(wetted.ends) + sign * self._size) / 2 for sign in (-1, 1)]
        bow, stern = min(ends), max(ends)
        even = np.linspace(bow, stern, max(round((stern - bow) / step), 1) + 1)
        longest = step * max(self._short / _A_WAVE / (self._size / _A_HULL), 1)
        before, behind = max(bow - wetted.ends[0], 0), max(wetted.ends[1] - stern, 0)
        farthest = max(4 * longest, self._long / 8)
        ahead = _growing(step, farthest, before + self._ahead, before + 0.03 * self._size, self._size)
        astern = _growing(step, longest, behind + self._astern, behind + 0.2 * self._size, self._size)
        beach = astern[-1] + np.cumsum(np.geomspace(astern[-1] - astern[-2], self._long / 7, BEACH + 1)[1:])
        return np.concatenate([bow - ahead[::-1], even, stern + astern, stern + beach])


def _growing(step: float, longest: float, reach: float, even: float, size: float) -> Array:
    places = [step]
    while places[-1] < reach:
        places.append(places[-1] + min(step * (1 + 8 * max(places[-1] - even, 0) / size), longest))
    return np.array(places)


def _outlines(wetted: Wetted) -> list[Outline]:
    return [Outline(wetted, lobe) for lobe in wetted.lobes]


def _count(blocks: list[Block]) -> int:
    return sum(block.points.size // 2 for block in blocks)

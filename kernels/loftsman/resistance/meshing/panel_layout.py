"""Sizing the panels of the hull and the free surface, for a range of speeds and a number of unknowns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.resistance.meshing.hull_panels import cut_panels, kept_panels
from loftsman.resistance.meshing.panels import Panels
from loftsman.resistance.meshing.surface_grid import BEACH, Block, StripBounds, inner_blocks, outer_block, strips_to
from loftsman.resistance.meshing.wetted import Wetted

# With fewer panels to a transverse wave's length, the waves are not resolved.
FEWEST_PER_WAVE = 20
# The most unknowns that are chosen when the user gives no number.
MOST_BY_DEFAULT = 10_000
# By default, the water has at least so many panels to a wave's length, and so many to the hull's.
_PER_WAVE = 25
_PER_HULL = 70
# The hull's share of the unknowns. A hull off the centreline needs more, as both its sides have panels.
_HULL_SHARE = 0.25
_OFF_CENTRE_FACTOR = 1.3
# The fewest unknowns that are left for the water, and the fewest strips in its outer block.
_FEWEST_ON_SURFACE = 200
_FEWEST_STRIPS = 4
# The water's width over its length from the bow. This is more than the Kelvin wedge's 0.354.
_SPREAD = 0.42
# The most by which the step is shortened, at the cost of the strips, to keep the waves resolved.
_MOST_SHORTENING = 1.6
# How many times the fineness is corrected towards the wanted number of panels.
_CORRECTIONS = 6


def wavelength(froude: float) -> float:
    """The length of the transverse waves, in flow axes."""
    return 2 * np.pi * froude**2


@dataclass(frozen=True, eq=False)
class PanelLayout:
    """All the panels for one attitude. The unknowns are the hull's sources and then the blocks', by column and strip.

    Attributes:
        hull: The hull's panels.
        blocks: The water's grids. The last is the outermost.
        step: The length of the free surface's panels beside the hull.
        gravity: 1 / Fn² at the middle of the speeds that the panels are for.
        wake: The x of the stern, how far astern the longest waves are clear of the hull, and the x of the beach.
    """

    hull: Panels
    blocks: list[Block]
    step: float
    gravity: float
    wake: tuple[float, float, float]

    @cached_property
    def surface(self) -> Panels:
        """The source panels over the water."""
        return Panels.of(np.vstack([block.outlines(self.step) for block in self.blocks]))

    @cached_property
    def points(self) -> Array:
        """(n, 3): where the free surface's condition holds."""
        return np.pad(np.vstack([block.points.reshape(-1, 2) for block in self.blocks]), ((0, 0), (0, 1)))

    def __len__(self) -> int:
        return len(self.hull) + _cell_count(self.blocks)

    def by_block(self, values: Array) -> list[Array]:
        """Split one value for each of `points` into a (columns, strips) array for each block."""
        ends = np.cumsum([_cell_count([block]) for block in self.blocks])
        return [part.reshape(block.points.shape[:2]) for part, block in zip(np.split(values, ends), self.blocks)]


class PanelPlan:
    """The reach and the fineness of the panels. It is made at rest, and serves any small sinkage and trim.

    Args:
        slowest, fastest: The range of Froude numbers, on the flow's unit of length.
        keep: Whether the mesh's own faces are the hull's panels.
        count: The number of unknowns, or None for enough to resolve the waves.
    """

    def __init__(self, wetted: Wetted, slowest: float, fastest: float, keep: bool, count: int | None) -> None:
        self._shortest_wave = wavelength(slowest)
        self._longest_wave = wavelength(fastest)
        self._keep = keep

        bow, stern = wetted.ends
        shallowest = -float(wetted.shell.corners[..., 2].max())
        # A body that is deep down disturbs the surface far and smoothly.
        self._size = max(stern - bow, 4 * shallowest)
        # How far the water's grid reaches from the hull. At `_clear` astern, only free waves are left.
        self._ahead = 0.35 * self._size + 0.5 * self._longest_wave + 2 * wetted.half_beam
        self._clear = 0.3 * self._size + wetted.half_beam
        self._astern = self._clear + max(0.6 * self._longest_wave, 0.25 * self._size)
        self._abeam = _SPREAD * (self._size + self._astern)

        bounds = _strip_bounds(wetted)
        self.count, self._hull_count = self._share_unknowns(wetted, bounds, count)
        on_surface = self.count - self._hull_count
        fineness = 1.0
        for _ in range(_CORRECTIONS):
            # The number of panels grows about as the square of the fineness.
            fineness *= (on_surface / self._surface_count(wetted, bounds, fineness)) ** 0.45
        self._step, self._fan = self._sizes(fineness)

    def _share_unknowns(self, wetted: Wetted, bounds: list[StripBounds], count: int | None) -> tuple[int, int]:
        """The number of unknowns in all, and how many of them are on the hull."""
        share = _HULL_SHARE * (1 if all(lobe.central for lobe in wetted.lobes) else _OFF_CENTRE_FACTOR)
        kept = len(kept_panels(wetted)) if self._keep else 0
        if count is None:
            on_surface = self._surface_count(wetted, bounds, 1.0)
            enough = on_surface + kept if self._keep else round(on_surface / (1 - share))
            count = min(enough, MOST_BY_DEFAULT + kept)
        elif self._keep and count < kept + _FEWEST_ON_SURFACE:
            raise InputError(
                f"the mesh has {kept:,} panels under water, which leaves too few of {count:,} for the water's surface",
                "Give more --panels or leave them out, or leave out --keep-panels",
            )
        return count, kept or round(count * share)

    def scaled_count(self, factor: float) -> int:
        """The number of unknowns in a mesh with `factor` times the panels. Kept panels do not change."""
        kept = self._hull_count if self._keep else 0
        return kept + max(round((self.count - kept) * factor), _FEWEST_ON_SURFACE)

    def lay_out(self, wetted: Wetted) -> PanelLayout:
        """The panels for the hull at one attitude."""
        bounds = _strip_bounds(wetted)
        columns = self._columns(wetted, self._step)
        blocks = inner_blocks(bounds, columns, self._step, self._fan)
        left_for_outer = self.count - self._hull_count - _cell_count(blocks)
        strips = max(round(left_for_outer / (len(columns) - 1)), _FEWEST_STRIPS)
        blocks.append(outer_block(bounds, columns, self._abeam, self._fan, strips))

        left_for_hull = max(self.count - _cell_count(blocks), self._hull_count // 2)
        beach = columns[-1 - BEACH]
        return PanelLayout(
            hull=kept_panels(wetted) if self._keep else cut_panels(wetted, columns, left_for_hull),
            blocks=blocks,
            step=self._step,
            gravity=2 * np.pi / np.sqrt(self._shortest_wave * self._longest_wave),
            wake=(beach - self._astern, self._clear, beach),
        )

    def _sizes(self, fineness: float) -> tuple[float, float]:
        """The step and the fan. With too few panels, it gives up strips so that the waves stay resolved."""
        step = min(self._shortest_wave / _PER_WAVE, self._size / _PER_HULL) / fineness
        fan = min(0.3 * self._shortest_wave, 0.12 * self._size)
        resolving_step = self._shortest_wave / (FEWEST_PER_WAVE + 1)
        shortening = float(np.clip(step / resolving_step, 1, _MOST_SHORTENING))
        return step / shortening, fan / shortening**3

    def _surface_count(self, wetted: Wetted, bounds: list[StripBounds], fineness: float) -> int:
        step, fan = self._sizes(fineness)
        columns = self._columns(wetted, step)
        outer = (len(columns) - 1) * strips_to(self._abeam, step, fan)
        return outer + _cell_count(inner_blocks(bounds, columns, step, fan))

    def _columns(self, wetted: Wetted, step: float) -> Array:
        """The x of the lines between the columns.

        They are even along the hull. They lengthen ahead, where there are no waves, and astern if the waves are long.
        """
        ends = [end for lobe in wetted.lobes for end in lobe.ends]
        if not ends:
            # A submerged body has no waterline.
            ends = [(sum(wetted.ends) + sign * self._size) / 2 for sign in (-1, 1)]
        bow, stern = min(ends), max(ends)
        even = np.linspace(bow, stern, max(round((stern - bow) / step), 1) + 1)

        longest_astern = step * max(self._shortest_wave / _PER_WAVE / (self._size / _PER_HULL), 1)
        longest_ahead = max(4 * longest_astern, self._longest_wave / 8)
        # How far the hull under water reaches beyond its waterline, as a bulb does.
        before = max(bow - wetted.ends[0], 0)
        behind = max(wetted.ends[1] - stern, 0)
        ahead = _growing_distances(step, longest_ahead, before + self._ahead, before + 0.03 * self._size, self._size)
        astern = _growing_distances(step, longest_astern, behind + self._astern, behind + 0.2 * self._size, self._size)

        beach_steps = np.geomspace(astern[-1] - astern[-2], self._longest_wave / 7, BEACH + 1)[1:]
        beach = astern[-1] + np.cumsum(beach_steps)
        return np.concatenate([bow - ahead[::-1], even, stern + astern, stern + beach])


def _growing_distances(step: float, longest: float, reach: float, even: float, size: float) -> Array:
    """Distances out to `reach`. They are `step` apart as far as `even`, and then ever more, up to `longest`."""
    distances = [step]
    while distances[-1] < reach:
        beyond = max(distances[-1] - even, 0)
        distances.append(distances[-1] + min(step * (1 + 8 * beyond / size), longest))
    return np.array(distances)


def _strip_bounds(wetted: Wetted) -> list[StripBounds]:
    return [StripBounds(wetted, lobe) for lobe in wetted.lobes]


def _cell_count(blocks: list[Block]) -> int:
    return sum(block.points.size // 2 for block in blocks)

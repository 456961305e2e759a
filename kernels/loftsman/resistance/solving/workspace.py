"""The memory for the matrices: checked before it is taken, and used again by every solution."""

from __future__ import annotations

from threading import Thread

import numpy as np

from loftsman._arrays import Array
from loftsman._memory import available_memory
from loftsman.errors import InputError
from loftsman.resistance.settings import FEWEST_PANELS, MOST_PANELS, ResistanceSettings

# In doubles: a page of memory, and how much is mapped before the thread looks whether to stop.
_PAGE = 2**9
_CHUNK = 2**22
# Memory is taken for so many panels more, as a layout has only about the number that was asked for.
_SPARE = 100
# The free surface's share of the panels, before they are laid out: a high guess, and the usual one.
_HIGH_SURFACE_SHARE = 0.8
_USUAL_SURFACE_SHARE = 0.75


class Workspace:
    """One block of memory for the matrices.

    Mapping fresh memory can take half as long as a factorisation. So if the settings give the number of panels, a
    thread starts to do it at once.
    """

    def __init__(self, settings: ResistanceSettings | None = None) -> None:
        self._memory = np.empty(0)
        self._mapping: Thread | None = None
        self._wanted = False
        if settings and settings.panels:
            count = settings.panels * (2 if settings.convergence else 1)
            self.check(count)
            self._memory = np.empty(_doubles(count + _SPARE, int(_HIGH_SURFACE_SHARE * count)))
            likely_size = _doubles(count, int(_USUAL_SURFACE_SHARE * count))
            self._mapping = Thread(target=self._map, args=(likely_size,), daemon=True)
            self._mapping.start()

    def _map(self, size: int) -> None:
        """Touch each page, until the memory is wanted. From then on the kernels' threads map the rest sooner."""
        for start in range(0, size, _CHUNK):
            if not self._wanted:
                self._memory[start : start + _CHUNK : _PAGE] = 0

    def check(self, count: int) -> None:
        """Refuse a number of panels that is over the limit, or will not fit in memory."""
        needed = _bytes(count)
        free = available_memory() + self._memory.nbytes
        if needed > free or count > MOST_PANELS:
            most = next((n for n in range(MOST_PANELS, 0, -100) if _bytes(n) <= free), FEWEST_PANELS)
            raise InputError(
                f"{count:,} panels need {needed / 1e9:,.1f} GB of memory, and {free / 1e9:.1f} GB is free"
                if needed > free
                else f"{count:,} panels are over the limit of {MOST_PANELS:,}",
                f"Give --panels {most} or fewer, or half that with --convergence",
            )

    def matrices(self, count: int, surface: int) -> tuple[Array, Array, Array]:
        """Three square matrices: of size `count` and `surface` in double precision, and of size `count` in single."""
        self._wanted = True
        if self._mapping:
            self._mapping.join()
        if len(self._memory) < _doubles(count, surface):
            self._memory, self._mapping = np.empty(0), None
            self.check(count)
            self._memory = np.empty(_doubles(count + _SPARE, surface + _SPARE))
        whole, part, rest = np.split(self._memory, np.cumsum([count**2, surface**2]))
        single = rest.view(np.float32)[: count**2]
        return whole.reshape(count, count), part.reshape(surface, surface), single.reshape(count, count)


def _doubles(count: int, surface: int) -> int:
    """The size of the three matrices together."""
    return count**2 + surface**2 + count**2 // 2 + 1


def _bytes(count: int) -> float:
    """All the memory that is needed: also for the double body, the iteration's vectors, and what does not grow."""
    return 8 * _doubles(count + _SPARE, int(_HIGH_SURFACE_SHARE * count)) + 0.5 * count**2 + 2e4 * count + 1e8

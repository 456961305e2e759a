"""The memory for the matrices: checked before it is taken, and used again by every solution."""

from __future__ import annotations

from threading import Thread

import numpy as np

from loftsman._arrays import Array
from loftsman._memory import available_memory
from loftsman.errors import InputError
from loftsman.resistance.settings import FEWEST_PANELS, MOST_PANELS, ResistanceSettings

# In doubles.
_PAGE, _CHUNK = 2**9, 2**22


class Workspace:
    """Mapping fresh memory can take half as long as a factorisation, so a thread does it ahead of time."""

    def __init__(self, given: ResistanceSettings | None = None) -> None:
        self._memory = np.empty(0)
        self._mapping: Thread | None = None
        self._wanted = False
        if given and given.panels:
            count = given.panels * (1 + given.convergence)
            self.check(count)
            self._memory = np.empty(_doubles(count + 100, int(0.8 * count)))
            self._mapping = Thread(target=self._map, args=(_doubles(count, int(0.75 * count)),), daemon=True)
            self._mapping.start()

    def _map(self, size: int) -> None:
        """Until the memory is wanted: the kernels' threads map the rest sooner."""
        for start in range(0, size, _CHUNK):
            if not self._wanted:
                self._memory[start : start + _CHUNK : _PAGE] = 0

    def check(self, count: int) -> None:
        needed, free = _bytes(count), available_memory() + self._memory.nbytes
        if needed > free or count > MOST_PANELS:
            most = next((n for n in range(MOST_PANELS, 0, -100) if _bytes(n) <= free), FEWEST_PANELS)
            raise InputError(
                f"{count:,} panels need {needed / 1e9:,.1f} GB of memory, and {free / 1e9:.1f} GB is free"
                if needed > free
                else f"{count:,} panels are over the limit of {MOST_PANELS:,}",
                f"Give --panels {most} or fewer, or half that with --convergence",
            )

    def matrices(self, count: int, surface: int) -> tuple[Array, Array, Array]:
        """Square ones: for all the panels and for the surface's in double precision, and for all in single."""
        self._wanted = True
        if self._mapping:
            self._mapping.join()
        if len(self._memory) < _doubles(count, surface):
            self._memory, self._mapping = np.empty(0), None
            self.check(count)
            self._memory = np.empty(_doubles(count + 100, surface + 100))
        whole, part, rest = np.split(self._memory, np.cumsum([count**2, surface**2]))
        single = rest.view(np.float32)[: count**2]
        return whole.reshape(count, count), part.reshape(surface, surface), single.reshape(count, count)


def _doubles(count: int, surface: int) -> int:
    return count**2 + surface**2 + count**2 // 2 + 1


def _bytes(count: int) -> float:
    """With the double body's matrix, the iteration's vectors, and what does not grow."""
    return 8 * _doubles(count + 100, int(0.8 * count)) + 0.5 * count**2 + 2e4 * count + 1e8

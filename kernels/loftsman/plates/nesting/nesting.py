"""From parts to named sheets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.plates.arcs import sample_contour
from loftsman.plates.nesting.arrangement import Arrangement
from loftsman.plates.nesting.checking import check_parts, check_sheet
from loftsman.plates.nesting.poses import Piece, Table
from loftsman.plates.nesting.results import Nest, Sheet, placement
from loftsman.plates.nesting.rows import MICROMETRE
from loftsman.plates.nesting.search import Search
from loftsman.plates.nesting.settings import NestingSettings, Rolling
from loftsman.plates.part import Part
from loftsman.plates.settings import STOCK

# In the search's units of work. All the parts share the most.
_WORK_A_PART, _MOST_WORK = 250, 30_000
_PROGRESS_STEPS = 100


def nest(
    parts: Iterable[Part],
    stock: tuple[float, float] = STOCK,
    *,
    gap: float = 0.01,
    margin: float = 0.01,
    rolling: Rolling = "any",
    effort: float = 1.0,
    progress: Progress | None = None,
) -> Nest:
    """Lay parts on as few sheets as can be found, by thickness and grade. None is turned over.

    The same parts, in any order, give the same nest.

    Args:
        stock: The sheets' length and width, in metres.
        gap, margin: The least distance between two outlines, and from one to the sheet's edge, in metres.
        rolling: "any" lets a part be turned any way. "along" keeps its x within 5° of the sheet's length.
        effort: Multiplies the search's count of work. With 0, the first fit is kept.
    """
    settings = checked(NestingSettings, stock=stock, gap=gap, margin=margin, rolling=rolling, effort=effort)
    ordered = sorted(parts, key=lambda part: part.id)
    check_parts(ordered)
    table, meter = Table(settings), _Meter(progress, len(ordered))
    groups: dict[tuple[float, str], list[Piece]] = {}
    unplaced = []
    for index, part in enumerate(ordered):
        piece = table.piece(index, part.outline)
        if piece:
            groups.setdefault((round(float(part.thickness), 6), part.grade), []).append(piece)
        else:
            unplaced.append(part.id)
        meter.report(0.0)
    sheets: list[Sheet] = []
    for (thickness, grade), pieces in sorted(groups.items()):
        meter.begin(len(pieces))
        search = Search(table, meter.report)
        first = search.best_of([search.first_fit(pieces, pull) for pull in (0.02, 6.0)])
        # A few parts have few arrangements.
        budget = settings.effort * len(pieces) * min(_WORK_A_PART, 30 * len(pieces), _MOST_WORK / len(ordered))
        for layout in sorted(search.improved(first, budget), key=lambda layout: -layout.fill):
            sheets.append(_sheet(len(sheets) + 1, thickness, grade, layout, ordered, table))
            check_sheet(sheets[-1], settings)
    if progress:
        progress(_PROGRESS_STEPS, _PROGRESS_STEPS)
    return Nest(tuple(sheets), tuple(unplaced))


def _sheet(
    number: int, thickness: float, grade: str, layout: Arrangement, parts: Sequence[Part], table: Table
) -> Sheet:
    placements = []
    for piece, pose, x, row in sorted(layout.spots, key=lambda spot: (spot.x, spot.row)):
        shift = (table.origin - pose.corner + [x * MICROMETRE, row * table.row]).tolist()
        placements.append(placement(parts[piece.index], pose.rotation, (shift[0], shift[1])))
    used = max(float(sample_contour(each.part.outline, 1e-5)[:, 0].max()) for each in placements)
    words = [f"N{number:03d}", f"{thickness * 1e3:g}mm".replace(".", "_") if thickness else ""]
    name = "-".join(word for word in [*words, re.sub(r"[^A-Za-z0-9]+", "_", grade)[:20].strip("_")] if word)
    return Sheet(name, thickness, grade, table.settings.stock, tuple(placements), used)


class _Meter:
    """Progress through the groups of parts. The callback is called often, as it may want to cancel."""

    def __init__(self, progress: Progress | None, total: int) -> None:
        self._progress, self._total = progress, total
        self._before = self._count = self._calls = 0

    def begin(self, count: int) -> None:
        self._before, self._count = self._before + self._count, count

    def report(self, share: float) -> None:
        if self._progress and self._calls % 20 == 0:
            done = (self._before + share * self._count) / self._total
            self._progress(int(done * (_PROGRESS_STEPS - 1)), _PROGRESS_STEPS)
        self._calls += 1

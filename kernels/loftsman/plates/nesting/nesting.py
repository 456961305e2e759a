"""From parts to named sheets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from loftsman._progress import Progress
from loftsman.plates.arcs import sample_contour
from loftsman.plates.nesting.arrangement import Arrangement
from loftsman.plates.nesting.checking import check_parts, check_sheet
from loftsman.plates.nesting.poses import Piece, Table
from loftsman.plates.nesting.results import Nest, Sheet, placement
from loftsman.plates.nesting.rows import MICROMETRE
from loftsman.plates.nesting.search import Search
from loftsman.plates.nesting.settings import NestingSettings
from loftsman.plates.part import Part

# In the search's units of work, at an effort of 1: the most for each part, and the most for all the parts together.
_WORK_A_PART, _MOST_WORK = 250, 30_000
# A few parts have few arrangements, so each gets no more than this for every part of its thickness and grade.
_WORK_A_PAIR = 30
# The search starts from the better of two first fits: one that fills a sheet's width first, and one its length.
_FIRST_PULLS = (0.02, 6.0)
# In metres: how closely arcs are followed to find the length of a sheet that is used.
_SAG = 1e-5
# The most letters of a grade that go into a sheet's name.
_LONGEST_GRADE = 20
_PROGRESS_STEPS = 100
# Only one report in so many is passed to the caller.
_REPORTS_A_CALL = 20


def nest_parts(parts: Iterable[Part], settings: NestingSettings, progress: Progress | None = None) -> Nest:
    """Nest each thickness and grade by itself. The parts are sorted first, so their order does not matter."""
    ordered = sorted(parts, key=lambda part: part.id)
    check_parts(ordered)
    table = Table(settings)
    meter = _Meter(progress, len(ordered))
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
        first = search.best_of([search.first_fit(pieces, pull) for pull in _FIRST_PULLS])
        work_a_part = min(_WORK_A_PART, _WORK_A_PAIR * len(pieces), _MOST_WORK / len(ordered))
        budget = settings.effort * len(pieces) * work_a_part
        for layout in sorted(search.improve(first, budget), key=lambda layout: -layout.fill):
            sheets.append(_sheet(len(sheets) + 1, thickness, grade, layout, ordered, table))
            check_sheet(sheets[-1], settings)
    if progress:
        progress(_PROGRESS_STEPS, _PROGRESS_STEPS)
    return Nest(tuple(sheets), tuple(unplaced))


def _sheet(
    number: int, thickness: float, grade: str, layout: Arrangement, parts: Sequence[Part], table: Table
) -> Sheet:
    """The true parts, moved to where the search laid their poses."""
    placements = []
    for piece, pose, x, row in sorted(layout.spots, key=lambda spot: (spot.x, spot.row)):
        shift = (table.origin - pose.corner + [x * MICROMETRE, row * table.row]).tolist()
        placements.append(placement(parts[piece.index], pose.rotation, (shift[0], shift[1])))
    used = max(float(sample_contour(placed.part.outline, _SAG)[:, 0].max()) for placed in placements)
    name = _sheet_name(number, thickness, grade)
    return Sheet(name, thickness, grade, table.settings.stock, tuple(placements), used)


def _sheet_name(number: int, thickness: float, grade: str) -> str:
    """A name that is safe for a file, such as "N001-12_5mm-AH36"."""
    words = [f"N{number:03d}"]
    if thickness:
        words.append(f"{thickness * 1e3:g}mm".replace(".", "_"))
    safe_grade = re.sub(r"[^A-Za-z0-9]+", "_", grade)[:_LONGEST_GRADE].strip("_")
    if safe_grade:
        words.append(safe_grade)
    return "-".join(words)


class _Meter:
    """Progress through the groups of parts. The callback is called often, as it may want to cancel."""

    def __init__(self, progress: Progress | None, total: int) -> None:
        self._progress, self._total = progress, total
        self._before = self._count = self._calls = 0

    def begin(self, count: int) -> None:
        """Start on the next group, which has `count` parts."""
        self._before, self._count = self._before + self._count, count

    def report(self, share: float) -> None:
        """Say that this share of the present group is done."""
        if self._progress and self._calls % _REPORTS_A_CALL == 0:
            done = (self._before + share * self._count) / self._total
            self._progress(int(done * (_PROGRESS_STEPS - 1)), _PROGRESS_STEPS)
        self._calls += 1

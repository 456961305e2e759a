"""The level and upright straight lines of a sheet, and the texts that name them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Curve, Text
from loftsman.formats.drawings.entities.joining import GAP
from loftsman.formats.drawings.entities.many_curves import spans_of
from loftsman.formats.frame_numbers import landmark

_CENTRELINE = (
    r"℄|cl|cent(re|er)(line|plane)?|mittschiffs(ebene|linie)|mittellinie|mitte(schiff)?|hartschip|cruj[ií]a|дп"
)
_BASELINE = r"bl|base(line)?|basis(linie|lijn)?|(ligne|l[ií]nea|linha)(de)?base|grundlinie|оп|ол|基线|基線"
_WATERLINE = r"(?:wl|waterline|вл)(\d+(?:[.,]\d+)?)(?:mm|m)?|(\d+(?:[.,]\d+)?)(?:mm|m)?(?:wl|waterline)"


def is_level(points: Array) -> bool:
    # The ends settle most curves, and far more cheaply.
    return bool(
        abs(points[0, 1] - points[-1, 1]) < GAP and np.ptp(points[:, 1]) < min(GAP, 0.002 * np.ptp(points[:, 0]))
    )


def is_upright(points: Array) -> bool:
    return is_level(points[:, 1::-1])


def is_square(points: Array) -> bool:
    """Whether it runs only along the axes, as grids, borders and a barge's frames do."""
    return bool((np.abs(np.diff(points[:, :2], axis=0)).min(axis=1) < GAP).all() and len(points) < 40)


@dataclass(frozen=True, eq=False)
class Lines:
    """Each row gives where a line stands, and where it begins and ends."""

    level: Array
    upright: Array

    @classmethod
    def among(cls, curves: Sequence[Curve]) -> Lines:
        found: list[list[tuple[float, float, float]]] = [[], []]
        for curve, slim in zip(curves, spans_of(curves)[:, :2].min(axis=1) < GAP):
            if not slim and len(curve.points) != 5:
                continue
            parts = zip(curve.points, curve.points[1:]) if len(curve.points) == 5 and is_square(curve.points) else ()
            for points in [*map(np.array, parts)] or [curve.points]:
                if is_level(points) or is_upright(points):
                    along = int(is_upright(points))
                    found[along].append((points[0, 1 - along], points[:, along].min(), points[:, along].max()))
        return cls(*(np.array(rows).reshape(-1, 3) for rows in found))

    def without(self, frames: Iterable[Curve]) -> Lines:
        """Less the lines that are pieces of frames."""
        vertices = KDTree(np.vstack([frame.points for frame in frames]))
        kept = [
            rows[(vertices.query(rows[:, corners])[0] > GAP).any(axis=1)]
            for rows, corners in ((self.level, [[1, 0], [2, 0]]), (self.upright, [[0, 1], [0, 2]]))
        ]
        return Lines(*kept)


def centreline_marks(texts: Iterable[Text]) -> list[Text]:
    return [text for text in texts if re.fullmatch(_CENTRELINE, _letters(text))]


def baseline_marks(texts: Iterable[Text]) -> list[Text]:
    return [text for text in texts if re.fullmatch(_BASELINE, _letters(text))]


def waterline_marks(texts: Iterable[Text]) -> list[tuple[Text, float]]:
    """Each with its number, which may be a height or a count."""
    matches = [(text, re.fullmatch(_WATERLINE, _letters(text))) for text in texts]
    return [(text, float((match[1] or match[2]).replace(",", "."))) for text, match in matches if match]


def _letters(text: Text) -> str:
    return re.sub(r"[\s/_-]|(?<!\d)\.|\.(?!\d)", "", text.text[:40].casefold())


def near_to(box: Array, texts: list[Text]) -> list[Text]:
    places = np.array([text.position[:2] for text in texts]).reshape(-1, 2)
    beyond = np.abs(places - np.clip(places, *box)).max(axis=1)
    return [text for text, own in zip(texts, beyond < 0.2 * np.ptp(box, axis=0).max()) if own]


def without_grid_numbers(texts: list[Text], lines: Lines, box: Array) -> list[Text]:
    """Waterlines, buttocks and a profile's stations are numbered in a row, each number set alike by its own line."""
    if len(texts) < 2:
        return texts
    places, heights = np.array([text.position[:2] for text in texts]), np.array([text.height for text in texts])
    outside = ((places < box[0]) | (places > box[1])).any(axis=1)
    on_grid = np.zeros(len(texts), dtype=bool)
    for along, rows in enumerate((lines.level, lines.upright)):
        rows = rows[rows[:, 2] - rows[:, 1] > 0.15 * np.ptp(box[:, along])]
        if len(rows) < 2:
            continue
        line, offset = np.zeros((2, len(texts)))
        for k, (place, height) in enumerate(zip(places, heights)):
            beyond = np.abs(np.clip(place[along], rows[:, 1], rows[:, 2]) - place[along])
            offsets = np.where(beyond < 8 * height + 0.1 * np.ptp(box[:, along]), place[1 - along] - rows[:, 0], 1e30)
            nearest = np.abs(offsets).argmin()
            line[k], offset[k] = rows[nearest, 0].round(3), offsets[nearest]
        for k in np.flatnonzero(np.abs(offset) < 2 * heights).tolist():
            # A column's numbers may end in line, and so begin at different places.
            in_row = np.abs(places[:, along] - places[k, along]) < (0.1 if along else 3) * heights[k]
            in_row &= np.isclose(heights, heights[k])
            alike = in_row & (np.abs(offset - offset[k]) < 0.05 * heights[k])
            count = len(set(line[alike]))
            on_grid[k] |= count >= (2 if outside[k] else 3) and alike.sum() >= 0.8 * in_row.sum()
    return [text for text, gone in zip(texts, on_grid) if not gone or landmark(text.text)]

"""The hull that every discipline works on."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Optional

import numpy as np

from loftsman._arrays import Array, subdivide
from loftsman._messages import Caution, Note
from loftsman._stored import Stored
from loftsman.errors import InputError
from loftsman.geometry.closing import close_shell
from loftsman.geometry.fairing.half_sections import half_sections
from loftsman.geometry.fairing.loft import Shell, deviations, loft
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.placement import Placement, placement_in_old_notes
from loftsman.geometry.section import Section
from loftsman.geometry.surfaces.facing import facing
from loftsman.geometry.surfaces.surface_hull import SurfaceHull
from loftsman.geometry.topology import find_twins

TOLERANCE = 0.002
_SAME_POINT = 1e-7


@dataclass(frozen=True)
class Frame:
    """A frame to mark: its name, its x, and how far its drawn points lie from the faired surface."""

    name: str
    x: float
    deviation: float


@dataclass(frozen=True, eq=False)
class Hull(Stored):
    """A symmetric ship, or a part of one. Metres; x forward, y to port, z up.

    Make one with `read_hull`, `from_sections` or `from_compas`.

    Attributes:
        frames: From aft, the sections that it was made from; for surfaces or a mesh, any that are to be marked.
        seams, butts: Drawn lines on the port side, as (n, 3) polylines.
        notes: What was inferred or repaired on the way.
        warnings: What the user should check before trusting a result.
        tolerance: How far fairing was allowed to move the drawn points.
        placement: How it was turned and moved from where its file has it.
    """

    frames: tuple[Frame, ...]
    _shell: Optional[Shell]
    seams: tuple[Array, ...] = ()
    butts: tuple[Array, ...] = ()
    notes: tuple[Note, ...] = ()
    warnings: tuple[Caution, ...] = ()
    tolerance: float = TOLERANCE
    _source: Optional[Mesh] = None
    _baseline: Optional[float] = None
    _model: Optional[SurfaceHull] = None
    _undrawn: tuple[Frame, ...] = ()
    placement: Placement = field(default_factory=Placement)

    @classmethod
    def __jsonload__(cls, data: dict[str, Any], guid: str | None = None, name: str | None = None) -> Hull:
        hull: Hull = super().__jsonload__(data, guid, name)
        if "placement" in data:
            return hull
        return replace(hull, placement=placement_in_old_notes(hull.notes))

    @classmethod
    def from_sections(
        cls,
        sections: Iterable[Section],
        *,
        seams: Iterable[Array] = (),
        butts: Iterable[Array] = (),
        tolerance: float = TOLERANCE,
        knuckle_angle: float | None = None,
    ) -> Hull:
        """Fair a surface through sections, given in any order, on either side or both.

        Args:
            seams, butts: Polylines in space, on either side.
            tolerance: The farthest that fairing may move a point. It uses only what the scatter needs.
            knuckle_angle: In radians. If given, a vertex is a knuckle exactly when it turns by more.
        """
        if not tolerance > 0:
            raise InputError("the fairing tolerance is not positive", "Give it in metres, such as 0.002")
        notes: list[Note] = []
        halves = half_sections(sections, tolerance, notes)
        aft, fore = halves[0], halves[-1]
        named = f", numbered {aft.name} to {fore.name}" if aft.name and fore.name else ""
        notes.insert(0, Note("frame-range", f"{len(halves)} frames from x = {aft.x:g} to {fore.x:g} m{named}."))
        warnings: list[Caution] = []
        shell = loft(halves, tolerance, knuckle_angle, notes, warnings)
        gaps = deviations(shell.surface, halves)
        lies = f"The faired surface lies within {gaps.max() * 1e3:.2f} mm of the drawn points"
        if gaps.max() <= tolerance:
            notes.append(Note("fairing-deviation", f"{lies} (tolerance {tolerance * 1e3:g} mm)."))
        else:
            warnings.append(
                Caution(
                    "fairing-over-tolerance",
                    f"{lies}, which is over the tolerance. Check {halves[int(gaps.argmax())].label}.",
                )
            )
        return cls(
            tuple(Frame(half.name, float(half.x), float(gap)) for half, gap in zip(halves, gaps)),
            shell,
            tuple(map(_on_port_side, seams)),
            tuple(map(_on_port_side, butts)),
            tuple(notes),
            tuple(warnings),
            tolerance,
        )

    @classmethod
    def from_compas(cls, mesh: Any, *, stations: Iterable[float] | int = 41, tolerance: float = TOLERANCE) -> Hull:
        """A hull from a compas mesh of the shell, one side or both, in ship axes.

        `mesh()` gives that mesh back. Plates are laid on a surface faired through its sections at
        `stations`: positions along x, or how many to spread evenly.
        """
        source = Mesh.from_compas(mesh)
        x = source.vertices[:, 0]
        places = np.linspace(x.min(), x.max(), stations) if isinstance(stations, int) else stations
        sections = [Section(at, points) for at in places for points in source.cut(at)]
        y = source.vertices[:, 1]
        if min(y.max(), -y.min()) < 0.01 * np.ptp(y):
            source = source.with_mirror_image()
        return replace(cls.from_sections(sections, tolerance=tolerance), _source=source)

    @property
    def _loft(self) -> Shell:
        assert self._shell is not None
        return self._shell

    @property
    def _marked_frames(self) -> tuple[Frame, ...]:
        """With those that the frame spacing puts between the drawn ones."""
        return tuple(sorted((*self.frames, *self._undrawn), key=lambda frame: frame.x))

    @property
    def deviation(self) -> float:
        """The greatest distance of a drawn point from the faired surface."""
        return max((frame.deviation for frame in self.frames), default=0.0)

    @property
    def baseline(self) -> float:
        """The z from which draught is measured: a body plan's own, or else that of the keel amidships."""
        if self._baseline is not None:
            return self._baseline
        shell = self.mesh()
        heights = [line[:, 1].min() for line in shell.cut(sum(self._ends) / 2)]
        keel = float(min(heights, default=shell.vertices[:, 2].min()))
        return 0.0 if abs(keel) < 1e-3 * np.ptp(shell.vertices[:, 2]) else keel

    @property
    def area(self) -> float:
        """The shell's area on both sides, without decks, or any end that its file leaves open."""
        return self.mesh().area

    def section(self, x: float) -> Section:
        """The faired port half section at any x, from the keel up."""
        aft, fore = self._ends
        if not aft <= x <= fore:
            raise InputError(f"x = {x:g} m is outside the hull", f"It runs from {aft:g} to {fore:g} m")
        if self._model is not None:
            return self._model.section(x)
        surface = self._loft.surface
        return Section(x, surface.points(np.array(x), subdivide(np.unique(surface.t_knots), 12))[:, 1:])

    def mesh(self) -> Mesh:
        """Both sides of the shell as triangles that face outwards."""
        return self._mesh

    @cached_property
    def _mesh(self) -> Mesh:
        if self._source is not None:
            return self._source
        if self._model is not None:
            return self._model.shell()
        return self._loft.mesh().with_mirror_image().welded(_SAME_POINT)

    def solid(self) -> Mesh:
        """A closed mesh that faces outwards: the shell's triangles, then its decks and whatever closes it."""
        return self._closed[0]

    @property
    def _flooding_height(self) -> float:
        """The lowest z of an open deck's edge, or infinity."""
        return self._closed[1]

    @property
    def _ends(self) -> tuple[float, float]:
        if self._model is None:
            return self.frames[0].x, self.frames[-1].x
        x = self._model.port.vertices[:, 0]
        return float(x.min()), float(x.max())

    @cached_property
    def _closed(self) -> tuple[Mesh, float]:
        if self._model is not None:
            height = self._model.flooding_height
            return self._model.solid, np.inf if height is None else height
        shell = self.mesh()
        if self._source is not None:
            shell = shell.welded(_SAME_POINT)
            inward, _ = facing(shell, find_twins(shell.triangles))
            shell = Mesh(shell.vertices, np.where(inward[:, None], shell.triangles[:, ::-1], shell.triangles))
        whole = close_shell(shell)
        return whole.mesh, whole.flooding_height

    def __getstate__(self) -> dict[str, Any]:
        """Without what can be worked out again, as a hull is sent to the workers with each plate."""
        return {stored.name: getattr(self, stored.name) for stored in fields(self)}

    def to_compas(self) -> Any:
        """`mesh()` as a compas mesh."""
        return self.mesh().to_compas()


def _on_port_side(line: Array) -> Array:
    points = np.array(line, dtype=float)
    if points.ndim != 2 or points.shape[1] != 3 or len(points) < 2 or not np.isfinite(points).all():
        raise InputError("a seam or butt is not a polyline in space", "Give two or more (x, y, z) points")
    points[:, 1] = np.abs(points[:, 1])
    return points

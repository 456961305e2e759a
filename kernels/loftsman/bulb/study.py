"""The steps from a parent hull to a confirmed gain."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from functools import partial
from typing import Any, Callable

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Note
from loftsman._progress import Progress
from loftsman.bulb.confirming import LEAST_GAIN, Confirmation, Speeds
from loftsman.bulb.findings import cuts, on_beam
from loftsman.bulb.objective import Objective
from loftsman.bulb.region import Region
from loftsman.bulb.results import Bulb
from loftsman.bulb.search import Record, Search
from loftsman.bulb.settings import SLOWEST, BulbSettings
from loftsman.bulb.shapes import Start, bow_shapes, side_shapes, widening
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.geometry.reshaping.deforming import deform_hull
from loftsman.hydrostatics.immersion import Immersion
from loftsman.resistance.meshing.panel_layout import FEWEST_A_WAVE, Plan, wavelength
from loftsman.resistance.ship import Ship
from loftsman.resistance.solving.workspace import Workspace
from loftsman.resistance.towing import tow_as

_PANELS, _FINER = 3500, (1.6, 2.4)
# In per cent.
_DISPLACEMENT = 0.02
# A start, or a mesh of the confirmation, in the progress that is reported.
_STAGE = 20


class Study:
    def __init__(self, hull: Hull, given: BulbSettings, progress: Progress | None) -> None:
        self._hull, self._given, self._progress = hull, given, progress
        self._counts = [round((given.panels or _PANELS) * factor) for factor in (1, *_FINER)]
        self._workspace = Workspace()
        self._workspace.check(self._counts[-1])
        self._ship = ship = Ship.of(hull, given.towing())
        froudes = given.froudes(ship.length)
        if froudes.min() < SLOWEST:
            raise InputError(
                f"at a Froude number of {froudes.min():.3g} the waves are too short to resolve, and cost little",
                f"Give speeds over a Froude number of {SLOWEST:g}",
            )
        weights = np.array(given.weights or np.ones(len(froudes)))
        self._weights, self._region = weights / weights.sum(), Region.of(hull.solid(), ship, given)
        self.shapes = (side_shapes if given.region == "side" else bow_shapes)(self._region, given)
        slowest, fastest = ship.own_froude(froudes.min()), ship.own_froude(froudes.max())
        self.layout = layout = Plan(ship.at_rest, slowest, fastest, False, self._counts[0]).laid(ship.at_rest)
        self._resolved = wavelength(slowest) / layout.step >= FEWEST_A_WAVE
        self.objective = Objective(ship, layout, self.shapes.deformation, given, self._weights, self._workspace)
        self._parent = np.zeros(len(self.shapes.deformation))
        self._volume = self.objective.volume(self._parent)[0]
        allowed = 0.0 if given.mode != "retrofit" else given.max_displacement_increase
        self._search = Search(self.shapes, self._growth, allowed and 100 * allowed, given.mode != "retrofit")
        self._stage = self._steps = 0
        self._misses: list[str] = []

    def run(self, save: Callable[[dict[str, Any]], None] | None, resume: dict[str, Any] | None) -> Bulb:
        record, notes = Record(self._solved, self._fingerprint(), save), []
        if resume is not None:
            taken = record.resume(resume, len(self._parent))
            notes.append(
                f"Resumed from a checkpoint of {taken} solutions."
                if taken
                else "The checkpoint was for another hull or other options, and was not used."
            )
        before = record(self._parent)[0]
        if not before > 0:
            raise InputError("the parent's resistance comes out negative", "See what `loftsman resistance` warns of")

        def change(values: Array) -> tuple[float, Array]:
            value, gradient = record(values)
            return 100 * (value / before - 1), 100 * gradient / before

        descents = []
        for start in self.shapes.starts:
            descents.append(self._search.descend(change, start, self._given.iterations))
            self._next_stage()
        best = int(np.argmin([least for _, least, _ in descents]))
        values, least, _ = descents[best]
        history = tuple(-tried / 100 for *_, tried in descents)
        if values is None or -least / 100 < LEAST_GAIN:
            return self._result(self._hull, max(-least / 100, 0.0), history, notes)
        return self._result(self._built(values, self.shapes.starts[best]), -least / 100, history, notes)

    def _solved(self, values: Array) -> tuple[float, Array]:
        self._steps += 1
        self._tell()
        return self.objective.resistance(values)

    def _growth(self, values: Array) -> tuple[float, Array]:
        volume, gradient = self.objective.volume(values)
        return 100 * (volume / self._volume - 1), 100 * gradient / self._volume

    def _built(self, values: Array, start: Start) -> Hull:
        """The limits were kept on samples and on panels. Here they are made to hold on the hull itself."""
        deformation, wanted = self.shapes.deformation, self._search.allowed
        x, rates = widening(deformation, 12)
        room, volume = self._region.room(x, self._given.max_beam_increase), self._measures(self._hull)[0]
        for _ in range(3):
            shares = rates @ values
            values = values * np.min(room[shares > room + 1e-6] / shares[shares > room + 1e-6], initial=1)
            hull = deform_hull(self._hull, partial(deformation.shift, values), deformation.box, deformation.steps)
            growth = 100 * (self._measures(hull)[0] / volume - 1)
            if wanted is None or (growth < wanted if self._given.mode == "retrofit" else abs(growth) < _DISPLACEMENT):
                break
            self._search.allowed = self._growth(values)[0] + wanted - growth - 1e-3
            values = self._search.nearest(values, start)
        else:
            self._misses.append(f"The displacement could not be held to its limit. It changes by {growth:+.2f} %.")
        if self._given.mode == "retrofit":
            self._misses += list(cuts(self._hull, partial(deformation.shift, values)))
        return hull

    def _confirmed(self, hull: Hull, seen: float) -> Confirmation:
        pairs: list[tuple[Speeds, Speeds]] = []
        workspace = self._workspace
        for count in self._counts[1:]:
            if hull is not self._hull or not pairs:
                given = self._given.towing(
                    panels=count, length=self._ship.length, waterline=self._region.waterline, draft=None
                )
                parent = tow_as(self._hull, given, workspace, None)
                self._tell()
                pairs.append((parent, parent if hull is self._hull else tow_as(hull, given, workspace, None)))
            self._next_stage()
        return Confirmation(self._weights, (len(self.layout), seen), pairs)

    def _result(self, hull: Hull, seen: float, history: tuple[Array, ...], notes: list[Note]) -> Bulb:
        confirmed = self._confirmed(hull, seen)
        hull = replace(hull, notes=(*hull.notes, "Reshaped for less resistance.")) if confirmed.gain else self._hull
        coarse = ["The optimiser's mesh could not resolve the waves. More --panels may find a better shape."]
        (aft, _, _), (fore, _, top) = np.minimum(self.shapes.deformation.box, hull.solid().vertices.max(axis=0))
        return Bulb(
            hull=hull,
            improved=bool(confirmed.gain),
            gain=confirmed.gain,
            uncertainty=confirmed.uncertainty,
            meshes=confirmed.meshes,
            parent=confirmed.finest[0],
            optimised=confirmed.finest[1],
            weights=tuple(self._weights.tolist()),
            beams=(self._measures(self._hull)[1], self._measures(hull)[1]),
            region=self._given.region,
            bounds=tuple(map(float, (aft, fore, self._region.bottom, top))),
            history=history,
            variables=len(self._parent),
            warnings=(*confirmed.warnings(), *coarse * (not self._resolved), *self._misses * bool(confirmed.gain)),
            notes=(*notes, *confirmed.notes(), *on_beam(self._hull, hull)),
        )

    def _measures(self, hull: Hull) -> tuple[float, float]:
        """The volume and the beam under water."""
        wet = Immersion.of(hull.solid(), self._region.waterline)
        return float(wet.volumes()[2]), float(np.ptp(wet.corners[..., 1]))

    def _fingerprint(self) -> str:
        """Of all that a solution depends on, so more starts or iterations can follow a finished run."""
        # Without the defaults, so that an option which is added later does not outdate a checkpoint.
        settings = self._given.model_dump_json(exclude={"starts", "iterations"}, exclude_defaults=True)
        return hashlib.sha256(settings.encode() + self._hull.solid().vertices.astype(np.float32).tobytes()).hexdigest()

    def _next_stage(self) -> None:
        self._stage, self._steps = self._stage + 1, 0
        self._tell()

    def _tell(self) -> None:
        if self._progress:
            stages = len(self.shapes.starts) + len(_FINER)
            self._progress(_STAGE * self._stage + min(self._steps, _STAGE - 1), _STAGE * stages)

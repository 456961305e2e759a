"""The loads in the fastenings as plain data, in kN, millimetres and MPa. Compression is positive."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman.transport.fastenings.layout import BOTH, PUSHES
from loftsman.transport.fastenings.usage import Usage
from loftsman.transport.fastenings.verdicts import fastenings_verdict
from loftsman.transport.loads import PHASED, TOGETHER, LoadCase
from loftsman_plugin.pipeline.records import Record


class Envelopes:
    """The worst of the load cases that the verdict rests on."""

    def __init__(self, usage: Usage, cases: Sequence[LoadCase]) -> None:
        self._usage, self._stowage, self._carried = usage, usage.stowage, usage.carried
        self._names = [f"{case.analysis}: {case.name}" for case in cases]
        self._kinds = {kind: np.array([case.peaks == kind for case in cases]) for kind in (TOGETHER, PHASED)}

    def record(self) -> Record:
        stowage, carried, judged = self._stowage, self._carried, self._usage.judged
        parts = {
            "supports": [self._support(number) for number in range(len(stowage.supports))],
            "beams": [self._beam(number) for number in range(len(stowage.layout.beams))],
            "frames": [self._frame(number) for number in range(len(stowage.frames.x))],
        }
        interfaces = [
            {"contacts": contacts, **self._sliding(needed)}
            for contacts, needed in zip(stowage.interfaces, carried.frictions.T)
        ]
        return {
            "verdict": fastenings_verdict(self._usage).word,
            "utilisation": max((row["utilisation"] or 0 for rows in parts.values() for row in rows), default=0),
            "cases": int(judged.sum()),
            "imbalance": carried.imbalance.max(),
            "unheld": [name for name, lost in zip(self._names, judged & ~carried.held) if lost],
            "sliding": self._sliding(carried.friction) | {"friction": stowage.given.friction, "interfaces": interfaces},
            **parts,
        }

    def _worst(self, values: Array) -> tuple[float, str]:
        number = int(np.where(self._usage.judged, values, -np.inf).argmax())
        return float(values[number]), self._names[number]

    def _use(self, usages: Array, loads: Array) -> Record:
        """A part with no capacity still has a worst case."""
        known = not np.isnan(usages).any()
        used, case = self._worst(usages if known else np.abs(loads))
        return {"utilisation": used if known else None, "case": case}

    def _sliding(self, frictions: Array) -> Record:
        needed, case = self._worst(frictions)
        return {"friction_needed": needed, "case": case if needed else None}

    def _ranges(self, loads: Array) -> Record:
        chosen = {kind: loads[own & self._carried.held] / 1e3 for kind, own in self._kinds.items()}
        return {kind: [own.min(), own.max()] if len(own) else None for kind, own in chosen.items()}

    def _support(self, number: int) -> Record:
        link, carried = self._stowage.supports[number], self._carried
        loads, (push, pull) = carried.loads[:, number], link.capacity
        return {
            "name": link.name,
            "kind": link.kind,
            "acts": {BOTH: "both", PUSHES: "compression"}.get(link.acts, "tension"),
            "foot": link.point + self._stowage.cargo.position,
            "at_rest": self._stowage.at_rest.loads[0, number] / 1e3,
            **self._ranges(loads),
            "shear": self._worst(carried.shears[:, number])[0] / 1e3,
            "gap": self._worst(carried.gaps[:, number])[0] * 1e3,
            "uplift": max(self._worst(-carried.closed[:, number])[0], 0) / 1e3 if link.kind != "brace" else None,
            "capacity": [pull / 1e3, push / 1e3] if np.isfinite(push) else None,
            **self._use(self._usage.supports[:, number], loads),
        }

    def _beam(self, number: int) -> Record:
        stresses = self._carried.stresses[:, number]
        return {
            "name": self._stowage.layout.beams[number][0],
            "stress": self._worst(stresses)[0] / 1e6,
            "unbraced": self._usage.unbraced[number],
            "buckling": self._worst(self._usage.buckling[:, number])[0],
            **self._use(self._usage.beams[:, number], stresses),
        }

    def _frame(self, number: int) -> Record:
        peaks = self._carried.frame_peaks[:, number]
        return {
            "x": self._stowage.frames.x[number],
            "at_rest": self._stowage.at_rest.frames[0, number] / 1e3,
            **self._ranges(self._carried.frames[:, number]),
            "load": self._worst(peaks)[0] / 1e3,
            **self._use(self._usage.frames[:, number], peaks),
        }

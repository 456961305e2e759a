"""Results as plain data. SI, but masses are in tonnes, and the hull girder's loads in kN and kN·m."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from loftsman.structure.girder import HullGirder
from loftsman.structure.results import LoadCase, Strength, StressCheck
from loftsman.structure.still_water import StillWater
from loftsman_plugin.pipeline.records import Record

# The girder's figures that go from N·m to kN·m.
_IN_THOUSANDS = ("wave_hogging", "wave_sagging", "wave_horizontal", "hogging_allowance", "sagging_allowance")


def girder_record(girder: HullGirder) -> Record:
    """Its single figures, and a row of `distribution` for each station."""
    record = {name: value for name, value in vars(girder).items() if isinstance(value, float)}
    curves = {
        "x": girder.stations,
        "hogging": girder.moment_factor * girder.wave_hogging / 1e3,
        "sagging": girder.moment_factor * girder.wave_sagging / 1e3,
        "horizontal": girder.moment_factor * girder.wave_horizontal / 1e3,
        "positive_shear": girder.positive_shear / 1e3,
        "negative_shear": girder.negative_shear / 1e3,
    }
    distribution = [dict(zip(curves, row)) for row in zip(*curves.values())]
    return record | {name: record[name] / 1e3 for name in _IN_THOUSANDS} | {"distribution": distribution}


def strength_record(strength: Strength) -> Record:
    """One hull's figures and checks, without its model."""
    return {
        "passed": strength.passed,
        "displacement": strength.displacement / 1e3,
        "steel_weight": strength.steel_weight / 1e3,
        "elements": len(strength.plates) + len(strength.bars),
        "girder": girder_record(strength.girder),
        "midship": asdict(strength.midship),
        "still_water": [_still_water(afloat) for afloat in strength.still_water],
        "scantlings": [asdict(scantling) | {"passed": scantling.passed} for scantling in strength.scantlings],
        "unchecked": strength.unchecked,
        "stresses": [_peaks(strength, case) for case in strength.cases],
        "checks": [_check(check) for check in strength.checks],
    }


def _check(check: StressCheck) -> Record:
    return asdict(check) | {"usage": check.usage, "passed": check.passed, "name": check.name}


def _still_water(afloat: StillWater) -> Record:
    """A condition's draughts, and its greatest moments and shear."""
    return {
        "condition": afloat.condition,
        "displacement": afloat.displacement / 1e3,
        "draft_aft": afloat.draft_aft,
        "draft_fore": afloat.draft_fore,
        "hogging": round(afloat.moment.max()) / 1e3,
        "sagging": round(afloat.moment.min()) / 1e3,
        "shear": np.abs(afloat.shear).max() / 1e3,
    }


def _peaks(strength: Strength, case: LoadCase) -> Record:
    """The stresses are the greatest in the middle holds, and the deflection is the whole model's."""
    peaks = {
        name: np.abs(getattr(case, name)[strength.judged]).max() for name in ("von_mises", "longitudinal", "shear")
    }
    deflection = np.linalg.norm(case.motion, axis=1).max()
    return {
        "case": case.name,
        "moment": case.moment / 1e3,
        **peaks,
        "deflection": deflection,
        "imbalance": round(case.imbalance, 9),
    }

"""Results as plain data. SI, but masses are in tonnes, and the hull girder's loads in kN and kN·m."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from loftsman.structure.girder import HullGirder
from loftsman.structure.results import LoadCase, Strength, StressCheck
from loftsman.structure.still_water import StillWater
from loftsman_plugin.pipeline.records import Record

_IN_THOUSANDS = ("wave_hogging", "wave_sagging", "wave_horizontal", "hogging_allowance", "sagging_allowance")


def girder_record(girder: HullGirder) -> Record:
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
    return {
        "passed": strength.passed,
        "displacement": strength.displacement / 1e3,
        "steel_weight": strength.steel_weight / 1e3,
        "elements": len(strength.plates) + len(strength.bars),
        "girder": girder_record(strength.girder),
        "midship": asdict(strength.midship),
        "still_water": [_still_water(each) for each in strength.still_water],
        "scantlings": [asdict(each) | {"passed": each.passed} for each in strength.scantlings],
        "unchecked": strength.unchecked,
        "stresses": [_peaks(strength, case) for case in strength.cases],
        "checks": [_check(each) for each in strength.checks],
    }


def _check(check: StressCheck) -> Record:
    return asdict(check) | {"usage": check.usage, "passed": check.passed, "name": check.name}


def _still_water(own: StillWater) -> Record:
    return {
        "condition": own.condition,
        "displacement": own.displacement / 1e3,
        "draft_aft": own.draft_aft,
        "draft_fore": own.draft_fore,
        "hogging": round(own.moment.max()) / 1e3,
        "sagging": round(own.moment.min()) / 1e3,
        "shear": np.abs(own.shear).max() / 1e3,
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

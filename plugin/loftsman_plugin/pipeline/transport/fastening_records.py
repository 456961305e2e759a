"""The envelope of the fastenings as plain data, in kN, millimetres and MPa. Compression is positive."""

from __future__ import annotations

from loftsman.transport.fastenings.envelope import (
    BeamEnvelope,
    FasteningsEnvelope,
    FrameEnvelope,
    Sliding,
    SupportEnvelope,
)
from loftsman_plugin.pipeline.records import Record


def fastenings_record(fastenings: FasteningsEnvelope) -> Record:
    """The `fastenings` of the JSON."""
    return {
        "verdict": fastenings.verdict.word,
        "utilisation": fastenings.utilisation,
        "cases": fastenings.cases,
        "imbalance": fastenings.imbalance,
        "unheld": fastenings.unheld,
        "sliding": _sliding_record(fastenings.sliding),
        "supports": [_support_record(support) for support in fastenings.supports],
        "beams": [_beam_record(beam) for beam in fastenings.beams],
        "frames": [_frame_record(frame) for frame in fastenings.frames],
    }


def _sliding_record(sliding: Sliding) -> Record:
    interfaces = [
        {"contacts": interface.contacts, "friction_needed": interface.friction_needed, "case": interface.case}
        for interface in sliding.interfaces
    ]
    return {
        "friction_needed": sliding.friction_needed,
        "case": sliding.case,
        "friction": sliding.friction,
        "interfaces": interfaces,
    }


def _support_record(support: SupportEnvelope) -> Record:
    """Its `foot` is in metres, and its `gap` in millimetres."""
    return {
        "name": support.name,
        "kind": support.kind,
        "acts": support.acts,
        "foot": support.foot,
        "at_rest": support.at_rest / 1e3,
        "together": _kilonewtons(support.together),
        "phased": _kilonewtons(support.phased),
        "shear": support.shear / 1e3,
        "gap": support.gap * 1e3,
        "lifts": support.lifts,
        "uplift": None if support.uplift is None else support.uplift / 1e3,
        "capacity": _kilonewtons(support.capacity),
        "utilisation": support.utilisation,
        "case": support.case,
    }


def _beam_record(beam: BeamEnvelope) -> Record:
    return {
        "name": beam.name,
        "stress": beam.stress / 1e6,
        "unbraced": beam.unbraced,
        "buckling": beam.buckling,
        "utilisation": beam.utilisation,
        "case": beam.case,
    }


def _frame_record(frame: FrameEnvelope) -> Record:
    return {
        "x": frame.x,
        "at_rest": frame.at_rest / 1e3,
        "together": _kilonewtons(frame.together),
        "phased": _kilonewtons(frame.phased),
        "load": frame.load / 1e3,
        "utilisation": frame.utilisation,
        "case": frame.case,
    }


def _kilonewtons(newtons: tuple[float, float] | None) -> list[float] | None:
    return None if newtons is None else [force / 1e3 for force in newtons]

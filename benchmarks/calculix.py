"""Running CalculiX on an exported deck, and reading what it finds."""

from __future__ import annotations

import re
import resource
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from loftsman.structure.results import Strength

Array = NDArray[np.float64]
_PRINTING = b"*NODE PRINT, NSET=NALL\nU\n*EL PRINT, ELSET=PLATES\nS\n*END STEP"


def run(deck: bytes, folder: Path, seconds: float, memory: int, printing: bool = True) -> str:
    """Solve the deck within so many seconds and bytes of memory. Gives why it did not finish, or "" if it did."""
    (folder / "model.inp").write_bytes(deck.replace(b"*END STEP", _PRINTING) if printing else deck)
    try:
        done = subprocess.run(
            ["ccx", "model"],
            cwd=folder,
            capture_output=True,
            timeout=seconds,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (memory, memory)),
        )
    except subprocess.TimeoutExpired:
        return "it ran out of time"
    said = " ".join((done.stdout + done.stderr).decode(errors="replace").split())
    return "" if "Job finished" in said and "*ERROR" not in said else f"it ended with {said[-200:]!r}"


def results(folder: Path) -> tuple[Array, Array]:
    """By step, each node's displacement, and each plate's mean stress as xx, yy, zz, xy, xz and yz in its own axes."""
    tables = re.split(r"\n (?:displacements|stresses) \(.*\n", (folder / "model.dat").read_text())[1:]
    motions = [np.loadtxt(table.splitlines(), usecols=(1, 2, 3)) for table in tables[::2]]
    stresses = []
    for table in tables[1::2]:
        plate, _, *values = np.loadtxt(table.splitlines(), usecols=range(8)).T
        plate = plate.astype(int) - 1
        # CalculiX prints a row for each integration point of each plate.
        stresses.append(np.transpose([np.bincount(plate, component) / np.bincount(plate) for component in values]))
    return np.array(motions), np.array(stresses)


def von_mises(stresses: Array) -> Array:
    direct, shear = stresses[..., :3], stresses[..., 3:]
    return np.sqrt(((direct - np.roll(direct, 1, axis=-1)) ** 2).sum(axis=-1) / 2 + 3 * (shear**2).sum(axis=-1))


def differences(strength: Strength, ours: tuple[Array, Array], theirs: tuple[Array, Array]) -> dict[str, float]:
    """Between two solutions for one load, each as displacements and von Mises stresses, as shares.

    A plate is away from corners if it is in the middle holds and touches no other member.
    """
    members = np.zeros((len(strength.nodes), len(strength.members)), bool)
    members[strength.plates, strength.plate_members[:, None]] = True
    away = strength.judged & (members.sum(axis=1)[strength.plates] == 1).all(axis=1)
    deflections = [np.linalg.norm(motion, axis=1).max() for motion, _ in (ours, theirs)]
    errors = np.abs(ours[1] - theirs[1])
    peak = theirs[1][strength.judged].max()
    return {
        "greatest deflection": abs(deflections[0] / deflections[1] - 1),
        "stress away from corners, rms": float(np.linalg.norm(errors[away]) / np.linalg.norm(theirs[1][away])),
        "stress away from corners, worst over the peak": errors[away].max() / peak,
        "peak stress": abs(ours[1][strength.judged].max() / peak - 1),
    }

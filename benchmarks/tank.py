"""Plot resistance and wave profiles beside the towing tanks: python benchmarks/tank.py DATA [PICTURE.png]

DATA is a folder with the measurements in `tank` and the IGES hulls in `hulls`. Needs the `cad` extra.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import loftsman
from loftsman.resistance.coefficients import ittc57

ROOT = Path(__file__).resolve().parents[1]
TANK: dict[str, Any] = {"color": "black", "marker": "o", "markersize": 4, "linestyle": "none"}


def columns(data: Path, name: str) -> np.ndarray:
    lines = (data / "tank" / f"{name}.csv").read_text().splitlines()
    return np.genfromtxt([line for line in lines if line[0].isdigit()], delimiter=",").T


def curve(axes: Any, results: tuple[loftsman.Resistance, ...], name: str, label: str, scale: float = 1e3) -> None:
    axes.plot([result.froude for result in results], [scale * getattr(result, name) for result in results], label=label)


def wigley(data: Path, fixed_axes: Any, free_axes: Any, profile_axes: list[Any]) -> None:
    """Plot Cw when fixed, the sinkage when free, and three wave profiles."""
    hull = loftsman.read_hull(ROOT / "samples" / "wigley" / "wigley.obj", bow="-x")
    froude, cw, _, sinkage, _ = columns(data, "wigley_tokyo_cw_sinkage_trim")[:, -12:]
    speeds = np.union1d(np.arange(0.25, 0.41, 0.008).round(3), [0.316, 0.408])
    fixed = loftsman.tow(hull, waterline=0, froude=speeds)
    fixed_axes.plot(froude, 1e3 * cw, **TANK, label="Tokyo")
    for name, label in (("cw", "Pressure"), ("cw_wave_cut", "Wave cut"), ("cw_michell", "Michell")):
        curve(fixed_axes, fixed, name, label)
    fixed_axes.set(title="Wigley, fixed", xlabel="Fn", ylabel="Cw × 1000")

    free = loftsman.tow(hull, waterline=0, froude=froude[1:], free=True)
    print("Wigley's sinkage, % off:", (np.array([result.sinkage for result in free]) / sinkage[1:] - 100).round(1))
    free_axes.plot(froude, 1e3 * sinkage, **TANK, label="Tokyo")
    curve(free_axes, free, "sinkage", "Loftsman", 10)
    free_axes.set(title="Wigley, free", xlabel="Fn", ylabel="Sinkage / L × 1000")

    measured = columns(data, "wigley_wave_profiles")
    for axes, speed in zip(profile_axes, (0.25, 0.316, 0.408)):
        _, x, *laboratories = measured[:, measured[0] == speed]
        axes.plot(np.tile(x, 2), np.ravel(laboratories), **TANK | {"markersize": 2}, label="Tokyo and SRI")
        along, height = next(result for result in fixed if result.froude == speed).profile.T
        axes.plot(-along / 100, 2 * height / (100 * speed**2), label="Loftsman")
        axes.set(title=f"Wigley, Fn {speed}", xlabel="x / L, bow to the left", ylabel="2 g ζ / U²", xlim=(-0.55, 0.55))


def series_60(data: Path, axes: Any) -> None:
    """Plot Cw, free to sink and trim."""
    hull = loftsman.read_hull(data / "hulls" / "series60.igs", bow="-x")
    froude, residuary, pattern = columns(data, "series60_cb060_free")
    results = loftsman.tow(hull, waterline=0, froude=froude, length=121.92, free=True)
    print("Series 60's Cw × 1000:", {result.froude: round(1e3 * result.cw, 2) for result in results})
    axes.plot(froude, pattern, **TANK, label="Tank, wave pattern")
    axes.plot(froude, residuary, **TANK, fillstyle="none", label="Tank, residuary")
    curve(axes, results, "cw", "Pressure")
    curve(axes, results, "cw_wave_cut", "Wave cut")
    axes.set(title="Series 60, free", xlabel="Fn", ylabel="Cw × 1000")


def dtmb_5415(data: Path, axes: Any, profile_axes: Any) -> None:
    """Plot Ct and a wave profile. The form factor is taken from the tank's slowest run."""
    hull = loftsman.read_hull(data / "hulls" / "dtmb5415.igs", bow="-x")
    froude, total, _ = columns(data, "dtmb5415_ct")
    form_factor = total[0] / 1e3 / ittc57(froude[0] * np.sqrt(9.80665 * 5.72) * 5.72 / 1.0948e-6)
    given: dict[str, Any] = {"waterline": 0, "length": 5.72, "viscosity": 1.0948e-6, "form_factor": form_factor}
    speeds = [0.28, 0.31, 0.35, 0.38, 0.41]
    axes.plot(froude[1:], total[1:], **TANK, label="Tank, free")
    for label in ("Fixed", "Free"):
        results = loftsman.tow(hull, froude=speeds, free=label == "Free", **given)
        print(f"DTMB 5415, {label}, Ct × 1000:", [round(1e3 * result.ct, 3) for result in results])
        curve(axes, results, "ct", label)
    axes.set(title=f"DTMB 5415, 1 + k = {form_factor:.3f}", xlabel="Fn", ylabel="Ct × 1000")

    _, x, height = columns(data, "dtmb5415_wave_profile_fn028")
    # The heights were read on the hull, so its measured sinkage and trim are taken off.
    profile_axes.plot(x, height - (0.0158 - 0.0108 * x) / 5.72, **TANK | {"markersize": 2}, label="Three tanks")
    along, height = results[0].profile.T
    profile_axes.plot((2.667 - along) / 5.72, height / 5.72, label="Loftsman, free")
    profile_axes.set(title="DTMB 5415, Fn 0.28", xlabel="x / L, bow to the left", ylabel="ζ / L", xlim=(-0.05, 1.05))


def main(data: Path, picture: Path = ROOT / "docs" / "tank.png") -> None:
    """Draw all the comparisons in one picture."""
    figure = Figure(figsize=(11, 13), layout="constrained")
    (fixed, free), (series, dtmb), (slow, middle), (fast, dtmb_profile) = figure.subplots(4, 2)
    wigley(data, fixed, free, [slow, middle, fast])
    series_60(data, series)
    dtmb_5415(data, dtmb, dtmb_profile)
    for axes in figure.axes:
        axes.legend(fontsize=8)
        axes.grid(color="#e2e5e8")
    figure.savefig(picture, dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) > 1 else sys.exit(__doc__)

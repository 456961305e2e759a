"""The three strakings, each nested: python benchmarks/straking.py [HULL [OPTIONS]]

The default is the sample coaster, without its job's butts.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import loftsman_command

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "coaster" / "body_plan.dxf"


def main(arguments: list[str]) -> None:
    """Print the figures of each straking, and then those of optimised straking as ratios to even straking."""
    figures = {}
    for straking in ("even", "standard", "optimised"):
        with TemporaryDirectory() as out:
            time, memory = loftsman_command("plates", *arguments, "--nest", "--straking", straking, "--out", out)
            result = json.loads(Path(out, "plates.json").read_text("utf-8"))
        hull = result["hulls"][0]
        total = hull["materials"]["total"]
        misfit = max(hull["fit_up"]["mismatch"], hull["fit_up"]["gap"])
        peak = max(plate["peak_strain"] for plate in result["plates"])
        figures[straking] = {"strain": peak, "weld": total["weld_length"], "sheets": total["sheets"], "time": time}
        print(
            f"{straking}: {total['plates']} plates, worst strain {peak:.2%}, {total['weld_length']:.0f} m of weld, "
            f"{total['sheets']} sheets {total['utilisation']:.1%} used, "
            f"fit-up {misfit * 1e3:.2f} mm, {time:.0f} s, {memory:.0f} MB"
        )
    ratios = (f"{name} {figures['optimised'][name] / even:.2f}" for name, even in figures["even"].items())
    print(f"Optimised over even: {', '.join(ratios)}")


if __name__ == "__main__":
    main(sys.argv[1:] or [str(SAMPLE), "--frame-spacing", "0=0.6,24=0.7,72=0.6", "--thickness", "10"])

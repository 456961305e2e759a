"""The fit-up check: whether a hull's joints close, and how much weld each plate has."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from loftsman._messages import Caution
from loftsman.plates.plate import CENTRE, SIDES, Plate
from loftsman.plates.yard.joints import Joint, Rim, joints, overruns

# In metres. A joint that misses by more is warned of.
CLOSED = 1e-3
# A warning names no more faults than this.
_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class FitUp:
    """How the formed plates fit one another.

    Attributes:
        joints: Every weld between two plates. On a symmetric hull, those to port stand for their twins too.
        overruns: By the names of a plate and its edge, how many metres longer that edge is than its mates.
    """

    joints: tuple[Joint, ...] = ()
    overruns: Mapping[tuple[str, str], float] = field(default_factory=dict)

    @property
    def mismatch(self) -> float:
        """The greatest difference in length between the two sides of a joint, or the greatest overrun, in metres."""
        return max([0.0, *(joint.mismatch for joint in self.joints), *self.overruns.values()])

    @property
    def gap(self) -> float:
        """The farthest that the two sides of any joint are apart, in metres."""
        return max([0.0, *(joint.gap for joint in self.joints)])

    @property
    def faults(self) -> tuple[str, ...]:
        """The joints that do not close within a millimetre, as "A01 to B01", and the edges that overrun by more."""
        open_joints = [" to ".join(joint.plates) for joint in self.joints if max(joint.mismatch, joint.gap) > CLOSED]
        long_edges = [f"the {edge} edge of {plate}" for (plate, edge), over in self.overruns.items() if over > CLOSED]
        return tuple(dict.fromkeys(open_joints + long_edges))


def fit_up_of(edges: Sequence[Rim], symmetric: bool) -> FitUp:
    """From all the plates' edges. Those of starboard plates are mirrored to port, so each side is checked apart."""
    all_joints: list[Joint] = []
    all_overruns: dict[tuple[str, str], float] = {}
    for to_starboard in (False, True):
        side_edges = [rim for rim in edges if (rim.side == "starboard") == to_starboard]
        if not symmetric:
            # The two sides have plates of the same names.
            side_edges = [replace(rim, plate=f"{rim.plate}-{SIDES[rim.side]}") for rim in side_edges]
        side_joints = joints(side_edges)
        all_joints += side_joints
        all_overruns |= overruns(side_edges, side_joints)
    return FitUp(tuple(all_joints), all_overruns)


def weld_lengths(fit_up: FitUp, plates: Sequence[Plate]) -> list[float]:
    """Each plate's half of its seams and butts, in metres."""
    shares: dict[str, float] = {}
    for joint in fit_up.joints:
        for name in set(joint.plates):
            shares[name] = shares.get(name, 0.0) + joint.length / 2
    lengths = []
    for plate in plates:
        # Twins share a name, and only the port half of a centre plate was measured.
        share = shares.get(plate.id, shares.get(plate.name, 0.0))
        lengths.append(2 * share if plate.side == CENTRE else share)
    return lengths


def fit_up_warnings(fit_up: FitUp) -> Iterator[Caution]:
    """One warning for all the faults, if there are any."""
    faults = fit_up.faults
    if not faults:
        return
    more = f" and {len(faults) - _MOST_NAMED} more" if len(faults) > _MOST_NAMED else ""
    yield Caution(
        "joints-do-not-close",
        f"Some joints do not close within {CLOSED * 1e3:g} mm, but by up to "
        f"{max(fit_up.mismatch, fit_up.gap) * 1e3:.1f} mm: {', '.join(faults[:_MOST_NAMED])}{more}. "
        "Leave green there, or use a fairer model.",
    )

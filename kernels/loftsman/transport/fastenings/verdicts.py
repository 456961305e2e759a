"""The verdict on the fastenings: what fails, and what could not be checked.

Each check is a function that yields an entry, in words, for what it finds wrong. They are listed at the end.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np

from loftsman._messages import quoted_names
from loftsman._verdict import Verdict
from loftsman.transport.fastenings.links import NO_LOAD, PUSHES
from loftsman.transport.fastenings.utilisation import Utilisation
from loftsman.transport.fastenings.webs import overloaded_webs

# In metres. A contact that opens farther slams shut at every roll, with a load that statics does not find.
_MOST_UPLIFT = 0.005
# In metres. On parts that yield more the cargo gathers way and snatches, or leans over by its own weight.
_MOST_STRETCH = 0.05
# In metres. A stopper that is shorter is a block, which its `capacity` covers, and not a column.
_LONGEST_BLOCK = 1.5
# The most parts that one entry names.
_MOST_NAMED = 6


def fastenings_verdict(used: Utilisation | None) -> Verdict:
    """Runs every check. `used` is None for a case with no fastenings, which cannot pass."""
    if used is None:
        return Verdict(unchecked=("the case has no `fastenings`",))
    return Verdict(
        failed=tuple(entry for check in _FAILURES for entry in check(used)),
        unchecked=tuple(entry for check in _OMISSIONS for entry in check(used)),
    )


def lifts_too_far(used: Utilisation) -> list[bool]:
    """For each support, whether it is a bearing or a spring that opens by more than is allowed."""
    gaps = used.worst(used.forces.gaps)
    return [link.kind != "brace" and bool(gap > _MOST_UPLIFT) for link, gap in zip(used.stowage.supports, gaps)]


def _tipping(used: Utilisation) -> Iterator[str]:
    if used.unheld.any():
        yield f"the cargo tips or lifts off in {used.unheld.sum()} load cases"


def _uplift(used: Utilisation) -> Iterator[str]:
    lifts = lifts_too_far(used)
    greatest = used.worst(used.forces.gaps)[lifts].max(initial=0)
    how_far = f"uplift of up to {1e3 * greatest:.0f} mm, where {1e3 * _MOST_UPLIFT:g} is allowed"
    yield from _entry(how_far, compress(_support_names(used), lifts))


def _rolling_over(used: Utilisation) -> Iterator[str]:
    """A loose beam rolls over if the load on it is less than the force that must keep it upright."""
    is_loose = np.array([link.acts == PUSHES for link in used.stowage.supports])
    rolls = used.worst(used.forces.rocking - used.forces.loads) > NO_LOAD * used.stowage.weight
    yield from _entry("a narrow beam rolls over at", compress(_support_names(used), is_loose & rolls))


def _sliding(used: Utilisation) -> Iterator[str]:
    friction = used.stowage.settings.friction
    for contacts, needed in zip(used.stowage.interfaces, used.worst(used.forces.frictions)):
        if needed > friction:
            yield from _entry(f"sliding, as it needs a friction of {needed:.3g} and has {friction:g}", contacts)


def _overloads(used: Utilisation) -> Iterator[str]:
    """Parts that are too weak by themselves."""
    for how, names, by_case in (
        ("overloaded", _support_names(used), used.supports_alone),
        ("overstressed", _beam_names(used), used.yielding),
        ("too slender for the load", _beam_names(used), used.buckling_alone),
        ("overloaded", used.stowage.frames.names, used.frames),
    ):
        worst = used.worst(by_case)
        yield from _entry(f"{how}, to {np.nanmax(worst, initial=0):.2f}", compress(names, worst > 1))


def _buckling_together(used: Utilisation) -> Iterator[str]:
    """Parts that are strong enough by themselves, but not as members of the whole structure."""
    alone = used.worst(np.hstack([used.supports_alone, used.buckling_alone]))
    together = used.worst(np.hstack([used.supports, used.buckling]))
    unstable = compress([*_support_names(used), *_beam_names(used)], (together > 1) & (alone <= 1))
    yield from _entry("buckling together, as they can sway or topple too easily, and need bracing", unstable)


def _unknown_capacities(used: Utilisation) -> Iterator[str]:
    unrated = (link.name for link in used.stowage.supports if not np.isfinite(link.capacity[0]))
    yield from _entry("the strength of parts that have no `capacity`", unrated)


def _unknown_sections(used: Utilisation) -> Iterator[str]:
    is_pushed = used.worst(used.forces.loads) > NO_LOAD * used.stowage.weight
    pushed = compress(used.stowage.supports, is_pushed)
    columns = (link.name for link in pushed if link.span > _LONGEST_BLOCK and link.section is None)
    yield from _entry("the buckling of braces that have no `section`", columns)


def _soft_supports(used: Utilisation) -> Iterator[str]:
    loads = used.worst(np.abs(used.forces.loads))
    soft = (link.name for link, load in zip(used.stowage.supports, loads) if load > _MOST_STRETCH * link.stiffness)
    yield from _entry(f"snatching and swaying, as their `stiffness` lets these yield by over {_MOST_STRETCH} m", soft)


def _unstiffened_webs(used: Utilisation) -> Iterator[str]:
    beams = overloaded_webs(used)
    yield from _entry("webs that need stiffeners under their loads, in beams that are not `stiffened`", beams)


def _unknown_frames(used: Utilisation) -> Iterator[str]:
    if not used.stowage.settings.frame_capacity:
        yield "the barge's frames, as there is no `frame_capacity`"
    elif not used.stowage.frames.known:
        yield "the barge's frames, as she has no `frame_spacing`, and rows of feet may share one"


def _support_names(used: Utilisation) -> list[str]:
    return [link.name for link in used.stowage.supports]


def _beam_names(used: Utilisation) -> list[str]:
    return [beam.name for beam in used.stowage.layout.beams]


def _entry(what: str, names: Iterable[str]) -> Iterator[str]:
    """One entry that names these parts, or none if there are no parts."""
    parts = quoted_names(names, _MOST_NAMED)
    if parts:
        yield f"{what}: {parts}"


# An entry from any of these makes the verdict "fail".
_FAILURES = (_tipping, _uplift, _rolling_over, _sliding, _overloads, _buckling_together)
# An entry from any of these names what could not be checked, and makes the verdict at best "incomplete".
_OMISSIONS = (_unknown_capacities, _unknown_sections, _soft_supports, _unstiffened_webs, _unknown_frames)

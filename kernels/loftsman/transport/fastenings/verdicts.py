"""The verdict on the fastenings: what fails, and what could not be checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

import numpy as np

from loftsman._messages import quoted_names
from loftsman._verdict import Verdict
from loftsman.transport.fastenings.layout import NO_LOAD, PUSHES
from loftsman.transport.fastenings.usage import Usage
from loftsman.transport.fastenings.webs import overloaded_webs

# In metres. A contact that opens farther slams shut at every roll, with a load that statics does not find.
MOST_UPLIFT = 0.005
# In metres. On parts that yield more the cargo gathers way and snatches, or leans over by its own weight.
_MOST_STRETCH = 0.05
# In metres. A stopper that is shorter is a block, which its `capacity` covers, and not a column.
_LONGEST_BLOCK = 1.5
_MOST_NAMED = 6


def fastenings_verdict(usage: Usage | None) -> Verdict:
    if usage is None:
        return Verdict(unchecked=("the case has no `fastenings`",))
    return Verdict((*_movements(usage), *_overloads(usage)), (*_unchecked_parts(usage), *_unchecked_frames(usage)))


def _movements(usage: Usage) -> Iterator[str]:
    stowage, carried = usage.stowage, usage.carried
    names = [link.name for link in stowage.supports]
    if unheld := int((usage.judged & ~carried.held).sum()):
        yield f"the cargo tips or lifts off in {unheld} load cases"

    uplift = usage.worst(carried.gaps) * [link.kind != "brace" for link in stowage.supports]
    how_far = f"uplift of up to {1e3 * uplift.max():.0f} mm, where {1e3 * MOST_UPLIFT:g} is allowed"
    yield from _naming(how_far, compress(names, uplift > MOST_UPLIFT))

    resting = np.array([link.acts == PUSHES for link in stowage.supports])
    rolls = usage.worst(carried.rocking - carried.loads) > NO_LOAD * stowage.weight
    yield from _naming("a narrow beam rolls over at", compress(names, resting & rolls))

    friction = stowage.given.friction
    for contacts, needed in zip(stowage.interfaces, usage.worst(carried.frictions)):
        if needed > friction:
            yield from _naming(f"sliding, as it needs a friction of {needed:.3g} and has {friction:g}", contacts)


def _overloads(usage: Usage) -> Iterator[str]:
    stowage = usage.stowage
    supports = [link.name for link in stowage.supports]
    beams = [name for name, _, _ in stowage.layout.beams]
    frames = [f"frame at {x:g} m" for x in stowage.frames.x]
    for how, names, usages in (
        ("overloaded", supports, usage.supports_alone),
        ("overstressed", beams, usage.yielding),
        ("too slender for the load", beams, usage.buckling_alone),
        ("overloaded", frames, usage.frames),
    ):
        used = usage.worst(usages)
        yield from _naming(f"{how}, to {np.nanmax(used, initial=0):.2f}", compress(names, used > 1))
    alone = usage.worst(np.hstack([usage.supports_alone, usage.buckling_alone]))
    together = usage.worst(np.hstack([usage.supports, usage.buckling]))
    unstable = compress([*supports, *beams], (together > 1) & (alone <= 1))
    yield from _naming("buckling together, as they can sway or topple too easily, and need bracing", unstable)


def _unchecked_parts(usage: Usage) -> Iterator[str]:
    stowage, loads = usage.stowage, usage.carried.loads
    links, pushes, forces = stowage.supports, usage.worst(loads), usage.worst(np.abs(loads))

    unrated = (link.name for link in links if not np.isfinite(link.capacity[0]))
    yield from _naming("the strength of parts that have no `capacity`", unrated)

    pushed = compress(links, pushes > NO_LOAD * stowage.weight)
    columns = (link.name for link in pushed if link.span > _LONGEST_BLOCK and link.section is None)
    yield from _naming("the buckling of braces that have no `section`", columns)

    soft = (link.name for link, force in zip(links, forces) if force > _MOST_STRETCH * link.stiffness)
    yield from _naming(f"snatching and swaying, as their `stiffness` lets these yield by over {_MOST_STRETCH} m", soft)

    webs = overloaded_webs(usage)
    yield from _naming("webs that need stiffeners under their loads, in beams that are not `stiffened`", webs)


def _unchecked_frames(usage: Usage) -> Iterator[str]:
    if not usage.stowage.given.frame_capacity:
        yield "the barge's frames, as there is no `frame_capacity`"
    elif not usage.stowage.frames.known:
        yield "the barge's frames, as she has no `frame_spacing`, and rows of feet may share one"


def _naming(what: str, names: Iterable[str]) -> Sequence[str]:
    """One entry, or none if there are no names."""
    parts = quoted_names(names, _MOST_NAMED)
    return [f"{what}: {parts}"] if parts else []

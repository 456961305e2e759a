"""The level beams whose webs need stiffeners where a load enters or leaves them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman.transport.fastenings.links import DECK
from loftsman.transport.fastenings.sections import STEEL
from loftsman.transport.fastenings.utilisation import Utilisation

# In depths of a web: the length of it that a sideways force on its flange bends, spreading at 45° both ways.
_SPREAD = 2


def overloaded_webs(used: Utilisation) -> Iterator[str]:
    """The names of the beams whose bare webs would be crushed or folded. A name may come more than once."""
    layout, settings = used.stowage.layout, used.stowage.settings
    level_beams_at = defaultdict(set)
    for element in layout.elements:
        if layout.beams[element.beam].is_level:
            for node in element.nodes:
                level_beams_at[node].add(element.beam)
    from_above, from_below = _loads_on_flanges(used)
    crushing_stress = settings.allowable * math.sqrt(STEEL.youngs_modulus * 1e6 * settings.yield_stress)
    for node, beams in level_beams_at.items():
        if beams & layout.stiffened:
            continue
        on_one_flange = max(from_above[node], from_below[node])
        on_both_flanges = min(from_above[node], from_below[node])
        webs = (layout.beams[beam].section.bare_web for beam in beams)
        bears = any(
            on_one_flange <= crushing_stress * crippling_area and on_both_flanges <= crushing_stress * buckling_area
            for crippling_area, buckling_area in webs
        )
        # Where beams cross, each stiffens the other against folding.
        if not bears or (len(beams) == 1 and _folds(used, node, *beams)):
            yield from (layout.beams[beam].name for beam in beams)


def _loads_on_flanges(used: Utilisation) -> tuple[Array, Array]:
    """For each node: the most that supports and posts press on it from above and from below, in newtons."""
    layout, forces = used.stowage.layout, used.forces
    # The last entry is for the deck.
    from_above, from_below = np.zeros((2, len(layout.nodes) + 1))
    for link, push in zip(used.stowage.supports, used.worst(forces.loads)):
        upper, lower = link.nodes
        upright = max(push, 0) * link.direction[2]
        from_below[upper] += upright
        from_above[lower] += upright
    for element, push in zip(layout.elements, used.worst(-forces.beam_loads[:, :, 1, 0])):
        if not layout.beams[element.beam].is_level:
            lower, upper = sorted(element.nodes, key=lambda node: layout.nodes[node][2])
            upright = max(push, 0) * unit(layout.nodes[upper] - layout.nodes[lower])[2]
            from_below[upper] += upright
            from_above[lower] += upright
    # The cargo's weld presses down as hard as the support under it presses up.
    on_cargo = sorted(layout.on_cargo)
    from_above[on_cargo] = from_below[on_cargo]
    return from_above[:DECK], from_below[:DECK]


def _folds(used: Utilisation, node: int, beam: int) -> bool:
    """Whether friction or a weld bends an I-section's web sideways past its plastic moment."""
    settings = used.stowage.settings
    _, (start, end), section = used.stowage.layout.beams[beam]
    supports_here = [number for number, link in enumerate(used.stowage.supports) if node in link.nodes]
    if section.warping is None or not supports_here:
        return False
    across = np.cross([0, 0, 1], unit(end - start))[:2]
    force = used.worst(np.abs(used.forces.level[:, supports_here] @ across)).max()
    bent_length = min(_SPREAD * section.depth, float(length(end - start)))
    allowed_moment = settings.allowable * 1e6 * settings.yield_stress * bent_length * section.web**2 / 4
    return bool(force * section.depth / 2 > allowed_moment)

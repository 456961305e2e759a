"""What an assessment assumed, where it changed the case's loads, and what it could not check."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._messages import Caution, Note
from loftsman.structure.girder_loads import GirderLoads
from loftsman.structure.model.grid import COARSEST
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.loads import deck_pressure, sea_head

# The share by which the web frames' spacing may differ from the given one without a note.
_SPACING_SLACK = 0.01
# A condition whose mean draught is more than this times the scantling draught is overloaded.
_MOST_DRAFT_RATIO = 1.02
# The places along the judged holds at which the full midship moment is looked for.
_MOMENT_SAMPLES = 101
# A share that is only rounding.
_ROUNDING = 1e-9


def assumptions(holds: Holds, loads: GirderLoads) -> Iterator[Note]:
    """The lengths and loads that were used, and what was moved to fit the model."""
    given, stations, girder = loads.given, holds.stations, loads.girder
    source = "as given" if given.length == girder.length else "0.96 of the waterline's"
    yield Note(
        "rule-length-used", f"The rule length is {girder.length:.2f} m, {source}, from x = {loads.aft_end:.2f} m."
    )
    yield loads.still_water_note()
    yield Note("sea-head-used", f"The sea stands {sea_head(given):.4g} m above the baseline.")
    yield Note(
        "deck-load-used",
        f"The deck bears {deck_pressure(given) / 1e3:.4g} kN/m², which is its `load`, or the rules' least if more.",
    )
    aft, fore = stations.judged
    yield Note(
        "holds-modelled",
        f"The model is x = {stations.x[0]:.2f} to {stations.x[-1]:.2f} m; it is checked from {aft:.2f} to {fore:.2f}.",
    )
    spacings = np.diff(stations.x[stations.frames])
    if np.abs(spacings / given.web_frames.spacing - 1).max() > _SPACING_SLACK:
        yield Note(
            "web-frames-respaced",
            f"To divide each hold evenly, the web frames are {spacings.min():.3f} to {spacings.max():.3f} m apart.",
        )
    if given.deck.hatch:
        open_lengths = np.diff(stations.x) * stations.under_hatch(given)
        hatch_lengths = np.add.reduceat(open_lengths, stations.bulkheads[:-1])
        listed = ", ".join(f"{length:.2f}" for length in hatch_lengths)
        yield Note("hatches-fitted-to-frames", f"To end at web frames, the hatches are {listed} m long.")


def load_cautions(loads: GirderLoads) -> Iterator[Caution]:
    """What the case leaves out of the loads, or puts under the least that the rules allow."""
    given, length = loads.given, loads.girder.length
    if not given.deck.load:
        yield Caution(
            "deck-load-missing",
            "The deck has no `load`, so it bears only the rules' least. The `weights` load the hull girder alone.",
        )
    if given.length and length > given.length:
        yield Caution(
            "rule-length-raised",
            f"`length` is raised to {length:.2f} m, as the rule length is at least 0.96 of the waterline's.",
        )
    if given.sea_head and sea_head(given) > given.sea_head:
        yield Caution(
            "sea-head-raised",
            f"`sea_head` is raised to {sea_head(given):.2f} m, which is the least that the rules size the shell for.",
        )
    if not loads.conditions:
        yield Caution("still-water-shear-missing", "With no weights, the hull girder's shear is the waves' alone.")


def gaps(holds: Holds, loads: GirderLoads) -> Iterator[tuple[str, Caution]]:
    """What the checks do not reach: its name for the verdict, and the reason."""
    given = loads.given
    if (given.element_size or 0) > COARSEST * given.spacing:
        why = "The elements are too large to find local stresses, which may be far higher. Leave `element_size` out."
        yield "Local stresses", Caution("elements-too-large", why)
    judged_x = np.linspace(*holds.stations.judged, _MOMENT_SAMPLES)
    if loads.moment_factor(judged_x).max() < 1 - _ROUNDING:
        middle = loads.aft_end + loads.girder.length / 2
        why = f"The middle holds are clear of amidships, x = {middle:.1f} m, so the structure there is not known."
        yield "The holds amidships", Caution("holds-not-amidships", why)


def overloads(loads: GirderLoads) -> Iterator[tuple[str, Caution]]:
    """As `gaps`, for conditions in which the ship floats deeper than the rules assume. No case can accept these."""
    given = loads.given
    for afloat in loads.conditions:
        name = f"{afloat.condition!r:.80}"
        mean_draft = (afloat.draft_aft + afloat.draft_fore) / 2
        if mean_draft > _MOST_DRAFT_RATIO * given.draft:
            why = f"In {name} the ship floats at {mean_draft:.2f} m, deeper than `draft`."
            yield f"The draught in {name}", Caution("scantling-draft-exceeded", why)
        if max(afloat.draft_aft, afloat.draft_fore) > given.depth:
            why = f"In {name} the ship trims until the water is above `depth`."
            yield f"The trim in {name}", Caution("trimmed-past-depth", why)

"""A hull from a table of offsets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._messages import Caution, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.options import HullOptions
from loftsman.formats.tables.labels import BOTTOM, CHINE, DECK, KEEL
from loftsman.formats.tables.offsets.checks import check_proportions, doubled_decks, filled, spikes
from loftsman.formats.tables.offsets.curve import fair_through
from loftsman.formats.tables.offsets.lines import Offsets, read_offsets
from loftsman.formats.tables.offsets.outlines import station_outlines
from loftsman.formats.tables.offsets.sections import Outline
from loftsman.formats.tables.offsets.stations import Stations, read_stations
from loftsman.formats.tables.offsets.table import OffsetTable
from loftsman.formats.tables.offsets.titles import Z, read_titles
from loftsman.formats.tables.offsets.units import Measures
from loftsman.geometry.hull import Hull
from loftsman.geometry.placement import Placement
from loftsman.geometry.section import Section


def offsets_hull(layout: OffsetTable, options: HullOptions) -> Hull:
    notes: list[Note] = []
    warnings: list[Caution] = []
    titles = read_titles(layout.titles)
    if titles.relative:
        raise InputError(
            "its title says that the offsets are ratios, not lengths", "Multiply them out to the hull's size"
        )
    if titles.maybe_full:
        warnings.append(
            Caution(
                "half-breadths-assumed",
                "The breadths were taken as half-breadths. If they are not, head them 'Full breadths'.",
            )
        )
    measures = Measures([layout], titles, options, notes)
    offsets = read_offsets(layout.lines, measures, notes, warnings)
    stations = read_stations(layout, measures, options, notes)
    counts = {"waterlines": len(offsets.levels), "buttocks": len(offsets.buttocks), "named lines": len(offsets.named)}
    held = ", ".join(f"{count} {name}" for name, count in counts.items() if count)
    direction = "columns" if layout.across else "rows"
    notes.insert(0, Note("offsets-read", f"Offsets at {len(stations.x)} stations in {direction}: {held}."))
    sign = _upward(offsets, titles.downward, options, notes)
    offsets = offsets.turned(sign)
    labels = [cell.text for cell in layout.names or layout.positions]
    warnings += spikes(offsets, stations.x, labels) + doubled_decks(offsets)
    offsets = filled(offsets, stations.x, labels, warnings)
    outlines = station_outlines(offsets, stations.x, labels, notes, warnings)
    check_proportions(stations.x, [own.points for own in outlines.values()])
    forward = _forward(stations, outlines, options, notes, warnings)
    sections = []
    for k, own in outlines.items():
        points, knuckles = fair_through(own.points, own.knuckles, offsets.rounding, options.knuckle_angle)
        sections.append(Section(forward * float(stations.x[k]) + 0.0, points, stations.names[k], knuckles))
    hull = Hull.from_sections(sections, **options.fairing())
    hull = replace(hull, placement=Placement(turned=forward < 0))
    z = np.concatenate([section.points[:, 1] for section in sections])
    # Heights that begin well below zero, or well above it, are from a waterline or some other datum.
    baseline = 0.0 if sign > 0 and -0.05 * np.ptp(z) < z.min() < 0.25 * np.ptp(z) else None
    if options.baseline is not None:
        baseline = sign * options.baseline * measures.metres(Z, "ft" if measures.in_feet else "")
    return replace(
        hull,
        notes=(*dict.fromkeys(notes), *hull.notes),
        warnings=(*warnings, *hull.warnings),
        _baseline=baseline,
    )


def _upward(offsets: Offsets, stated: bool, options: HullOptions, notes: list[Note]) -> float:
    if options.up in ("+y", "-y"):
        raise InputError("a table's heights are its z", "Give --up +z, or -z if they are measured downward")
    if options.up:
        if options.up == "-z":
            notes.append(Note("heights-given-downward", "Heights are measured downward, as given."))
        return -1.0 if options.up == "-z" else 1.0
    ranks = {KEEL: 0, BOTTOM: 0, CHINE: 1, DECK: 2}
    ranked = sorted((line for line in offsets.named if line.kind in ranks), key=lambda line: ranks[line.kind])
    if ranked and ranks[ranked[0].kind] < ranks[ranked[-1].kind]:
        downward = np.nansum(ranked[-1].points[:, 1] - ranked[0].points[:, 1]) < 0
        reason = f"the {ranked[-1].kind} has smaller figures than the {ranked[0].kind}"
    else:
        lines = [(level, np.nansum(column)) for level, column in zip(offsets.levels, offsets.breadths.T)]
        lines = sorted(lines or [tuple(np.nan_to_num(line.points).sum(axis=0)[::-1]) for line in offsets.named])
        widths = np.array([width for _, width in lines])
        downward = widths[-1] < 0.8 * widths[0] and (stated or (np.diff(widths) < 0.02 * widths.max()).all())
        reason = "the hull narrows as they grow"
    if downward:
        notes.append(
            Inferred(
                "heights-assumed-downward",
                f"Heights are taken as measured downward, since {reason}; z is their negative. If not, give --up +z.",
            )
        )
    return -1.0 if downward else 1.0


def _forward(
    stations: Stations, outlines: dict[int, Outline], options: HullOptions, notes: list[Note], warnings: list[Caution]
) -> float:
    if options.bow:
        return options.forward
    if stations.forward:
        if stations.forward < 0:
            notes.append(Inferred("bow-from-table", "The table's x grows towards the stern, so the hull was turned."))
        return stations.forward
    notes += options.bow_notes()
    widths = [outlines[k].points[:, 0].max() for k in sorted(outlines, key=lambda k: stations.x[k])]
    if widths[-1] > 0.4 * max(widths) and widths[0] < 0.1 * max(widths):
        warnings.append(
            Caution(
                "bow-seems-aft",
                "The end taken as the bow is blunt and the other is sharp. If it is the stern, give --bow -x.",
            )
        )
    return 1.0

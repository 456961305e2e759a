"""The planner's result: the plates with their names, what was set aside, and the network that bounds them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from loftsman._arrays import Array, distances_along, length, nearest_on
from loftsman._messages import Caution, Note, square_metres
from loftsman.errors import LoftsmanError
from loftsman.geometry.mesh import Mesh, join_meshes
from loftsman.geometry.surfaces.lines import nearest_weights
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.development.develop import HeavyStrain
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate
from loftsman.plates.straking.draft import Draft
from loftsman.plates.straking.given.keeping import middle_of, outline_of
from loftsman.plates.straking.naming import plate_names, strake_of
from loftsman.plates.straking.network import Network, Tag, Weld
from loftsman.plates.straking.pieces.folds import MIRROR
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.remarks import broken_rules, changes
from loftsman.plates.straking.rules import HEATED_STRAIN, Rules

# A narrow piece is a casting if it is no longer than so many least widths, and a longer one is a strip of plate.
_LONGEST_SCRAP = 5.0
# What is set aside is a bar if it is so many times as long as it is wide.
_SLENDER = 10.0

Kind = Literal["casting", "bar", "rudder"]


@dataclass(eq=False)
class Side:
    """One side as it is planned, to port. For each of the draft's pieces, `results` has its plate, or why it has
    none, or None if none was wanted. `earlier` are the plates of an earlier run that are kept as they were.
    """

    name: str
    draft: Draft
    rudders: list[Skin]
    chamfered: float
    earlier: tuple[FlatPlate, ...]
    results: list[FlatPlate | LoftsmanError | None] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class SetAside:
    """A part of the shell that is not made of plate. `mesh` is its moulded surface, facing outwards."""

    id: str
    kind: Kind
    side: str
    mesh: Mesh

    @property
    def middle(self) -> Array:
        return (self.mesh.vertices.min(axis=0) + self.mesh.vertices.max(axis=0)) / 2

    def __str__(self) -> str:
        x, y, z = self.middle
        return f"{self.id}, a {self.kind} of {square_metres(self.mesh.area)} at x = {x:.2f}, y = {y:.2f}, z = {z:.2f} m"


@dataclass(frozen=True, eq=False)
class Plating:
    """If it is `symmetric`, each of the `flats` that is to port stands for its starboard twin too."""

    flats: tuple[FlatPlate, ...]
    symmetric: bool
    set_aside: tuple[SetAside, ...] = ()
    network: Network = field(default_factory=Network)
    failures: tuple[tuple[str, LoftsmanError], ...] = ()
    notes: tuple[Note, ...] = ()
    warnings: tuple[Caution, ...] = ()

    def plates(self) -> list[Plate]:
        """With their twins, and with a warning on the nearest to each part that is set aside."""
        plates = [flat.plate for flat in self.flats]
        for part in self.set_aside if plates else ():
            if part.side != "starboard" or not self.symmetric:
                nearest = int(np.argmin([length(plate.points - part.middle).min() for plate in plates]))
                warning = Caution("beside-unplated-part", f"Beside it, {part} is not made of plate.")
                plates[nearest] = replace(plates[nearest], warnings=(*plates[nearest].warnings, warning))
        return [
            twin for plate in plates for twin in dict.fromkeys([plate, plate.mirrored() if self.symmetric else plate])
        ]


def gathered(sides: Sequence[Side]) -> Plating:
    symmetric = len(sides) == 1
    flats, failures, welds, tags = [], [], [], []
    warnings: list[Caution] = []
    parts: list[tuple[Kind, str, Mesh]] = []
    for side in sides:
        flip, rules = MIRROR if side.name == "starboard" else np.ones(3), side.draft.rules
        wanted, left = _sorted_out(side)
        names = _names(side, [piece for piece, _ in wanted])
        made = [(_marked(flat, rules), middle_of(flat.plate)) for flat in side.earlier]
        for name, (piece, result) in zip(names, wanted):
            if isinstance(result, LoftsmanError):
                x, y, z = piece.middle * flip
                place = f"plate {name}, near x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m"
                failures.append((name, LoftsmanError(result.cause, result.remedy, place)))
            elif result is not None:
                made.append((_finished(result, name, piece), _well_within(result.plate, piece)))
        for flat, point in sorted(made, key=lambda entry: _order(entry[0].plate.name)):
            flats.append(flat.mirrored() if side.name == "starboard" else flat)
            tags.append(Tag(flats[-1].id, point * flip))
        bodies = _left_over(left, [flat for flat, _ in made], rules)
        bodies += [("rudder", Mesh(fin.vertices, fin.triangles)) for fin in side.rudders]
        parts += [sided for kind, mesh in bodies for sided in _on_its_sides(kind, mesh, side.name, symmetric, rules)]
        welds += [replace(weld, points=weld.points * flip) for weld in side.draft.welds]
        warnings += broken_rules(side.draft, [flat for flat, _ in made])
        warnings += changes(side.draft, side.earlier, sorted(names, key=_order))
    notes = []
    if chamfered := sum(side.chamfered for side in sides) * (1 + symmetric):
        notes.append(
            Note(
                "chamfers-made-sharp",
                f"Chamfers that are too small to plate were made sharp corners: {chamfered:.3g} m in all.",
            )
        )
    if any(flat.plate.side == "centre" for flat in flats):
        notes.append(
            Note(
                "centre-folds-rounded",
                "Any fold in a centre plate is rounded for the press, which moves the shell by under one thickness.",
            )
        )
    if not symmetric:
        notes.append(
            Note(
                "sides-plated-separately",
                "The two sides differ, so each has plates of its own, and none crosses the centreline.",
            )
        )
    network = Network(_named_welds(welds), tuple(tags))
    return Plating(tuple(flats), symmetric, _numbered(parts), network, tuple(failures), tuple(notes), tuple(warnings))


def _sorted_out(side: Side) -> tuple[list[tuple[Piece, FlatPlate | LoftsmanError | None]], list[Piece]]:
    """The pieces that are to be plates, with their results; and those that are set aside."""
    wanted, left = [], []
    for piece, result in zip(side.draft.pieces, side.results):
        if side.draft.is_covered(piece):
            continue
        if piece.is_bar or (result is not None and _is_casting(piece, result, side.draft)):
            left.append(piece)
        else:
            wanted.append((piece, result))
    return wanted, left


def _order(name: str) -> tuple[int, str, int]:
    strake = strake_of(name)
    return len(strake), strake, int(name[len(strake) :] or 0)


def _is_casting(piece: Piece, result: FlatPlate | LoftsmanError, draft: Draft) -> bool:
    rules = piece.rules
    if len(draft.pieces) == 1 or piece.area > rules.largest_casting:
        return False
    if isinstance(result, LoftsmanError):
        return True
    if draft.tags_in(piece):
        return False
    too_round = rules.layout.method == "optimal" and result.peak_strain > rules.pressed_limit
    scrap = (
        max(result.size) < _LONGEST_SCRAP * rules.least_width
        and not piece.centre
        and piece.is_narrower_than(rules.least_width)
    )
    return too_round or scrap


def _names(side: Side, pieces: Sequence[Piece]) -> list[str]:
    if not pieces:
        return []
    draft = side.draft
    given: list[str | None] = [flat.plate.name for flat in side.earlier]
    for piece in pieces:
        names = [tag.name for tag in draft.tags_in(piece)]
        given.append(next((name for name in names if name not in given), None))
    outlines = [*(outline_of(flat.plate) for flat in side.earlier), *(piece.ring for piece in pieces)]
    return plate_names(outlines, given, draft.rules.least_width / 3)[len(side.earlier) :]


def _finished(flat: FlatPlate, name: str, piece: Piece) -> FlatPlate:
    rules, added = piece.rules, []
    if not piece.centre and piece.is_narrower_than(rules.least_width):
        least = rules.least_width * 1e3
        added.append(
            Caution(
                "narrower-than-least-plate",
                f"It is narrower than the least plate, {least:.0f} mm, and no better cut was found.",
            )
        )
    if piece.loose_ends:
        added.append(
            Caution(
                "loose-end-in-plate",
                "A seam, a butt or a knuckle ends within it, and does not divide it. Carry that on to an edge.",
            )
        )
    plate = replace(flat.plate, name=name, warnings=(*flat.plate.warnings, *added))
    return _marked(replace(flat, plate=plate, warnings=(*flat.warnings, *added)), rules)


def _marked(flat: FlatPlate, rules: Rules) -> FlatPlate:
    """As pressed, if it is to be."""
    if rules.layout.method != "optimal" or not HEATED_STRAIN < flat.peak_strain <= rules.pressed_limit:
        return flat
    warnings = tuple(text for text in flat.warnings if not isinstance(text, HeavyStrain))
    return replace(flat, plate=replace(flat.plate, pressed=True), warnings=warnings)


def _well_within(plate: Plate, piece: Piece) -> Array:
    """A point of its port half. It is on the piece's own facets, as the other skin of a bulwark may be as near."""
    rows, columns = plate.points.shape[:2]
    row = plate.points[rows // 2, columns // 2 :] if plate.side == "centre" else plate.points[rows // 2]
    girths = distances_along(row)
    middle = row[np.abs(girths - girths[-1] / 2).argmin()]
    corners = piece.skin.vertices[piece.skin.triangles]
    places = np.einsum("nk,nki->ni", nearest_weights(corners, np.tile(middle, (len(corners), 1))), corners)
    return places[length(places - middle).argmin()]


def _left_over(pieces: Sequence[Piece], flats: Sequence[FlatPlate], rules: Rules) -> list[tuple[Kind, Mesh]]:
    """Pieces that touch are one body. A flat of keel that a centre plate crosses is a part of that plate."""
    if not pieces:
        return []
    whole = join_meshes([piece.skin for piece in pieces])
    middles = whole.vertices[whole.triangles].mean(axis=1)
    crossed = np.zeros(len(middles), dtype=bool)
    for flat in flats:
        if flat.plate.side == "centre":
            keel = flat.plate.points[:, flat.plate.points.shape[1] // 2]
            index, gaps = nearest_on(keel, middles)
            crossed |= (gaps < 1.5 * rules.bar_width) & (index > 0) & (index < len(keel) - 1)
    if crossed.all():
        return []
    bodies: list[tuple[Kind, Mesh]] = []
    for body in Skin.of(Mesh(whole.vertices, whole.triangles[~crossed]).welded(rules.dust_width / 100)).parts():
        span = float(length(np.ptp(body.vertices, axis=0)))
        if body.area > max(rules.dust_width * span / 2, rules.overshoot**2):
            is_bar = span > _LONGEST_SCRAP * rules.least_width and span**2 > _SLENDER * body.area
            bodies.append(("bar" if is_bar else "casting", Mesh(body.vertices, body.triangles)))
    return bodies


def _on_its_sides(kind: Kind, mesh: Mesh, side: str, symmetric: bool, rules: Rules) -> list[tuple[Kind, str, Mesh]]:
    if not symmetric:
        return [(kind, side, mesh.mirrored() if side == "starboard" else mesh)]
    if mesh.vertices[:, 1].min() < rules.dust_width:
        return [(kind, "centre", mesh.with_mirror_image())]
    return [(kind, "port", mesh), (kind, "starboard", mesh.mirrored())]


def _numbered(parts: Sequence[tuple[Kind, str, Mesh]]) -> tuple[SetAside, ...]:
    """From aft, for each kind. Twins share a number."""
    found = []
    places = [(kind, round(float(mesh.vertices[:, 0].mean()), 6), round(mesh.area, 9)) for kind, _, mesh in parts]
    for place, (kind, side, mesh) in sorted(zip(places, parts), key=lambda entry: (entry[0], entry[1][1])):
        number = len({other for other in places if other[0] == kind and other <= place})
        found.append(SetAside(f"{kind.upper()}{number:02d}-{side[0].upper()}", kind, side, mesh))
    return tuple(found)


def _named_welds(welds: Sequence[Weld]) -> tuple[Weld, ...]:
    """Each keeps any name that it was given."""
    taken, named = {weld.name for weld in welds}, []
    counts = {"seam": 0, "butt": 0}
    for weld in welds:
        name = weld.name
        while not name or (name in taken and name != weld.name):
            counts[weld.kind] += 1
            name = f"{weld.kind.capitalize()} {counts[weld.kind]}"
        named.append(replace(weld, name=name))
    return tuple(named)

"""The planner's result: the plates with their names, what was set aside, and the network that bounds them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from loftsman._arrays import Array, distances_along, length
from loftsman._messages import Caution, Note, square_metres
from loftsman.errors import LoftsmanError
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.lines import nearest_weights
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.development.develop import HEAVY_STRAIN_CODE
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate
from loftsman.plates.straking.draft import Draft
from loftsman.plates.straking.given.keeping import middle_of, outline_of
from loftsman.plates.straking.naming import number_of, plate_names, strake_of
from loftsman.plates.straking.network import Network, Tag, Weld
from loftsman.plates.straking.pieces.folds import MIRROR
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.remarks import broken_rules, changes
from loftsman.plates.straking.rules import HEATED_STRAIN, Rules
from loftsman.plates.straking.set_aside import PartKind, SidedPart, castings_and_bars, is_casting, on_its_sides


@dataclass(eq=False)
class Side:
    """One side of the ship, planned as a port side.

    Attributes:
        name: "port" or "starboard".
        rudders: The fins that were taken off the shell.
        chamfered: The length of the chamfers that were made sharp, in metres.
        earlier: The plates of an earlier run that are kept as they were.
        results: For each of the draft's pieces: its plate, or why it has none, or None if none was wanted.
    """

    name: str
    draft: Draft
    rudders: list[Skin]
    chamfered: float
    earlier: tuple[FlatPlate, ...]
    results: list[FlatPlate | LoftsmanError | None] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class SetAside:
    """A part of the shell that is not made of plate.

    Attributes:
        id: Its kind, its number from aft and its side, such as "CASTING01-C".
        side: "port", "starboard" or "centre".
        mesh: Its moulded surface in metres, facing outwards.
    """

    id: str
    kind: PartKind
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
    """The developed plates of a hull, and all else that planning them found.

    Attributes:
        flats: The developed plates.
        symmetric: Whether each of the `flats` that is to port stands for its starboard twin too.
        set_aside: The castings, bars and rudders, of both sides.
        network: The welds and the tags, from which a later run can make the same plates.
        failures: The name of each plate that could not be made, and why.
        notes, warnings: Those of the layout as a whole. Each plate has its own warnings too.
    """

    flats: tuple[FlatPlate, ...]
    symmetric: bool
    set_aside: tuple[SetAside, ...] = ()
    network: Network = field(default_factory=Network)
    failures: tuple[tuple[str, LoftsmanError], ...] = ()
    notes: tuple[Note, ...] = ()
    warnings: tuple[Caution, ...] = ()

    def plates(self) -> list[Plate]:
        """Every plate, each followed by any twin. The nearest to each part that is set aside warns of it."""
        plates = [flat.plate for flat in self.flats]
        for part in self.set_aside if plates else ():
            if part.side != "starboard" or not self.symmetric:
                nearest = int(np.argmin([length(plate.points - part.middle).min() for plate in plates]))
                warning = Caution("beside-unplated-part", f"Beside it, {part} is not made of plate.")
                plates[nearest] = replace(plates[nearest], warnings=(*plates[nearest].warnings, warning))
        if not self.symmetric:
            return plates
        # A centre plate is its own mirror image, and is listed once.
        return [twin for plate in plates for twin in dict.fromkeys([plate, plate.mirrored()])]


def gather_plating(sides: Sequence[Side]) -> Plating:
    """Name the plates of the one or two sides that were planned, and put everything on its own side of the ship."""
    symmetric = len(sides) == 1
    flats, failures, welds, tags = [], [], [], []
    warnings: list[Caution] = []
    parts: list[SidedPart] = []
    for side in sides:
        rules = side.draft.rules
        flip = MIRROR if side.name == "starboard" else np.ones(3)
        wanted, rest = _plates_and_rest(side)
        names = _names(side, [piece for piece, _ in wanted])
        # Each plate, with the point for its tag.
        made = [(_flag_pressed(flat, rules), middle_of(flat.plate)) for flat in side.earlier]
        for name, (piece, result) in zip(names, wanted):
            if isinstance(result, LoftsmanError):
                x, y, z = piece.middle * flip
                place = f"plate {name}, near x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m"
                failures.append((name, LoftsmanError(result.cause, result.remedy, place)))
            elif result is not None:
                made.append((_finish_plate(result, name, piece), _tag_point(result.plate, piece)))
        for flat, point in sorted(made, key=lambda entry: _name_order(entry[0].plate.name)):
            flats.append(flat.mirrored() if side.name == "starboard" else flat)
            tags.append(Tag(flats[-1].id, point * flip))

        side_flats = [flat for flat, _ in made]
        bodies = castings_and_bars(rest, side_flats, rules)
        bodies += [("rudder", Mesh(fin.vertices, fin.triangles)) for fin in side.rudders]
        for kind, mesh in bodies:
            parts += on_its_sides(kind, mesh, side.name, symmetric, rules)
        welds += [replace(weld, points=weld.points * flip) for weld in side.draft.welds]
        warnings += broken_rules(side.draft, side_flats)
        warnings += changes(side.draft, side.earlier, sorted(names, key=_name_order))
    return Plating(
        flats=tuple(flats),
        symmetric=symmetric,
        set_aside=_number_parts(parts),
        network=Network(_name_welds(welds), tuple(tags)),
        failures=tuple(failures),
        notes=tuple(_layout_notes(sides, flats)),
        warnings=tuple(warnings),
    )


def _layout_notes(sides: Sequence[Side], flats: Sequence[FlatPlate]) -> Iterator[Note]:
    """How the plates depart from the hull as it was given, and whether its two sides differ."""
    symmetric = len(sides) == 1
    chamfered = sum(side.chamfered for side in sides) * (2 if symmetric else 1)
    if chamfered:
        yield Note(
            "chamfers-made-sharp",
            f"Chamfers that are too small to plate were made sharp corners: {chamfered:.3g} m in all.",
        )
    if any(flat.plate.side == "centre" for flat in flats):
        yield Note(
            "centre-folds-rounded",
            "Any fold in a centre plate is rounded for the press, which moves the shell by under one thickness.",
        )
    if not symmetric:
        yield Note(
            "sides-plated-separately",
            "The two sides differ, so each has plates of its own, and none crosses the centreline.",
        )


def _plates_and_rest(side: Side) -> tuple[list[tuple[Piece, FlatPlate | LoftsmanError | None]], list[Piece]]:
    """The pieces that are to be plates, with their results; and those that are set aside."""
    wanted, rest = [], []
    for piece, result in zip(side.draft.pieces, side.results):
        if side.draft.is_covered(piece):
            continue
        if piece.is_bar or (result is not None and is_casting(piece, result, side.draft)):
            rest.append(piece)
        else:
            wanted.append((piece, result))
    return wanted, rest


def _name_order(name: str) -> tuple[int, str, int]:
    """Sorts by strake and then by number, with "Z" before "AA"."""
    strake = strake_of(name)
    return len(strake), strake, number_of(name)


def _names(side: Side, pieces: Sequence[Piece]) -> list[str]:
    """A name for each piece. It keeps that of a tag in it, unless another plate has that name already."""
    if not pieces:
        return []
    draft = side.draft
    given: list[str | None] = [flat.plate.name for flat in side.earlier]
    for piece in pieces:
        names = [tag.name for tag in draft.tags_in(piece)]
        given.append(next((name for name in names if name not in given), None))
    outlines = [*(outline_of(flat.plate) for flat in side.earlier), *(piece.ring for piece in pieces)]
    return plate_names(outlines, given, draft.rules.least_width / 3)[len(side.earlier) :]


def _finish_plate(flat: FlatPlate, name: str, piece: Piece) -> FlatPlate:
    """The plate with its name, and with warnings of any faults in its piece."""
    rules = piece.rules
    added = []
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
    return _flag_pressed(replace(flat, plate=plate, warnings=(*flat.warnings, *added)), rules)


def _flag_pressed(flat: FlatPlate, rules: Rules) -> FlatPlate:
    """Mark a plate as pressed if it needs a press and a press will do. Its warning of heavy strain is then dropped."""
    if rules.layout.method != "optimal" or not HEATED_STRAIN < flat.peak_strain <= rules.pressed_limit:
        return flat
    warnings = tuple(warning for warning in flat.warnings if warning.code != HEAVY_STRAIN_CODE)
    return replace(flat, plate=replace(flat.plate, pressed=True), warnings=warnings)


def _tag_point(plate: Plate, piece: Piece) -> Array:
    """A point well within the plate's port half.

    It is on the piece's own facets, as the other skin of a bulwark may be as near as they are to the curved surface.
    """
    rows, columns = plate.points.shape[:2]
    row = plate.points[rows // 2, columns // 2 :] if plate.side == "centre" else plate.points[rows // 2]
    girths = distances_along(row)
    middle = row[np.abs(girths - girths[-1] / 2).argmin()]
    corners = piece.skin.vertices[piece.skin.triangles]
    places = np.einsum("nk,nki->ni", nearest_weights(corners, np.tile(middle, (len(corners), 1))), corners)
    return places[length(places - middle).argmin()]


def _number_parts(parts: Sequence[SidedPart]) -> tuple[SetAside, ...]:
    """Number the parts of each kind from aft. Twins share a number."""
    numbered = []
    places = [(kind, round(float(mesh.vertices[:, 0].mean()), 6), round(mesh.area, 9)) for kind, _, mesh in parts]
    for place, (kind, side, mesh) in sorted(zip(places, parts), key=lambda entry: (entry[0], entry[1][1])):
        number = len({other for other in places if other[0] == kind and other <= place})
        numbered.append(SetAside(f"{kind.upper()}{number:02d}-{side[0].upper()}", kind, side, mesh))
    return tuple(numbered)


def _name_welds(welds: Sequence[Weld]) -> tuple[Weld, ...]:
    """Give a name, such as "Seam 3", to each weld that has none."""
    taken = {weld.name for weld in welds}
    named = []
    counts = {"seam": 0, "butt": 0}
    for weld in welds:
        name = weld.name
        while not name or (name in taken and name != weld.name):
            counts[weld.kind] += 1
            name = f"{weld.kind.capitalize()} {counts[weld.kind]}"
        named.append(replace(weld, name=name))
    return tuple(named)

"""The plates in a file's objects, with what was inferred about each, and why any could not be made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
from shapely.errors import ShapelyError

from loftsman._messages import Caution, Note, prefixed
from loftsman.errors import InputError, LoftsmanError
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.plate import Plate
from loftsman.plates.settings import STOCK_SIDES
from loftsman.plates.single.cones import with_sharp_apex
from loftsman.plates.single.mid_surface import mid_plate
from loftsman.plates.single.sheets import bodies_of, extent, smooth_sheets
from loftsman.plates.single.solids import Wall, is_closed, looks_solid, walls_of
from loftsman.plates.single.surfaces import facing_outwards, sheet_plate

# In metres. Anything smaller is a speck, or is in other units than was thought.
_SMALLEST = 0.01


@dataclass
class Batch:
    """The plates of some objects. They are named X01, X02 and so on as they are added. A failure uses up a name too.

    Attributes:
        knuckle_angle: The least bend that is a knuckle, or None to have that judged from each body.
        thicknesses: For each plate, its thickness in metres if it was a solid, and otherwise None.
        failures: The name of each plate that could not be made, and why.
        notes: What was inferred or repaired. Each names its plate.
    """

    knuckle_angle: float | None = None
    plates: list[Plate] = field(default_factory=list)
    thicknesses: list[float | None] = field(default_factory=list)
    failures: list[tuple[str, LoftsmanError]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    _lone_sheets: dict[str, Skin] = field(default_factory=dict)

    def add(self, shapes: Sequence[Patch | Mesh]) -> None:
        """Add the plates of one object, given its faces or its mesh in metres. A bad one is listed in `failures`."""
        notes: list[Note] = []
        with self._failing_alone():
            bodies = bodies_of(shapes, notes)
            self._note(self._name(), notes)
            for body in bodies:
                with self._failing_alone():
                    self._add_body(body)

    def refuse(self, error: LoftsmanError) -> None:
        """List a failure under the next name."""
        name = self._name()
        self.failures.append((name, type(error)(error.cause, error.remedy, f"plate {name}")))

    def warnings(self) -> list[Caution]:
        """Warnings of objects that seem to be the two faces of one solid, which would be cut twice."""
        names = sorted(self._lone_sheets, key=lambda name: self._lone_sheets[name].area)
        return [
            Caution(
                "faces-of-one-plate",
                f"{' and '.join(sorted(pair))} lie as the two faces of one plate do. "
                "If they are, join them into a solid.",
            )
            for pair in zip(names, names[1:])
            if looks_solid([self._lone_sheets[name] for name in pair])
        ]

    def _add_body(self, body: Skin) -> None:
        """Add a plate for each wall of a closed body, or for each smooth sheet of an open one."""
        size = extent(body.vertices)
        if not _SMALLEST <= size <= STOCK_SIDES[1]:
            raise InputError(
                f"it is {size:.6g} m across, outside {_SMALLEST:g} to {STOCK_SIDES[1]:g} m",
                "Give its units with --units mm, cm, m, in or ft",
            )
        warnings: list[Caution] = []
        sheets = [with_sharp_apex(sheet) for sheet in smooth_sheets(body, self.knuckle_angle, warnings)]
        pieces: Sequence[Wall | Skin] = sheets
        if is_closed(body):
            pieces = walls_of(body, sheets, warnings)
        elif len(sheets) == 1:
            self._lone_sheets[self._name()] = sheets[0]
        elif looks_solid(sheets):
            warnings.append(
                Caution(
                    "solid-not-closed",
                    "It may be one face of a solid plate that is not closed, "
                    "and whose other faces were made plates too. Close the solid, or give one face.",
                )
            )
        if len(pieces) > 1:
            self.notes.append(
                Note(
                    "body-split-at-knuckles",
                    f"{self._name()} to {self._name(len(pieces) - 1)} "
                    "are the smooth faces of one body that has knuckles.",
                )
            )
        for piece in pieces:
            with self._failing_alone():
                self._add_plate(piece, warnings)

    def _add_plate(self, piece: Wall | Skin, warnings: list[Caution]) -> None:
        """Add one plate, with the `warnings` of its body before its own."""
        name = self._name()
        if isinstance(piece, Wall):
            thickness = abs(piece.depth)
            notes = [
                Note(
                    "mid-surface-taken",
                    f"It is a solid {thickness * 1e3:.3g} mm thick, and is taken at its mid surface.",
                )
            ]
            plate = mid_plate(piece, name, notes)
        else:
            thickness = None
            sheet, which_side = facing_outwards(piece)
            notes = [which_side]
            plate = sheet_plate(sheet, name, notes)
        self.plates.append(replace(plate, warnings=(*warnings, *plate.warnings)))
        self.thicknesses.append(thickness)
        self._note(name, notes)

    def _name(self, ahead: int = 0) -> str:
        return f"X{len(self.plates) + len(self.failures) + ahead + 1:02d}"

    def _note(self, name: str, notes: list[Note]) -> None:
        self.notes += [prefixed(f"{name}: ", note) for note in notes]

    @contextmanager
    def _failing_alone(self) -> Iterator[None]:
        """List any error as a failure and go on, so that one bad object does not lose the others."""
        try:
            yield
        except LoftsmanError as error:
            self.refuse(error)
        except (ArithmeticError, IndexError, ValueError, np.linalg.LinAlgError, ShapelyError) as error:
            self.refuse(LoftsmanError(f"its geometry is unsound ({error})", "Rebuild it in the program that made it"))

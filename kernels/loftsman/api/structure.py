"""The strength of a hull: its rule loads, its scantlings, and the stresses in its holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loftsman._messages import prefixed
from loftsman._settings import checked
from loftsman.errors import InputError
from loftsman.structure.girder import HullGirder, Particulars, rule_loads

# `hull_girder` needs neither geometry nor finite elements, so the other functions import those when they are called.
if TYPE_CHECKING:
    from loftsman._progress import Progress
    from loftsman.api.inputs import HullLike
    from loftsman.structure.results import Strength


def hull_girder(length: float, beam: float, depth: float, cb: float) -> HullGirder:
    """The rule wave loads on a ship in unrestricted service, and the least midship section that it must have.

    Args:
        length: The rule length, from 61 to 500 m. It is about 0.96 of the waterline's.
        beam: Moulded, in metres.
        depth: Moulded, in metres.
        cb: The block coefficient on that length. One under 0.6 counts as 0.6.

    Returns:
        The moments and shear forces along the ship, and the least modulus and inertia, in newtons and metres.

    Raises:
        InputError: If a value is outside the range of the rules.

    Example:
        >>> import loftsman
        >>> girder = loftsman.hull_girder(200, 30, 16, 0.8)
        >>> girder.wave_coefficient, round(girder.wave_hogging / 1e6)
        (9.75, 1778)
    """
    return rule_loads(checked(Particulars, length=length, beam=beam, depth=depth, cb=cb))


def read_structure(path: str | PathLike[str]) -> dict[str, Any]:
    """Read and check a case file's description of the structure. The hulls that it names are not read.

    Args:
        path: A TOML file, as for `loftsman structure`.

    Returns:
        The keys that the file sets, in its units, for `check_strength`. They may be changed first.

    Raises:
        InputError: If the file cannot be read, or a key is missing, misspelt or out of range.

    Example:
        >>> import loftsman
        >>> loftsman.read_structure("samples/psv/structure.toml")["deck"]
        {'thickness': 10.0, 'stiffeners': 'HP 200x9', 'load': 5.0}
    """
    from loftsman.cases.structure import read_case

    given, _ = read_case(Path(path))
    return given.model_dump(exclude_unset=True)


def check_strength(
    hull: HullLike, structure: Mapping[str, Any], *, parent: HullLike | None = None, progress: Progress | None = None
) -> Strength:
    """Check a hull's scantlings, its hull girder, and a finite element model of its holds.

    Args:
        hull: A `Hull`, or compas or rhino3dm geometry of one.
        structure: The keys of a case file, as from `read_structure`. Plates and profiles are in millimetres, places in
            metres, masses in tonnes and stresses in MPa.
        parent: The hull that this one was changed from. Its rule length and inner members are kept, the added steel
            is found, and it is checked too.
        progress: Called with the work done and its total. It may raise `Cancelled`.

    Returns:
        The checks on `hull` and their verdict, in metres, kilograms, newtons and pascals. Its notes and warnings begin
        with the hull's own. With a `parent`, its `comparison` has the parent's strength and the verdict on both hulls.

    Raises:
        InputError: If the structure is wrong or does not fit the hull, if the model is too large for the memory, or
            if the `structure` extra is not installed.
        LoftsmanError: If the model cannot be solved.

    Example:
        The sample takes some seconds, and needs the `structure` extra.

        >>> import loftsman
        >>> hull = loftsman.read_hull("samples/psv/hull.3dm")
        >>> structure = loftsman.read_structure("samples/psv/structure.toml")
        >>> loftsman.check_strength(hull, structure).verdict.word  # doctest: +SKIP
        'pass'
    """
    from loftsman.api.inputs import as_hull
    from loftsman.structure.comparison import assess_hulls
    from loftsman.structure.results import Comparison
    from loftsman.structure.settings import Structure

    ship, doubts = as_hull(hull)
    if not isinstance(structure, Mapping):
        raise InputError("`structure` is not a table of settings", "Give a dict, or what `read_structure` returns")
    given = checked(Structure, **structure)
    progress = progress or (lambda *_: None)
    # The doubts may be among the hull's own warnings already.
    of_hull = tuple(dict.fromkeys((*doubts, *ship.warnings)))
    if parent is None:
        strength = assess_hulls(ship, None, given, progress).parent.strength
        return replace(strength, notes=(*ship.notes, *strength.notes), warnings=(*of_hull, *strength.warnings))

    original, parent_doubts = as_hull(parent)
    both = assess_hulls(original, ship, given, progress)
    assert both.bulbed is not None
    of_parent = (prefixed("The parent hull: ", doubt) for doubt in parent_doubts)
    return replace(
        both.bulbed.strength,
        notes=(*ship.notes, *both.bulbed.strength.notes),
        warnings=(*of_hull, *of_parent, *both.bulbed.strength.warnings),
        comparison=Comparison(both.parent.strength, both.verdict, both.notes, both.warnings),
    )

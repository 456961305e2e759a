"""Planning a layout: the stages from a hull to its developed plates, and which of them the workers run."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from loftsman._blas import one_thread
from loftsman._progress import Progress, map_tasks
from loftsman.errors import InputError, LoftsmanError
from loftsman.geometry.hull import Hull
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.sampling.lofted import SHORTEST_BAY
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.blemishes import without_chamfers, without_cracks, without_rudders
from loftsman.plates.straking.draft import Draft, Shortcoming
from loftsman.plates.straking.given.fitting import given_for_side
from loftsman.plates.straking.given.keeping import Cover, redevelop
from loftsman.plates.straking.network import Network, ThicknessOf
from loftsman.plates.straking.pattern.drawn import drawn_welds
from loftsman.plates.straking.pattern.setting_out import transverse_butts
from loftsman.plates.straking.pieces.blanks import Blank, develop_blank
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.plating import Plating, Side, gather_plating
from loftsman.plates.straking.rules import Rules
from loftsman.plates.straking.shell import join_at_knuckles, lofted_skin, refine_skin
from loftsman.plates.yard.features import ShellLine

# A job that needs more plates than this most likely has its stock or its hull in the wrong units.
MOST_PLATES = 10_000
# Plates that fail are divided and tried again, so many times.
_RETRIES = 4

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Brief:
    """What a job tells the planner, beside its settings.

    Attributes:
        structure: Decks, longitudinals and bulkheads, which the welds are to keep clear of.
        given: A layout to keep, in place of the drawn seams and butts and of all that would be planned.
        thickness_of: Each plate's thickness, if it is not the layout's. It is sent to the workers.
        only_between: A range of x, outside which plates are planned and named but not made.
    """

    structure: tuple[ShellLine, ...] = ()
    given: Network | None = None
    thickness_of: ThicknessOf | None = None
    only_between: tuple[float, float] = (-np.inf, np.inf)


def lay_out(
    hull: Hull,
    layout: StrakingSettings,
    brief: Brief | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Plating:
    """Plan the seams and butts, and develop each plate. A plate that fails is listed in the result's `failures`."""
    brief = brief or Brief()
    _check_settings(hull, layout)
    keep = partial(redevelop, frames=hull._marked_frames, layout=layout, thickness_of=brief.thickness_of)
    given_plates = brief.given.plates if brief.given else ()
    earlier = tuple(filter(None, map_tasks(keep, given_plates, executor, None)))
    sides = []
    for name in ("port",) if _is_symmetric(hull) else ("port", "starboard"):
        side = _run(executor, _draft_side, hull, name, layout, brief, earlier if name == "port" else ())
        _develop_side(side, hull, brief, executor, progress)
        sides.append(side)
    return _run(executor, gather_plating, sides)


def _is_symmetric(hull: Hull) -> bool:
    return hull._model is None or hull._model.starboard is None


def _check_settings(hull: Hull, layout: StrakingSettings) -> None:
    """Refuse a butt that is outside the hull, and stock that is far too small for it."""
    aft, fore = hull._ends
    for butt in (*layout.butts, *(line[:, 0].mean() for line in hull.butts)):
        if not aft - SHORTEST_BAY <= butt <= fore + SHORTEST_BAY:
            raise InputError(
                f"the butt at x = {butt:g} m is outside the hull",
                f"Give butts in metres, from {aft:g} to {fore:g}",
            )
    least = hull.area / np.prod(layout.stock)
    if least > MOST_PLATES:
        raise InputError(
            f"this stock would need over {least:.0f} plates, and the limit is {MOST_PLATES}",
            "Give the stock in metres, and check the drawing's units",
        )


def _run(executor: Executor | None, function: Callable[..., _Result], *arguments: Any) -> _Result:
    """Call a function in a worker, if there is one, and wait for its result."""
    return executor.submit(function, *arguments).result() if executor else function(*arguments)


def _draft_side(
    hull: Hull, name: str, layout: StrakingSettings, brief: Brief, earlier: tuple[FlatPlate, ...] = ()
) -> Side:
    """Prepare the skin of the side with this name, and plan its pieces."""
    symmetric = _is_symmetric(hull)
    structure = [line for line in brief.structure if symmetric or name in line.sides]
    bulkheads = [line.heights[0] for line in structure if line.axis == 0]
    frames = np.unique([*(frame.x for frame in hull._marked_frames), *bulkheads])
    # A plate can cross the centreline only to its own mirror image.
    if not symmetric:
        layout = layout.model_copy(update={"keel_strake": False})
    with one_thread:
        skin = _skin_of(hull, name)
        rules = Rules(layout, size=float(np.ptp(skin.vertices, axis=0).max()), area=skin.area, frames=frames)
        skin, rudders = without_rudders(without_cracks(skin, rules), rules)
        skin, chamfered = without_chamfers(skin, rules) if hull._model else (skin, 0.0)
        skin = refine_skin(skin, rules)
        if brief.given is None:
            welds, loose_ends = drawn_welds(hull)
            aft, fore = hull._ends
            inside = [x for x in layout.butts if aft + SHORTEST_BAY < x < fore - SHORTEST_BAY]
            welds += [weld for x in inside for weld in transverse_butts(skin, x, fixed=True)]
            draft = Draft(skin, rules, structure, welds, tags=None)
            draft.plan(loose_ends)
        else:
            network = given_for_side(brief.given, skin, None if symmetric else name, rules)
            cover = Cover([flat.plate for flat in earlier], rules) if earlier else None
            tags = [tag for tag in network.tags if all(tag.id != flat.id for flat in earlier)]
            draft = Draft(skin, rules, structure, network.welds, tags, cover)
            draft.plan(())
    return Side(name, draft, rudders, chamfered, earlier)


def _skin_of(hull: Hull, side: str) -> Skin:
    """One side of the hull as a port side, with its knuckles marked."""
    if hull._model is None:
        return lofted_skin(hull._loft, float(np.ptp(hull.mesh().vertices, axis=0).max()))
    sheets = hull._model.starboard if side == "starboard" and hull._model.starboard else hull._model.port
    return join_at_knuckles(sheets, float(np.ptp(sheets.vertices, axis=0).max()))


def _develop_side(side: Side, hull: Hull, brief: Brief, executor: Executor | None, progress: Progress | None) -> None:
    """Develop each piece, and fill in `side.results`.

    Pieces that fail are divided, and only the pieces that this changes are developed again.
    """
    known: dict[tuple[float, ...], FlatPlate | LoftsmanError] = {}
    make_plate = partial(develop_blank, thickness_of=brief.thickness_of)
    for retry in range(_RETRIES + 2):
        pieces = side.draft.pieces
        fresh = [piece for piece in pieces if _identity(piece) not in known and _needs_plate(piece, side.draft, brief)]
        blanks = [Blank.of(piece, hull._marked_frames, hull._shell) for piece in fresh]
        results = map_tasks(make_plate, blanks, executor, None if retry else progress)
        known.update(zip(map(_identity, fresh), results))
        side.results = [known.get(_identity(piece)) for piece in pieces]

        shortcomings = {}
        for index, (piece, result) in enumerate(zip(pieces, side.results)):
            if shortcoming := _shortcoming(piece, result, side.draft):
                shortcomings[index] = shortcoming
        if not shortcomings or retry > _RETRIES:
            return
        if retry < _RETRIES:
            side.draft = _run(executor, _revise, side.draft, shortcomings)
        else:
            # No more is divided, but a plate that fails across the centreline may still be made as two.
            side.draft.pieces = [
                piece.fresh_copy() if piece.centre and index in shortcomings else piece
                for index, piece in enumerate(pieces)
            ]


def _needs_plate(piece: Piece, draft: Draft, brief: Brief) -> bool:
    aft, fore = brief.only_between
    return not piece.is_bar and aft < piece.middle[0] < fore and not draft.is_covered(piece)


def _identity(piece: Piece) -> tuple[float, ...]:
    """A key that stays the same when a piece is cut again, or comes back from a worker."""
    return (piece.centre, len(piece.skin.triangles), round(piece.area, 7), *piece.middle.round(7).tolist())


def _shortcoming(piece: Piece, result: FlatPlate | LoftsmanError | None, draft: Draft) -> Shortcoming | None:
    """Why a piece must be divided. None if its plate will do, or if it fell short before and no cut helped."""
    if result is None or piece.failed or piece.proved_strain is not None or draft.was_set_aside(piece):
        return None
    if isinstance(result, LoftsmanError):
        return Shortcoming()
    rules = draft.rules
    limit = rules.pressed_limit if piece.centre else rules.strain_limit
    # The other methods leave their error as shear, which is no measure of the plate's shape.
    strain = result.peak_strain if rules.layout.method == "optimal" else 0.0
    if result.fits(rules.layout.stock) and (strain <= limit or draft.tags is not None):
        return None
    return Shortcoming(strain, (max(result.size), min(result.size)))


def _revise(draft: Draft, shortcomings: dict[int, Shortcoming]) -> Draft:
    """The draft is returned, as a worker process changes only its own copy."""
    with one_thread:
        draft.revise(shortcomings)
    return draft

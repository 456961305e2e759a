"""The stages of a plates job, which `make_plates` and the `plates` command both run.

1. From `plates_reading`, `read_hull_to_plate` and then `develop_shell` here; or `develop_single_plates`.
2. `make_pair`, for each developed plate.
3. `check_fit_up` and `set_up_jigs`. If the job asks for a nest, `nest_plates` and then `program_sheet` for each sheet.
4. From `plates_result`, `assemble`.

Any but `develop_shell` can run in a worker, and none writes a file. A fault that spoils the whole job is raised as a
`LoftsmanError`. One that costs only a plate or a sheet is returned among the stage's `Remarks`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field

from loftsman._messages import Caution
from loftsman._progress import Progress
from loftsman.cases.job_specification import check_names, shop_for
from loftsman.cases.plates_reading import DevelopedShell, HullToPlate, PlatesCase
from loftsman.errors import Cancelled, InputError, LoftsmanError, failing_clearly, located
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.nesting import Nest, Sheet, nest_parts
from loftsman.plates.part import Part
from loftsman.plates.straking.planner import lay_out
from loftsman.plates.yard.fabrication import PlatePair, YardSpecification, fabricate
from loftsman.plates.yard.fit_up import FitUp, fit_up_of
from loftsman.plates.yard.jigs import PinJig, pin_jigs
from loftsman.plates.yard.joints import Rim


@dataclass(frozen=True)
class Failure:
    """Something that could not be made, though the rest of the job was.

    Attributes:
        error: Where, why, and what to do about it.
        plate: The name of the plate that it cost, as "C04", or None if it cost none.
    """

    error: LoftsmanError
    plate: str | None = None

    def __str__(self) -> str:
        return str(self.error)


@dataclass(frozen=True)
class Remarks:
    """What one stage has to tell of a hull."""

    warnings: list[Caution] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    @contextmanager
    def trying(self, case: PlatesCase, what: str, plate: str | None = None) -> Iterator[None]:
        """Keep a fault as a failure, and go on. Bad input, such as a folder that cannot be written, ends the run."""
        try:
            with located(case.place), failing_clearly(what):
                yield
        except (Cancelled, InputError):
            raise
        except LoftsmanError as error:
            self.failures.append(Failure(error, plate))


def develop_shell(
    case: PlatesCase, subject: HullToPlate, executor: Executor | None, progress: Progress | None
) -> DevelopedShell:
    """Plan the seams and butts, and develop each plate."""
    with located(case.place), failing_clearly(""):
        plating = lay_out(subject.hull, subject.settings, subject.brief, executor, progress)
        check_names(subject.yard, plating)
    return DevelopedShell(subject.hull, subject.yard, plating, (False,) * len(plating.flats), subject.brief.given)


def make_pair(
    case: PlatesCase, yard: YardSpecification, twinned: bool, source: tuple[FlatPlate, bool]
) -> tuple[PlatePair, Remarks]:
    """`source` is a plate, and whether its thickness was modelled. If `twinned`, it is made for both sides."""
    flat, modelled = source
    name = flat.plate.name
    try:
        with located(case.place), failing_clearly(f"plate {name}"):
            pair = fabricate(flat, yard, shop_for(case.job, case.name), twinned=twinned, modelled=modelled)
    except LoftsmanError as error:
        return PlatePair(), Remarks(failures=[Failure(error, name)])
    return pair, Remarks()


def check_fit_up(case: PlatesCase, symmetric: bool, rims: Sequence[Rim]) -> tuple[FitUp, Remarks]:
    """From the `rims` of all the pairs. If the check itself fails, there are no joints."""
    fit_up, remarks = FitUp(), Remarks()
    with remarks.trying(case, "the fit-up check"):
        fit_up = fit_up_of(rims, symmetric)
    return fit_up, remarks


def set_up_jigs(case: PlatesCase, yard: YardSpecification, pairs: Sequence[PlatePair]) -> tuple[list[PinJig], Remarks]:
    """The jigs of twins are mirror images, so only the first plate of each pair is given one."""
    jigs: list[PinJig] = []
    remarks = Remarks()
    flats = [pair.plates[0].flat for pair in pairs if pair.plates]
    if flats:
        with remarks.trying(case, "the pin jigs"):
            jigs, warnings = pin_jigs(yard.jigs, flats, case.job.pin_spacing)
            remarks.warnings.extend(warnings)
    return jigs, remarks


def parts_to_nest(case: PlatesCase, pairs: Sequence[PlatePair]) -> list[Part]:
    """All of them if the job asks for a nest, and otherwise none."""
    return [plate.part for pair in pairs for plate in pair.plates] if case.job.nest else []


def nest_plates(case: PlatesCase, parts: Sequence[Part], progress: Progress | None = None) -> Nest:
    with located(case.place), failing_clearly("the nest"):
        return nest_parts(parts, case.job.nesting(), progress)


def program_sheet(case: PlatesCase, sheet: Sheet) -> tuple[dict[str, bytes], Remarks]:
    """A sheet's NC programs by the names of their files, and what the machine's operator should know."""
    # This imports ezdxf, which is slow.
    from loftsman.formats.shop.sheet_files import nc_files

    try:
        with located(case.place), located(f"the NC programs for sheet {sheet.name}"), failing_clearly(""):
            programs, warnings = nc_files(sheet, case.job.cutting.cutting())
    except LoftsmanError as error:
        return {}, Remarks(failures=[Failure(error)])
    return programs, Remarks(warnings=list(warnings))

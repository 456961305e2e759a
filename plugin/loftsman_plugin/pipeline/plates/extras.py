"""Making a drawing or a table without letting its fault cost the others."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from loftsman.errors import Cancelled, InputError, LoftsmanError, failing_clearly, located
from loftsman_plugin.pipeline.plates.plate_records import failure_record
from loftsman_plugin.pipeline.records import Record


class Extras:
    """Gathers the failures of one hull's, or one plate's, lesser outputs."""

    def __init__(self, file: Path, hull: str, plate: str | None = None) -> None:
        self._file, self._hull, self._plate = file, hull, plate
        self.failures: list[Record] = []

    @contextmanager
    def trying(self, what: str) -> Iterator[None]:
        """A folder that cannot be written to is bad input, and still ends the run."""
        try:
            with located(self._file), failing_clearly(what):
                yield
        except (Cancelled, InputError):
            raise
        except LoftsmanError as error:
            self.failures.append(failure_record(error, self._hull, self._plate))

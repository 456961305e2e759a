"""The one family of errors that Loftsman raises."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager


class LoftsmanError(Exception):
    """Work that could not be done: where, why, and what to do about it."""

    def __init__(self, cause: str, remedy: str = "", place: str = "") -> None:
        super().__init__(cause, remedy, place)
        self.cause = cause
        self.remedy = remedy
        self.place = place

    def within(self, place: object) -> LoftsmanError:
        """The same error, with a file or a place in one named before its own."""
        return type(self)(self.cause, self.remedy, ", ".join(part for part in (str(place), self.place) if part))

    def __str__(self) -> str:
        sentence = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{sentence}. {self.remedy}." if self.remedy else f"{sentence}."


class InputError(LoftsmanError, ValueError):
    """A file or a setting is missing, damaged, ambiguous or past a limit."""


class CheckpointError(InputError):
    """The fault is in a checkpoint, and not in the hull or the settings."""


class Cancelled(LoftsmanError):
    """Raise this from a progress callback to stop the work."""

    def __init__(self, cause: str = "cancelled", remedy: str = "", place: str = "") -> None:
        super().__init__(cause, remedy, place)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Name a file, or a place in one, in any error raised inside."""
    try:
        yield
    except LoftsmanError as error:
        raise error.within(place) from error.__cause__

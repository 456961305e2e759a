"""The one family of errors that Loftsman raises."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from copy import copy


class LoftsmanError(Exception):
    """Work that could not be done: where, why, and what to do about it.

    Attributes:
        cause: What is wrong.
        remedy: What to do about it. It may be empty.
        place: The file, and the place in it. It may be empty.
    """

    def __init__(self, cause: str, remedy: str = "", place: str = "") -> None:
        super().__init__(cause, remedy, place)
        self.cause = cause
        self.remedy = remedy
        self.place = place

    def within(self, place: object) -> LoftsmanError:
        """The same error, with a file or a place in one named before the place that it has."""
        error = copy(self)
        error.place = ", ".join(part for part in (str(place), self.place) if part)
        error.args = (self.cause, self.remedy, error.place)
        return error

    def __str__(self) -> str:
        sentence = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{sentence}. {self.remedy}." if self.remedy else f"{sentence}."


class InputError(LoftsmanError, ValueError):
    """A file or a setting is missing, damaged, ambiguous or past a limit."""


class SettingError(InputError):
    """One setting has a bad value. `setting` is its name, as "draft" or "tanks[2].fill"."""

    def __init__(self, cause: str, remedy: str = "", place: str = "", setting: str = "") -> None:
        super().__init__(cause, remedy, place)
        self.setting = setting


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


@contextmanager
def failing_clearly(place: object) -> Iterator[None]:
    """An unforeseen shape must give no traceback, nor take the rest of a batch down with it."""
    try:
        yield
    except (LoftsmanError, BrokenExecutor):
        raise
    except Exception as error:
        raise LoftsmanError(
            f"its geometry could not be worked out ({type(error).__name__}: {error})",
            "Check for stray or crossing curves there; if it is sound, this is a fault in Loftsman to report",
            str(place),
        ) from error

"""Turning what no check foresaw into an error that a user can act on."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager

from loftsman.errors import LoftsmanError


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

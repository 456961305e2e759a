"""The one verdict of stability, structure and transport."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

PASS, FAIL, INCOMPLETE = "pass", "fail", "incomplete"


@dataclass(frozen=True)
class Verdict:
    """The verdict on a case. Each entry names one check, in words.

    Attributes:
        failed: The checks that failed.
        unchecked: What the case needs and could not be checked. With any, it does not pass.
        accepted: What could not be checked, and the case says has been checked elsewhere.
        word: "pass"; "fail" if any check failed; or else "incomplete" if any could not be made.
    """

    failed: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    accepted: tuple[str, ...] = ()

    @classmethod
    def of(cls, parts: Iterable[Verdict]) -> Verdict:
        """The verdict on a whole, from those on its parts."""
        listed = list(parts)
        return cls(
            tuple(dict.fromkeys(entry for part in listed for entry in part.failed)),
            tuple(dict.fromkeys(entry for part in listed for entry in part.unchecked)),
            tuple(dict.fromkeys(entry for part in listed for entry in part.accepted)),
        )

    @property
    def word(self) -> str:
        if self.failed:
            return FAIL
        return INCOMPLETE if self.unchecked else PASS

    def under(self, heading: str) -> Verdict:
        """With a heading, such as the name of a loading condition, before each entry."""
        lists = self.failed, self.unchecked, self.accepted
        return Verdict(*(tuple(f"{heading}: {entry}" for entry in entries) for entries in lists))

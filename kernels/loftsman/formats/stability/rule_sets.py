"""Sets of criteria: those that come with Loftsman, and users' own, which are files of the same kind."""

from __future__ import annotations

from difflib import get_close_matches
from pathlib import Path

from loftsman._settings import checked
from loftsman.errors import InputError, located
from loftsman.formats.toml_files import read_toml
from loftsman.stability.criteria.rules import RuleSet

BUILT_IN = Path(__file__).with_name("criteria")
# In one set, with those that it includes. Each is judged again at every step of a search for a limit.
_MOST_CRITERIA = 200
# Sets that include each other more deeply are taken to go round in a circle.
_DEEPEST = 8
# An error names so many of the files that led to it, so that a circle does not fill the message.
_FILES_NAMED = 3


def built_in_names() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


class RuleBook:
    """Reads each file once, so that sets share the criteria that they include, and these are judged once.

    Attributes:
        sets: Those that have been read, by their files.
    """

    def __init__(self) -> None:
        self.sets: dict[Path, RuleSet] = {}

    def path_of(self, name: str, folder: Path) -> Path:
        """The file of a set. A name that ends in .toml is a file in `folder`, and any other is a built-in set."""
        if name.strip().casefold().endswith(".toml"):
            return folder / name.strip().replace("\\", "/")
        known = {_bare_name(built_in): built_in for built_in in built_in_names()}
        if _bare_name(name) not in known:
            close = get_close_matches(_bare_name(name), known, 1)
            guess = f"Did you mean {known[close[0]]}? " if close else ""
            raise InputError(
                f"there are no rules named {name!r:.80}",
                f"{guess}Name a .toml file of your own, or one of: {', '.join(known.values())}",
            )
        return BUILT_IN / f"{known[_bare_name(name)]}.toml"

    def read(self, path: Path, depth: int = 0) -> RuleSet:
        """A set, with the criteria of the sets that it includes before its own."""
        if depth > _DEEPEST:
            raise InputError(f"`includes` goes round in a circle, or over {_DEEPEST} deep", "Remove one")
        if path not in self.sets:
            with located(path if depth < _FILES_NAMED else ""):
                rules = checked(RuleSet, **read_toml(path))
                included = [self.read(self.path_of(name, path.parent), depth + 1) for name in rules.includes]
                # A criterion that is included by two ways is the same object, and is kept once.
                criteria = {id(criterion): criterion for part in (*included, rules) for criterion in part.criteria}
                if not 0 < len(criteria) <= _MOST_CRITERIA:
                    raise InputError(
                        f"it has {len(criteria)} criteria", f"Give from 1 to {_MOST_CRITERIA}, each under [[criteria]]"
                    )
            self.sets[path] = rules.model_copy(update={"criteria": tuple(criteria.values())})
        return self.sets[path]


def _bare_name(name: str) -> str:
    """Without case, spaces or hyphens, so that "IS A2.2" finds is-a2.2."""
    return "".join(letter for letter in name.casefold() if letter not in " -_")

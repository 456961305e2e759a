"""Sets of criteria: those that come with Loftsman, and users' own, which are files of the same kind."""

from __future__ import annotations

from difflib import get_close_matches
from pathlib import Path

from loftsman._settings import checked
from loftsman.errors import InputError, located
from loftsman.formats.toml_files import read_toml
from loftsman.stability.criteria.rules import Criterion, RuleSet

BUILT_IN = Path(__file__).with_name("criteria")
_MOST_CRITERIA, _DEEPEST = 200, 8


def built_in_names() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


class RuleBook:
    """Reads each file once, so that sets share the criteria that they include, and these are judged once."""

    def __init__(self) -> None:
        self.sets: dict[Path, RuleSet] = {}

    def path_of(self, name: str, folder: Path) -> Path:
        """A name that ends in .toml is a file in `folder`."""
        if name.strip().casefold().endswith(".toml"):
            return folder / name.strip().replace("\\", "/")
        known = {_letters(own): own for own in built_in_names()}
        if _letters(name) not in known:
            close = get_close_matches(_letters(name), known, 1)
            raise InputError(
                f"there are no rules named {name!r:.80}",
                f"{f'Did you mean {known[close[0]]}? ' if close else ''}Name a .toml file of your own,"
                f" or one of: {', '.join(known.values())}",
            )
        return BUILT_IN / f"{known[_letters(name)]}.toml"

    def read(self, path: Path, depth: int = 0) -> RuleSet:
        """With the criteria of the sets that it includes."""
        if depth > _DEEPEST:
            raise InputError(f"`includes` goes round in a circle, or over {_DEEPEST} deep", "Remove one")
        if path not in self.sets:
            with located(path if depth < 3 else ""):
                own = checked(RuleSet, **read_toml(path))
                included = [self.read(self.path_of(name, path.parent), depth + 1) for name in own.includes]
                criteria: dict[int, Criterion] = {id(each): each for part in (*included, own) for each in part.criteria}
                if not 0 < len(criteria) <= _MOST_CRITERIA:
                    raise InputError(
                        f"it has {len(criteria)} criteria", f"Give from 1 to {_MOST_CRITERIA}, each under [[criteria]]"
                    )
            self.sets[path] = own.model_copy(update={"criteria": tuple(criteria.values())})
        return self.sets[path]


def _letters(name: str) -> str:
    return "".join(letter for letter in name.casefold() if letter not in " -_")

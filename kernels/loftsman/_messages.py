"""Notes and warnings: words for people, each with a code for programs.

A note says what was read, assumed or done. A warning says why a result may be wrong, and what to check. The class of a
warning is `Caution`, as Python has a `Warning` of its own.

A code is a few words in lower case, joined by hyphens, and is written where the message is made. The words of a message
may change in any release, but its code may not. So no code of ours looks at the words.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, TypeVar

# The code of a message that was stored without one, or that a user's program gave as plain text.
UNCODED = "uncoded"
# Keeps one long name in a user's file from filling a message.
_LONGEST_NAME = 80
# From here on, a whole number has three figures or more.
_THREE_FIGURES = 100

_Kind = TypeVar("_Kind", bound="Message")


class Message(str):
    """A note or a warning. It is a string, which also has a code and a kind.

    Attributes:
        code: What it is about, as "bow-assumed". This is the same in every release, though the words may change.
        kind: "warning"; or for a note, "ignored", "inferred", "repaired" or "note".

    Example:
        >>> import loftsman
        >>> hull = loftsman.read_hull("samples/wigley/wigley.obj")
        >>> [note.kind for note in hull.notes if note.code == "bow-assumed"]
        ['inferred']
    """

    code: str
    kind: ClassVar[str]

    def __new__(cls: type[_Kind], code: str, text: str) -> _Kind:
        message = super().__new__(cls, text)
        message.code = code
        return message

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        """Lets it pass between processes."""
        return self.code, str(self)

    def reworded(self: _Kind, text: str) -> _Kind:
        """The same code and kind, with other words."""
        return type(self)(self.code, text)


class Caution(Message):
    """A warning: why a result may be wrong."""

    kind = "warning"


class Note(Message):
    """What was read, assumed or done."""

    kind = "note"


class Ignored(Note):
    """What the file holds that is no part of the hull."""

    kind = "ignored"


class Inferred(Note):
    """What the file does not state, and was worked out."""

    kind = "inferred"


class Repaired(Note):
    """What was changed or added to make a sound hull."""

    kind = "repaired"


_NOTE_CLASSES = {note.kind: note for note in (Note, Ignored, Inferred, Repaired)}


def prefixed(heading: str, message: _Kind) -> _Kind:
    """The message after a heading, such as the name of its plate."""
    text = f"{heading}{message}"
    # A user's program may have put plain text among a plate's warnings.
    return message.reworded(text) if isinstance(message, Message) else text


def with_codes(record: Mapping[str, Any]) -> dict[str, Any]:
    """A record that is to become JSON, with the codes of its lists of messages.

    `warnings` is followed by `warning_codes`, and `notes` by `note_codes` and `note_kinds`, each in the same order.
    """
    coded = {}
    for key, value in record.items():
        coded[key] = value
        if not _holds_messages(key, value):
            continue
        coded[f"{key[:-1]}_codes"] = [getattr(message, "code", UNCODED) for message in value]
        if key.endswith("notes"):
            coded[f"{key[:-1]}_kinds"] = [getattr(note, "kind", Note.kind) for note in value]
    return coded


def with_messages(stored: Mapping[str, Any]) -> dict[str, Any]:
    """The reverse of `with_codes`. A record that has no codes gets `UNCODED`."""
    record = dict(stored)
    for key, texts in stored.items():
        if not _holds_messages(key, texts):
            continue
        codes = _one_each(record.pop(f"{key[:-1]}_codes", None), texts, UNCODED)
        if key == "warnings":
            record[key] = [Caution(code, text) for code, text in zip(codes, texts)]
        else:
            kinds = _one_each(record.pop(f"{key[:-1]}_kinds", None), texts, Note.kind)
            record[key] = [_NOTE_CLASSES.get(kind, Note)(code, text) for kind, code, text in zip(kinds, codes, texts)]
    return record


def _holds_messages(key: object, value: object) -> bool:
    if key not in ("warnings", "notes", "output_notes") or not isinstance(value, (list, tuple)):
        return False
    return all(isinstance(item, str) for item in value)


def _one_each(labels: Any, texts: list[str], default: str) -> list[str]:
    """Labels that no longer pair with the texts, as after an edit by hand, are not trusted."""
    if isinstance(labels, list) and len(labels) == len(texts):
        return [str(label) for label in labels]
    return [default] * len(texts)


def square_metres(area: float) -> str:
    """An area for a message, to three figures or to the square metre."""
    return f"{area:,.0f} m²" if area >= _THREE_FIGURES else f"{area:.3g} m²"


def quoted_names(names: Iterable[str], most: int = 12) -> str:
    """Users' names for a message: sorted, quoted, and no more than `most` of them."""
    distinct = sorted(set(names))
    shown = ", ".join(repr(name[:_LONGEST_NAME]) for name in distinct[:most])
    return f"{shown}, ..." if len(distinct) > most else shown

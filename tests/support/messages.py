"""Finding notes and warnings by their codes, in a result of the library or in a command's JSON."""

from collections.abc import Mapping


def coded(source, kind):
    """Pairs of code and words. The source is a result, a record of JSON, or the messages themselves."""
    if isinstance(source, Mapping):
        return list(zip(source[f"{kind}_codes"], source[f"{kind}s"]))
    return [(message.code, str(message)) for message in getattr(source, f"{kind}s", source)]


def warning_codes(source):
    return [code for code, _ in coded(source, "warning")]


def note_codes(source):
    return [code for code, _ in coded(source, "note")]


def warning(source, code):
    """The words of the warnings with this code, to check a name or a figure in them. There must be one."""
    return _words(coded(source, "warning"), code)


def note(source, code):
    return _words(coded(source, "note"), code)


def _words(pairs, code):
    found = [words for other, words in pairs if other == code]
    assert found, f"There is no {code!r} among {pairs}"
    return "\n".join(found)

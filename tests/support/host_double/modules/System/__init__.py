from types import SimpleNamespace
from uuid import UUID as Guid  # noqa: F401


class _Generic:
    def __class_getitem__(cls, kind):
        return cls


class Array(_Generic, list):
    @staticmethod
    def CreateInstance(kind, count):
        return Array([None] * count)


class _List(_Generic):
    """As in .NET, it is no Python list."""

    def __init__(self, items):
        self._items = list(items)

    def __iter__(self):
        return iter(self._items)


class _Color(tuple):
    @classmethod
    def FromArgb(cls, red, green, blue):
        assert all(type(channel) is int and 0 <= channel <= 255 for channel in (red, green, blue))
        return cls((red, green, blue))


Collections = SimpleNamespace(Generic=SimpleNamespace(List=_List))
Drawing = SimpleNamespace(Color=_Color)

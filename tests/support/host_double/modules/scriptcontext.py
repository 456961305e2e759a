"""compas_rhino looks these up as it is imported."""

from types import SimpleNamespace

doc = SimpleNamespace(Objects=SimpleNamespace(Find=None, Purge=None))

"""A stand-in for Rhino and Grasshopper, with rhino3dm's geometry."""

import sys
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

_NEED_IT = ("Rhino", "Grasshopper", "System", "scriptcontext", "rhinoscriptsyntax", "compas_rhino", "compas_ghpython")
_OURS = ("solving", "host", "geometry", "components")


@contextmanager
def installed():
    """Gives the module `canvas`. Afterwards nothing is left that would make other code believe it is in Rhino."""
    # compas decides once, as it is imported, whether it is in Rhino.
    import_module("compas.datastructures")
    sys.path.insert(0, folder := str(Path(__file__).with_name("modules")))
    try:
        yield import_module(f"{__name__}.canvas")
    finally:
        sys.path.remove(folder)
        gone = (*_NEED_IT, f"{__name__}.canvas", *(f"loftsman_plugin.grasshopper.{name}" for name in _OURS))
        for name in [name for name in sys.modules if any(f"{name}.".startswith(f"{each}.") for each in gone)]:
            del sys.modules[name]

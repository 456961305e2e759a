"""The package for Rhino's Package Manager. That runs nothing on installing, so the library is installed apart."""

from __future__ import annotations

import io
import json
import re
import zipfile
from collections.abc import Mapping

import loftsman

_DESCRIPTION = (
    "Ship hulls: shell plates, hydrostatics, resistance and bulbs. These components need the Loftsman library, "
    "which `loftsman grasshopper install --library-only` makes available to Rhino."
)
# The zip format's code for the system that made an entry.
_UNIX = 3


def yak_version(version: str) -> str:
    """Semantic versioning sets a pre-release off with a hyphen, where Python's has none."""
    return re.sub(r"^(\d+\.\d+\.\d+)\.?(?=[a-z])", r"\1-", version)


def yak_name() -> str:
    """The tag means Rhino 8 or later, on any platform."""
    return f"loftsman-{yak_version(loftsman.__version__)}-rh8-any.yak"


def yak_package(components: Mapping[str, bytes], examples: Mapping[str, bytes]) -> bytes:
    """The contents of the .yak, which is a zip of these files and a manifest."""
    manifest = (
        f"name: loftsman\nversion: {yak_version(loftsman.__version__)}\nauthors:\n- The Loftsman maintainers\n"
        f"description: {json.dumps(_DESCRIPTION)}\nkeywords:\n- ship\n- hull\n- grasshopper\n"
    )
    files = {"manifest.yml": manifest.encode(), **components}
    files |= {f"examples/{name}": data for name, data in examples.items()}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        for name, data in files.items():
            # Neither the time nor the platform of the build is recorded.
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = _UNIX, 0o100644 << 16
            package.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()

"""Loftsman in Grasshopper. The components' scripts call `solve`, and nothing else here is public.

1. `solving` finds the component's logic in `components`, and turns its errors into balloons.
2. That logic reads its inputs through `geometry`, calls the library, and gives its results back the same way.
3. `host` stands for the placed component: its units, its balloons and its long runs. `memory` keeps its results.

`packaging` builds and installs the user objects. Terms:

balloon
    A remark, a warning or an error that Grasshopper shows on a component.
solution
    One pass of Grasshopper over a definition. It calls a component once for each set of inputs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


def solve(ghenv: Any, component: str, version: str, outputs: Sequence[str], /, **inputs: Any) -> Any:
    """Run a component once, and return the values of its `outputs`.

    A script stays in the definitions that it was placed in. It names its inputs and outputs, so more can be added.

    Args:
        ghenv: What Grasshopper gives a script.
        component: The name of its folder.
        version: Loftsman's, when it was built.
    """
    # These need Rhino.
    from loftsman_plugin.grasshopper.solving import run_component

    found = run_component(ghenv, component, version, inputs)
    values = tuple(found.get(name) for name in outputs)
    return values if len(values) > 1 else values[0]

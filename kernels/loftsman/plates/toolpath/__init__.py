"""Tool paths: where the marker and the torch go over a nested sheet. Lengths are in metres.

`paths.tool_path` runs these stages, with the machine's `settings`:

1. `paths` puts the marks in order, and `lettering` turns each label into strokes.
2. `kerf` checks that the torch has room, and gives each contour its direction and, if asked, its offset.
3. `leads` chooses where to pierce the scrap and join each contour.

A change to the order of cutting goes in `paths`, another kind of lead-in in `leads`, and a new letter in `lettering`.
Nothing here writes a program: a controller's language is a module of `loftsman.formats.shop.nc`.

Terms, beside those of `loftsman.plates`:

kerf
    The slot that the torch burns away, or its width.
scrap
    The steel that belongs to no part.
pierce
    The hole in the scrap at which a cut begins.
lead-in
    The short cut from the pierce to the contour.
compensation
    Moving the torch half a kerf into the scrap, so that the part keeps its size.
"""

from loftsman.plates.toolpath.paths import Cut, ToolPath, tool_path
from loftsman.plates.toolpath.settings import CuttingSettings

__all__ = ["Cut", "CuttingSettings", "ToolPath", "tool_path"]

"""Each component's icon, drawn from a few plain shapes.

`shapes` has the colours and the outlines that icons share. `ships`, `yard`, `stability`, `structure` and `transport`
each list the shapes of one group of icons, from back to front, under the names of the components' folders.

Add a new icon to its group. Then run this package with `python -m`, which writes each component's icon.png.
"""

from __future__ import annotations

from collections.abc import Sequence

from PIL import Image, ImageDraw

from loftsman_plugin.grasshopper.packaging.icons import ships, stability, structure, transport, yard
from loftsman_plugin.grasshopper.packaging.icons.shapes import SIZE, Shape

# An icon is drawn this many times too large and then reduced, which smooths its edges.
_OVERSAMPLING = 16


def draw_icons() -> dict[str, Image.Image]:
    """Each icon, by the name of its component's folder."""
    return {
        name: _draw(shapes)
        for group in (ships, yard, stability, structure, transport)
        for name, shapes in group.icons().items()
    }


def _draw(shapes: Sequence[Shape]) -> Image.Image:
    image = Image.new("RGBA", (SIZE * _OVERSAMPLING,) * 2)
    pen = ImageDraw.Draw(image)
    for shape in shapes:
        points = [(round(x * _OVERSAMPLING), round(y * _OVERSAMPLING)) for x, y in shape.points]
        if shape.fill:
            pen.polygon(points, shape.fill)
            # The outline goes on past its start, so that the first corner is joined like the rest.
            points += points[:2]
        if shape.ink:
            pen.line(points, shape.ink, round(shape.width * _OVERSAMPLING), joint="curve")
    return image.resize((SIZE, SIZE), Image.Resampling.BOX)

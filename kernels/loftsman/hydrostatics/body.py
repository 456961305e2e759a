"""What floating asks of a hull, worked out once for any number of waterlines."""

from __future__ import annotations

from dataclasses import dataclass

from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Body:
    """A closed mesh whose first `shell_triangles` are the shell, and the z of its baseline and lowest opening."""

    solid: Mesh
    shell_triangles: int
    baseline: float
    flooding_height: float

    @classmethod
    def of(cls, hull: Hull) -> Body:
        """The body of a hull. A lofted hull is closed here, if it has not been yet."""
        return cls(
            solid=hull.solid(),
            shell_triangles=len(hull.mesh().triangles),
            baseline=float(hull.baseline),
            flooding_height=hull._flooding_height,
        )

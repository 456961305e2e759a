"""What the plots of resistance and of bulbs have in common."""

from __future__ import annotations

from typing import Any

GRID = "#e2e5e8"
FLAG: dict[str, Any] = {"color": "#d99400", "markersize": 11, "fillstyle": "none", "markeredgewidth": 1.5}
PARENT: dict[str, Any] = {"color": "#33414e", "linestyle": "--"}
NEW: dict[str, Any] = {"color": "#d1500f", "linestyle": "-"}


def key_above(axes: Any, columns: int = 2, **entries: Any) -> None:
    """Outside the plot, where it can cover no data."""
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, fontsize=9, frameon=False, **entries)

"""The waves of the parent and of the new hull at one speed."""

from __future__ import annotations

from matplotlib import rc_context
from matplotlib.figure import Figure

from loftsman.bulb.results import Bulb
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.flow_picture import draw_pattern, draw_profile, draw_scale
from loftsman_plugin.report.resistance.plot_style import NEW, PARENT

# Left, bottom, width and height.
_PATTERN, _SCALE, _PROFILE = (0.055, 0.21, 0.46, 0.73), (0.135, 0.085, 0.3, 0.022), (0.59, 0.21, 0.395, 0.73)


def compared_waves(bulb: Bulb, speed_number: int) -> bytes:
    """Both wave patterns and profiles, at one of the design speeds."""
    parent, new = bulb.parent[speed_number], bulb.optimised[speed_number]
    figure = Figure(figsize=(12, 5.4))
    with rc_context({"font.size": 9}):
        pattern, scale, profile = map(figure.add_axes, (_PATTERN, _SCALE, _PROFILE))
        draw_scale(scale, draw_pattern(pattern, parent, new), "Wave height, m")
        draw_profile(profile, parent, label="Parent", **PARENT)
        profile.set_xlabel("x, m (bow to the right)")
        if bulb.improved:
            pattern.set_title("Wave pattern: the parent above the centreline, the new hull below", y=1)
            pattern.axhline(0, color=PARENT["color"], linewidth=0.5)
            profile.plot(*new.profile.T, label="New", **NEW)
            profile.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
        return png(figure)

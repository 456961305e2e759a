"""Draw each component's icon.png: python -m loftsman_plugin.grasshopper.packaging.icons"""

from loftsman_plugin.grasshopper.packaging.building import SOURCES
from loftsman_plugin.grasshopper.packaging.icons import draw_icons

if __name__ == "__main__":
    for component, icon in draw_icons().items():
        icon.save(SOURCES / component / "icon.png", optimize=True)

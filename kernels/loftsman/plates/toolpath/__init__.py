"""The marker's and the torch's paths over a nested sheet."""

from loftsman.plates.toolpath.paths import Cut, ToolPath, tool_path
from loftsman.plates.toolpath.settings import CuttingSettings

__all__ = ["Cut", "CuttingSettings", "ToolPath", "tool_path"]

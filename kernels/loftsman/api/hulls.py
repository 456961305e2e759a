"""To be described."""

from loftsman.formats.hull_export.writing import write_hull as write_hull
from loftsman.formats.reading import read_hull as read_hull

"""To be described."""

from loftsman.cases.structure import read_structure as read_structure
from loftsman.structure.assessment import check_strength as check_strength
from loftsman.structure.girder import hull_girder as hull_girder

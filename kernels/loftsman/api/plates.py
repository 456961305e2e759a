"""To be described."""

from loftsman.plates.development.develop import develop as develop
from loftsman.plates.forming.plan import plan_forming as plan_forming
from loftsman.plates.nesting import nest as nest
from loftsman.plates.yard.parts import prepare as prepare

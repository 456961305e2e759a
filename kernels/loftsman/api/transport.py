"""To be described."""

from loftsman.formats.transport.libraries import read_barge as read_barge
from loftsman.transport.motions.solving import solve_motions as solve_motions

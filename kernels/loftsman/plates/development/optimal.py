"""The optimal development: the flat plate that needs the least peak strain to form.

Every vertex of the plate's mesh is an unknown and every triangle is constrained, so the strain that is
reported is the strain that anyone measures on the exported mesh.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array
from loftsman.plates.development import cones
from loftsman.plates.development.flat_map import FlatMap

# The peak alone leaves the rest of the plate free to take strain that it does not need.
MEAN_SQUARE_WEIGHT = 1.0
# Under a tenth of a millimetre on the longest stock plate.
NEGLIGIBLE_STRAIN = 5e-6
# The search ends this near the optimum, as a share of the peak or as a strain.
_GAP, _STRAIN_GAP = 5e-3, 2e-6
# The most that `_STRAIN_GAP` may count for, in units of the expected peak.
_WIDEST_GAP = 0.25
_MOST_STEPS = 40
# A least-squares step that does not lower the energy is tried at each of these shares of its length.
_STEP_SHARES = 0.5 ** np.arange(8)
# Least squares ends when the energy is under this many times what the linear model expected.
_AS_EXPECTED = 1.05
# A step goes at most this share of the way to the edge of the cones, so that it stays inside them.
_TO_BOUNDARY = 0.95
# The start takes no stretch as less than this, since a fold would give one of zero or below.
_LOWEST_STRETCH = 0.5
# The spread at the optimum is expected to be this share of the spread that least squares leaves.
_EXPECTED_PEAK = 0.7
# In units of the expected peak: the first value of the peak, and the least distance inside its cone of each slack.
_FIRST_PEAK, _FIRST_ROOM = 1.5, 0.3
# For each way of forming, the bounds on strain as multiples of the peak: (flat longer than formed, flat shorter).
_BOUNDS = {"shrink": (1.0, 0.0), "stretch": (0.0, 1.0), "both": (1.0, 1.0)}
# Turns a strain into the room left under the upper bound, and over the lower.
_SIGNS = np.array([[-1.0, 1.0], [1.0, 1.0], [1.0, 1.0]])[..., None]
_SIGN_PAIRS = (_SIGNS[:, None] * _SIGNS)[..., 0]


def least_peak(mesh: FlatMap, forming: str) -> tuple[Array, bool]:
    """The flat points, and whether the search converged. They obey `forming` exactly either way."""
    flat = mesh.conformal()
    converged = True
    if _spread(*mesh.stretches(flat)) > NEGLIGIBLE_STRAIN:
        flat = least_squares(mesh, flat)
        if _spread(*mesh.stretches(flat)) > NEGLIGIBLE_STRAIN:
            flat, converged = _PeakSearch(mesh, flat, forming).run()
    least, greatest = mesh.stretches(flat)
    low, high = least.min(), greatest.max()
    # Scale it so that no line is too short, or none is too long, or the two peaks are equal.
    scale = {"shrink": low, "stretch": high, "both": 2 * low * high / (low + high)}[forming]
    return flat / scale, converged


def least_squares(mesh: FlatMap, flat: Array) -> Array:
    """Gauss-Newton steps towards the least mean square strain."""
    moduli = np.eye(3)[..., None] * mesh.areas
    state = mesh.linearise(flat)
    energy = mesh.areas @ (state.strain**2).sum(axis=0)
    for _ in range(_MOST_STEPS):
        state.factorise(moduli)
        move = state.solve(-state.forces(mesh.areas * state.strain))
        expected = mesh.areas @ ((state.strain + state.change(move)) ** 2).sum(axis=0)
        shift = state.displacements(move)
        for step in _STEP_SHARES:
            moved = flat + step * shift
            state = mesh.linearise(moved)
            reached = mesh.areas @ (state.strain**2).sum(axis=0)
            if reached < energy:
                break
        else:
            break
        flat, energy = moved, reached
        if reached < _AS_EXPECTED * expected:
            break
    return flat


def _spread(least: Array, greatest: Array) -> float:
    return float(greatest.max() - least.min())


def _on_strain(cone_values: Array) -> Array:
    """(3, triangles) the sum of a quantity over both bounds, each with the sign that the strain has in it."""
    return np.einsum("ib,ibn->in", _SIGNS[..., 0], cone_values)


class _PeakSearch:
    """Minimises peak + weight × mean square, with both principal strains of each triangle within bounds.

    Each bound is a second-order cone. The steps are those of Mehrotra, "On the Implementation of a
    Primal-Dual Interior Point Method", with the strain linearised afresh at each. Cone arrays are
    (3, upper and lower bound, triangles), and strain is in units near the expected peak.
    """

    def __init__(self, mesh: FlatMap, flat: Array, forming: str) -> None:
        self.mesh = mesh
        self.openings = np.array(_BOUNDS[forming])[:, None]
        shares = mesh.areas / mesh.areas.sum()
        self.stiffness = 2 * MEAN_SQUARE_WEIGHT * shares
        self.weights = (shares + 1 / len(shares)) / 4
        least, greatest = mesh.stretches(flat)
        low, high = max(least.min(), _LOWEST_STRETCH), greatest.max()
        self.scale = _EXPECTED_PEAK * (high - low) / self.openings.sum()
        self._move_to(flat / {"shrink": low, "stretch": high, "both": 1}[forming])
        self.peak = _FIRST_PEAK
        self.slack = self._room()
        self.slack[0] = np.maximum(self.slack[0], np.hypot(self.slack[1], self.slack[2]) + _FIRST_ROOM)
        self.dual = self.weights * cones.Interior(self.slack).inverse
        self.dual /= (self.openings * self.dual[0]).sum()

    def run(self) -> tuple[Array, bool]:
        """The flat points, and whether the search converged. If it did not, they are those with the least spread."""
        best, lowest = self.flat, np.inf
        for _ in range(_MOST_STEPS):
            residual = self._room() - self.slack
            if max(np.vdot(self.slack, self.dual), np.abs(residual).max()) < self._tolerance:
                return self.flat, True
            spread = _spread(*self.state.stretches())
            if spread < lowest:
                best, lowest = self.flat, spread
            try:
                self._step(residual)
            except np.linalg.LinAlgError:
                break
        return best, False

    @property
    def _tolerance(self) -> float:
        return max(_GAP * self.peak, min(_STRAIN_GAP / self.scale, _WIDEST_GAP))

    def _move_to(self, flat: Array) -> None:
        self.flat = flat
        self.state = self.mesh.linearise(flat)
        self.strain = self.state.strain / self.scale

    def _room(self) -> Array:
        """How far each triangle's strain is within its upper and its lower bound, as points of the cones."""
        room = _SIGNS * self.strain[:, None]
        room[0] += self.openings * self.peak
        return room

    def _step(self, residual: Array) -> None:
        """Take one step of predictor and corrector. `residual` is how far the slacks are from the true room."""
        state, slack, dual, openings = self.state, self.slack, self.dual, self.openings
        slack_cones, dual_cones = cones.Interior(slack), cones.Interior(dual)
        inverse = slack_cones.inverse
        response = cones.triple_matrix(inverse, dual)
        moduli = np.einsum("ijb,ijbn->ijn", _SIGN_PAIRS, response)
        for axis in range(3):
            moduli[axis, axis] += self.stiffness
        state.factorise(moduli)
        # The peak is one more unknown, coupled to all others: it is the last row of the factorisation.
        coupling = state.forward(state.forces(np.einsum("ib,ibn->in", _SIGNS[..., 0] * openings.T, response[:, 0])))
        peak_stiffness = (openings * response[0, 0]).sum() - coupling @ coupling
        drift = np.einsum("ij...,j...->i...", response, residual)
        stress = self.stiffness * self.strain

        def direction(target: Array | float) -> tuple[Array, float, Array, Array]:
            """Newton's step: the changes of the points, the peak, the slacks and the dual variables."""
            pull = target - drift
            halfway = state.forward(state.forces(_on_strain(pull) - stress))
            rise = ((openings * pull[0]).sum() - 1 - coupling @ halfway) / peak_stiffness
            move = state.backward(halfway - rise * coupling)
            slack_step = residual + state.change(move)[:, None] * _SIGNS
            slack_step[0] += openings * rise
            return move, rise, slack_step, target - dual - np.einsum("ij...,j...->i...", response, slack_step)

        # The predictor aims at a gap of zero. How far it gets sets the aim of the corrector.
        _, _, slack_step, dual_step = direction(0.0)
        primal_share = min(1.0, slack_cones.longest_step(slack_step))
        dual_share = min(1.0, dual_cones.longest_step(dual_step))
        gap = np.vdot(slack, dual)
        shrinkage = np.vdot(slack + primal_share * slack_step, dual + dual_share * dual_step) / gap
        aim = max(gap * shrinkage**2, self._tolerance / 3)
        move, rise, slack_step, dual_step = direction(
            aim * self.weights * inverse - primal_share * dual_share * cones.triple(inverse, slack_step, dual_step)
        )
        primal_share = min(1.0, _TO_BOUNDARY * slack_cones.longest_step(slack_step))
        dual_share = min(1.0, _TO_BOUNDARY * dual_cones.longest_step(dual_step))
        self.slack, self.dual = slack + primal_share * slack_step, dual + dual_share * dual_step
        self.peak += primal_share * rise
        self._move_to(self.flat + primal_share * self.scale * state.displacements(move))

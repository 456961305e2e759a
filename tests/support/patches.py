"""Single plates given by formulas: `patch(x, shares)` is (y, z) from the lower seam to the upper."""

import numpy as np

import loftsman

SPACING = 0.6


def frames(patch, bays=12, points=25, noise=0.0, seed=0):
    random = np.random.default_rng(seed)
    exact = np.array([patch(SPACING * frame, np.linspace(0, 1, points)) for frame in range(bays + 1)])
    return exact + random.normal(0, noise, exact.shape)


def edge(function, length, count=300):
    """A function of (x, shares) all round a patch, anticlockwise from its lower aft corner."""
    up, low = np.linspace(0, 1, count), np.zeros(count)
    return function(length * np.concatenate([up, low + 1, up[::-1], low]), np.concatenate([low, up, low + 1, up[::-1]]))


def _arc(radius, angles, centre=(3.0, 4.0)):
    return np.array(centre) + radius * np.column_stack([np.sin(angles), -np.cos(angles)])


class Cone:
    """Circular frames whose centre moves by `lean` a metre and whose radius grows by `growth`.

    Without growth it is a cylinder. The seams wind round it by `winding` radians a metre.
    """

    def __init__(self, radius, growth=0.0, lean=(0.0, 0.0), winding=(0.0, 0.0), angles=(0.2, 1.2)):
        self.radius, self.growth, self.lean = radius, growth, np.array(lean)
        self.winding, self.angles = np.array(winding), np.array(angles)

    def __call__(self, x, shares):
        angles, x = self._angles(x, shares), np.reshape(x, (-1, 1))
        return _arc(self.radius + self.growth * x, angles) + self.lean * x

    def flat(self, x, shares):
        """The exact development, by quadrature."""
        table = np.linspace(-1, 3, 40_001)
        circle = np.insert(_arc(1.0, table, (0, 0)), 0, 0, axis=1)
        rulings = [1, *self.lean] + self.growth * circle
        sizes = np.linalg.norm(rulings, axis=1)
        angles = self._angles(x, shares)
        if not self.growth:
            along = self.radius * circle @ rulings[0] / sizes[0]
            steps = np.sqrt((self.radius * np.diff(table)) ** 2 - np.diff(along) ** 2)
            across = np.append(0, np.cumsum(steps))
            return np.column_stack([x * sizes[0] + np.interp(angles, table, along), np.interp(angles, table, across)])
        swept = np.append(0, np.cumsum(np.linalg.norm(np.diff(rulings / sizes[:, None], axis=0), axis=1)))
        reach = (x + self.radius / self.growth) * np.interp(angles, table, sizes)
        points = reach * np.exp(1j * np.sign(self.growth) * np.interp(angles, table, swept))
        return np.column_stack([points.real, points.imag])

    def _angles(self, x, shares):
        low, high = (angle + winding * x for angle, winding in zip(self.angles, self.winding))
        return low + (high - low) * shares


def torus(along, across, width=2.0, length=7.2, tilt=0.8, winding=0.0):
    """Radii of curvature along and across the plate. A negative `along` makes a saddle."""

    def patch(x, shares):
        angles = (width * (shares - 0.5) + winding * (x - length / 2)) / across
        rings = along - across * (1 - np.cos(angles))
        out = np.sign(along) * np.sqrt(rings**2 - (x - length / 2) ** 2) - along
        points = (across * np.sin(angles) - 1j * out) * np.exp(1j * tilt) + 5 + 3j
        return np.column_stack([points.real, points.imag])

    return patch


def twisted(x, shares):
    """y = 0.06 x z about the middle of the plate."""
    z = 2 * (shares - 0.5)
    return np.column_stack([4 + 0.06 * (x - 3.6) * z, 3 + z])


def cap(radius, half_angle, count=41):
    """Positions and frames of a round cap of a sphere. The frames close up towards its two tips."""
    rim = radius * np.sin(half_angle)
    x = -rim * np.cos(np.linspace(0, np.pi, count))
    sections = []
    for at in x:
        z = np.sqrt(max(rim**2 - at**2, 0)) * np.linspace(-1, 1, 25)
        sections.append(np.column_stack([np.sqrt(radius**2 - at**2 - z**2), 3 + z]))
    return x, sections


def plate_of(surface, length=7.2, rows=25, columns=41):
    """Straight from the formula. Its normals come from differences far finer than its grid."""

    def points(x, shares):
        return np.array([np.insert(surface(at, shares), 0, at, axis=1) for at in x])

    x, shares, step = np.linspace(0, length, rows), np.linspace(0, 1, columns), 1e-5
    normals = np.cross(
        points(x, shares + step) - points(x, shares - step), points(x + step, shares) - points(x - step, shares)
    )
    return loftsman.Plate("A01", "port", points(x, shares), normals / np.linalg.norm(normals, axis=-1, keepdims=True))

"""OBJ numbers, against Python's own formatting."""

import numpy as np

from loftsman.formats.writers.obj import _decimals, _lines


def test_numbers_are_written_to_nine_decimals():
    values = np.array([[0, -0.5, 1e-9], [9.9999999996, -1000, 5432109.25], [10, 0.001, -123.456789012]])
    expected = "".join(f"v {x:.9f} {y:.9f} {z:.9f}\n" for x, y, z in values)
    assert _lines(b"v", _decimals(values)).decode() == expected

"""A single-stroke font of capitals, for a marker that can only draw lines."""

from __future__ import annotations

import unicodedata

import numpy as np

from loftsman._arrays import Array
from loftsman.plates.part import Label

# In the units of the strokes: a letter's size, and the step from one letter to the next.
_WIDTH, _HEIGHT, _PITCH = 4, 6, 5.5
# Strokes are parted by spaces. Each pair of digits is a point's x, from 0 to 4, and its y, from 0 to 6.
_STROKES = {
    "A": "002640 1232",
    "B": "00063645443303 3342413000",
    "C": "4536160501103041",
    "D": "00062644422000",
    "E": "46060040 0333",
    "F": "460600 0333",
    "G": "45361605011030414323",
    "H": "0006 0343 4640",
    "I": "1636 2620 1030",
    "J": "4641301001",
    "K": "0006 4602 1340",
    "L": "060040",
    "M": "0006234640",
    "N": "00064046",
    "O": "100105163645413010",
    "P": "00063645443303",
    "Q": "100105163645413010 2240",
    "R": "00063645443303 2340",
    "S": "453616050413334241301001",
    "T": "0646 2620",
    "U": "060110304146",
    "V": "062046",
    "W": "0610243046",
    "X": "0046 0640",
    "Y": "062346 2320",
    "Z": "06460040",
    "0": "100105163645413010 1234",
    "1": "142620 1030",
    "2": "05163645440040",
    "3": "05163645443323 334241301001",
    "4": "30360242",
    "5": "460604344341301001",
    "6": "36160501103041423303",
    "7": "064610",
    "8": "13040516364544331302011030414233",
    "9": "10304145361605041343",
    "-": "1333",
    "+": "0343 2125",
    "=": "0444 0242",
    "_": "0040",
    ".": "2021",
    ",": "2110",
    ":": "2122 2425",
    ";": "2210 2425",
    "/": "0046",
    "\\": "0640",
    "(": "36141230",
    ")": "16343210",
    "[": "36161030",
    "]": "16363010",
    "<": "450341",
    ">": "054301",
    "'": "2624",
    '"': "1614 3634",
    "!": "2622 2120",
    "?": "05163645442322 2120",
    "#": "1016 3630 4202 0444",
    "%": "0046 0616150506 3141403031",
    "&": "4014152635340201102042",
    "*": "0442 0244 2125",
    "°": "2615243526",
    "±": "0444 2622 0040",
    "×": "1234 1432",
    "Ø": "100105163645413010 0046",
    "Æ": "00262040 2646 1343",
    " ": "",
}
_GLYPHS = {
    letter: [np.array(list(stroke), float).reshape(-1, 2) @ [1, 1j] for stroke in strokes.split()]
    for letter, strokes in _STROKES.items()
}
# Signs that are drawn as the plain ones that they look like.
_ALIKE = str.maketrans("−–—’\N{FRACTION SLASH}", "---'/")


def capitals(text: str) -> str:
    """The text in capitals, without accents, and on one line."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split())).upper().translate(_ALIKE)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_drawable(text: str) -> bool:
    return all(letter in _GLYPHS for letter in capitals(text))


def strokes(label: Label) -> list[Array]:
    """The label's (n, 2) polylines. A letter that the font lacks is a question mark."""
    letters = capitals(label.text)
    middle = complex(_PITCH * (len(letters) - 1) + _WIDTH, _HEIGHT) / 2
    # Some letters, such as ß, become two, and the label has no more room than before.
    height = label.height * min(1, len(label.text) / max(len(letters), 1))
    scale = height / _HEIGHT * np.exp(1j * label.angle)
    lines = [
        complex(label.x, label.y) + scale * (stroke + _PITCH * place - middle)
        for place, letter in enumerate(letters)
        for stroke in _GLYPHS.get(letter, _GLYPHS["?"])
    ]
    return [np.column_stack([line.real, line.imag]) for line in lines]

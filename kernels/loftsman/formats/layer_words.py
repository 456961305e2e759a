"""What people call the layers of frames, seams and butts."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

# Regular expressions, in lower case and without accents, spaces, underscores or hyphens, as `_word` leaves a name.
# Another language goes here.
FRAMES = (
    "frames?|sections|stations|spant(en|er|e)?|couples|membrures|cuadernas|secciones|balizas|cavernas|ordinate|sezioni|"
    "kaaret|wregi|postalar|шпангоуты|肋骨线?|フレーム"
)
SEAMS = (
    "(shell|plate)?seams?|(platten|langs|laengs)?na(e?hte|ht)|(langs)?naden|costuras|bainhas|coutures|comenti|cuciture|"
    "s[oø]mm[ae]r|nater|nader|saumat|szwy|armuz|пазы|板缝线?|シーム"
)
BUTTS = "(shell|plate)?butts?|(platten)?stoe?sse|stuiken|topos|topes|abouts|intestature|styki|стыки|端接缝|バット"


def layers_called(words: str, layers: Iterable[str]) -> set[str]:
    """The layers, given in lower case, whose names are among these words."""
    return {layer for layer in layers if re.fullmatch(unicodedata.normalize("NFKD", words), _word(layer))}


def _word(layer: str) -> str:
    """A layer's name without accents, spaces, or a number before it that only sorts it."""
    return re.sub(r"^\d+|[\s_\u0300-\u036f-]", "", unicodedata.normalize("NFKD", layer))

"""A layout's seams, butts and plate names as a Rhino model and as a DXF, in ship axes, and reading them back."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along
from loftsman._messages import Caution, quoted_names
from loftsman.errors import InputError, located
from loftsman.formats.layer_words import BUTTS, SEAMS, layers_called
from loftsman.formats.options import METRES
from loftsman.formats.shop.plate_meshes import read_plates
from loftsman.plates.plate import PLATE_ID
from loftsman.plates.straking.network import Kind, Network, Tag, Weld

MODEL, DRAWING = "layout.3dm", "layout.dxf"
# A layout with more curves than this is refused, and its user is told to join their pieces.
MOST_WELDS = 5000
_LAYERS: dict[Kind, str] = {"seam": "Seams", "butt": "Butts"}
_PLATE_NAMES, _WELD_NAMES = "Plate names", "Weld names"
# As a share of the hull's length.
_TEXT_HEIGHT = 1 / 500
# In metres. The two files of a folder are alike if their curves agree this well.
_ALIKE = 1e-4
# Two curves are compared at so many points.
_COMPARED_POINTS = 33
# Only so many letters of a weld's name are kept.
_LONGEST_NAME = 80


def write_layout_3dm(path: Path, network: Network) -> None:
    """Each weld is a named curve on the layer of its kind, and each plate's id is a text dot."""
    import rhino3dm

    from loftsman.formats.writers.rhino_writing import RhinoFile

    model = RhinoFile({_LAYERS["seam"]: "#c02020", _LAYERS["butt"]: "#2050c0", _PLATE_NAMES: "#000000"})
    for weld in network.welds:
        model.add_line(weld.points, model.attributes(_LAYERS[weld.kind], weld.name))
    for tag in network.tags:
        model.file.Objects.AddTextDot(tag.id, rhino3dm.Point3d(*tag.point), model.attributes(_PLATE_NAMES, tag.id))
    model.save(path)


def layout_dxf(network: Network) -> bytes:
    """In millimetres. A DXF curve has no name, so each has a text at its middle."""
    from loftsman.formats.writers.dxf_in_space import SpaceDrawing

    colours = {_LAYERS["seam"]: 1, _LAYERS["butt"]: 5, _PLATE_NAMES: 7, _WELD_NAMES: 8}
    drawing = SpaceDrawing({layer.upper(): colour for layer, colour in colours.items()})
    places = [(tag.id, tag.point, _PLATE_NAMES) for tag in network.tags]
    for weld in network.welds:
        drawing.polyline(_LAYERS[weld.kind].upper(), weld.points)
        places.append((weld.name, _middle(weld.points), _WELD_NAMES))
    size = float(np.ptp([point[0] for _, point, _ in places])) if places else 0.0
    for text, point, layer in places:
        drawing.text(layer.upper(), text, point, _TEXT_HEIGHT * size)
    return drawing.bytes()


def _middle(points: Array) -> Array:
    return evenly_along(points, 3)[1]


def read_layout(path: Path) -> Network:
    """The layout in a .3dm, a DXF, or the output folder of an earlier run."""
    if path.is_dir():
        return _from_folder(path)
    with located(path):
        if not path.exists():
            raise InputError(
                "there is no such layout", "Check its name. For a batch, give the output folder of that batch"
            )
        if path.suffix.lower() not in (".3dm", ".dxf"):
            raise InputError("it is not a layout", f"Give {MODEL}, {DRAWING}, or the output folder of an earlier run")
        return _read_3dm(path) if path.suffix.lower() == ".3dm" else _read_dxf(path)


def _from_folder(folder: Path) -> Network:
    """An output folder's layout: from its two layout files, which must agree, or else from its plates' meshes."""
    networks = [read_layout(folder / name) for name in (MODEL, DRAWING) if (folder / name).exists()]
    with located(folder):
        if len(networks) == 2 and not _are_alike(*networks):
            raise InputError(f"its {MODEL} and its {DRAWING} differ", "Give the one that you edited")
        if networks:
            return networks[0]
        if not (folder / "plates.json").exists():
            raise InputError(f"it has neither {MODEL} nor plates.json", "Give the output folder of `loftsman plates`")
        return Network(plates=tuple(read_plates(folder)))


def _are_alike(first: Network, second: Network) -> bool:
    """Whether two layouts have the same plate names, and the same curves in the same order."""
    if len(first.welds) != len(second.welds):
        return False
    if sorted(tag.id for tag in first.tags) != sorted(tag.id for tag in second.tags):
        return False
    gaps = (
        evenly_along(weld.points, _COMPARED_POINTS) - evenly_along(other.points, _COMPARED_POINTS)
        for weld, other in zip(first.welds, second.welds)
    )
    return all(np.abs(gap).max() < _ALIKE for gap in gaps)


def _read_3dm(path: Path) -> Network:
    """The curves and text dots of a Rhino model. Hidden curves are refused, as their welds would be lost unseen."""
    import rhino3dm

    from loftsman.formats.models.readers.rhino_reading import read_3dm

    contents = read_3dm(path, list(_LAYERS.values()), None)
    metres = _metres(contents.units)
    file = rhino3dm.File3dm.FromByteArray(path.read_bytes())
    if any(not item.Attributes.Visible and isinstance(item.Geometry, rhino3dm.Curve) for item in file.Objects):
        raise InputError("some of its curves are hidden", "Show them, or delete them")
    dots = [item.Geometry for item in file.Objects if isinstance(item.Geometry, rhino3dm.TextDot)]
    tags = [(dot.Text, metres * np.array([dot.Point.X, dot.Point.Y, dot.Point.Z])) for dot in dots]
    curves = [part for part in contents.parts if isinstance(part.shape, np.ndarray)]
    return _network(
        ((part.names[0].rpartition("::")[2], part.names[-1], metres * part.points) for part in curves), tags
    )


def _read_dxf(path: Path) -> Network:
    """The curves and texts of a DXF. A curve takes the name that is written at its middle."""
    from loftsman.formats.drawings.entities.dxf_drawing import read_drawing

    drawing = read_drawing(path)
    metres = _metres(drawing.units)
    if hidden := layers_called(f"{SEAMS}|{BUTTS}|platenames", map(str.casefold, drawing.hidden)):
        raise InputError(f"some of {quoted_names(hidden)} is hidden", "Show it, or delete it")
    labels = [text for text in drawing.texts if text.layer.casefold() == _WELD_NAMES.casefold()]
    places = np.array([label.position for label in labels]).reshape(-1, 3)
    curves = []
    for curve in drawing.curves:
        # A curve that was moved without its text gets a new name.
        here = np.flatnonzero(np.abs(places - _middle(curve.points)).max(axis=1) * metres < _ALIKE)
        curves.append((curve.layer, labels[here[0]].text if len(here) else "", metres * curve.points))
    return _network(curves, [(text.text, metres * text.position) for text in drawing.texts])


def _metres(units: str | float | None) -> float:
    """How many metres a file's unit is."""
    if units is None:
        raise InputError("it does not state its units", "Set them in the program that saved it")
    return METRES[units] if isinstance(units, str) else units


def _network(curves: Iterable[tuple[str, str, Array]], texts: Iterable[tuple[str, Array]]) -> Network:
    """The layout made of curves, each a layer, a name and points; and of texts, each its words and its place."""
    welds, strays = [], set()
    for layer, name, points in curves:
        kinds: list[Kind] = [
            kind for kind, words in zip(_LAYERS, (SEAMS, BUTTS)) if layers_called(words, [layer.casefold()])
        ]
        if not kinds:
            strays.add(layer)
        elif distances_along(points)[-1] > _ALIKE:
            welds.append(Weld(kinds[0], points, fixed=True, name=" ".join(name.split())[:_LONGEST_NAME]))
    tags = [Tag(text.strip().upper(), point) for text, point in texts if PLATE_ID.fullmatch(text.strip().upper())]
    if not welds and not tags:
        raise InputError("it has no curves on a layer of seams or of butts", "Put them on layers named Seams and Butts")
    if len(welds) > MOST_WELDS:
        raise InputError(f"it has over {MOST_WELDS} seams and butts", "Join their pieces")
    warnings = []
    if strays:
        words = f"Curves of the layout on {quoted_names(strays)} were not used. Move any weld to Seams or Butts."
        warnings.append(Caution("layout-curves-unused", words))
    return Network(tuple(welds), tuple(tags), warnings=tuple(warnings))

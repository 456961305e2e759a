"""The example definitions, and the sample hulls that they read from beside themselves."""

from __future__ import annotations

from pathlib import Path

import loftsman_samples
from loftsman_plugin.grasshopper.packaging.binary_archive import write_binary
from loftsman_plugin.grasshopper.packaging.building import built_components, read_component
from loftsman_plugin.grasshopper.packaging.chunks import Chunk
from loftsman_plugin.grasshopper.packaging.drafting import Draft
from loftsman_plugin.grasshopper.packaging.script_component import Component
from loftsman_plugin.grasshopper.packaging.xml_archive import write_xml

_BODY_PLAN, _JOB, _SUPPLY_VESSEL = "coaster/body_plan.dxf", "coaster/job.toml", "psv/hull.3dm"
_PLATES_NOTE = (
    "The shell plates of a coaster, from its body plan. This works in a document of any units.\n"
    "Switch on 1 to lay the plates, 2 to develop them, and 3 to write their DXF files beside this definition.\n"
    "Keep the folder coaster beside it too."
)
_FLOW_NOTE = (
    "The resistance of a supply vessel, and a bulb for it. This assumes a document in METRES:\n"
    "in one in millimetres, change the draft from 5.9 to 5900.\n"
    "Switch on 1 for the resistance and the waves, and 2 for the bulb, which takes a minute or two.\n"
    "Keep the folder psv beside this definition."
)


def example_files() -> dict[str, bytes]:
    """Each definition in both forms, and their inputs, by their paths within one folder."""
    samples = Path(loftsman_samples.__file__).parent
    files = {name: (samples / name).read_bytes() for name in (_BODY_PLAN, _JOB, _SUPPLY_VESSEL)}
    for name, archive in _archives().items():
        files |= {f"{name}.gh": write_binary(archive), f"{name}.ghx": write_xml(archive)}
    return files


def _archives() -> dict[str, Chunk]:
    components = {name: read_component(data) for name, data in built_components().items()}
    return {"plates": _plates(components), "resistance and bulb": _resistance_and_bulb(components)}


def _plates(components: dict[str, Component]) -> Chunk:
    """The example that goes from a coaster's body plan to its cutting files."""
    draft = Draft("plates", "From a body plan to shell plates and their cutting files.")
    draft.note("About", _PLATES_NOTE, (0, 0), (760, 100))
    path, job = draft.text("path", _BODY_PLAN, (0, 160)), draft.text("job", _JOB, (0, 260))
    read = draft.component(components["ReadHull"], (250, 170), path=path, job=job)
    draft.display("notes", read["notes"], (0, 360), (440, 160))
    draft.component(components["Sections"], (560, 150), hull=read["hull"])

    run = draft.toggle("1 Lay plates", (500, 480))
    strakes = draft.component(components["Strakes"], (560, 270), hull=read["hull"], run=run)

    method, forming = draft.text("method", "optimal", (810, 340)), draft.text("forming", "shrink", (810, 410))
    run = draft.toggle("2 Develop", (810, 480))
    developed = draft.component(
        components["DevelopPlate"], (1060, 270), plates=strakes["plates"], method=method, forming=forming, run=run
    )
    draft.display("peak strain", developed["peak_strain"], (1060, 560), (190, 160))

    limit = draft.slider("limit", 0.005, (0.001, 0.02), 3, (1290, 190))
    draft.component(components["StrainMap"], (1540, 130), flats=developed["flats"], limit=limit)
    draft.component(components["LayOut"], (1540, 260), flats=developed["flats"])
    folder, name = draft.text("folder", "coaster plates", (1290, 420)), draft.text("name", "coaster", (1290, 490))
    run = draft.toggle("3 Export", (1290, 560))
    exported = draft.component(
        components["ExportDxf"], (1540, 420), flats=developed["flats"], folder=folder, name=name, run=run
    )
    draft.display("files", exported["files"], (1740, 420), (320, 160))
    return draft.archive()


def _resistance_and_bulb(components: dict[str, Component]) -> Chunk:
    """The example of a supply vessel's hydrostatics, resistance, waves and bulb."""
    draft = Draft("resistance and bulb", "A hull's hydrostatics, resistance and waves, and a bulb for it.")
    draft.note("About", _FLOW_NOTE, (0, 0), (760, 110))
    read = draft.component(components["ReadHull"], (250, 170), path=draft.text("path", _SUPPLY_VESSEL, (0, 160)))
    afloat = {"hull": read["hull"], "draft": draft.text("draft", "5.9", (250, 360))}
    knots = draft.slider("knots", 13.61, (10, 16), 2, (250, 450))

    hydrostatics = draft.component(components["Hydrostatics"], (560, 150), **afloat)
    draft.display("hydrostatics", hydrostatics["table"], (900, 130), (360, 190))

    run = draft.toggle("1 Resistance", (250, 560))
    resistance = draft.component(components["Resistance"], (560, 350), **afloat, knots=knots, run=run)
    exaggeration = draft.slider("exaggeration", 1, (1, 5), 1, (900, 410))
    draft.component(components["WavePattern"], (1150, 350), result=resistance["results"], exaggeration=exaggeration)
    draft.display("resistance (N)", resistance["total_resistance"], (900, 480), (190, 60))

    run = draft.toggle("2 Bulb", (250, 870))
    bulb = draft.component(components["OptimiseBulb"], (560, 630), **afloat, knots=knots, run=run)
    draft.display("gain", bulb["gain"], (900, 660), (190, 60))
    draft.display("notes", bulb["notes"], (900, 760), (440, 160))
    return draft.archive()

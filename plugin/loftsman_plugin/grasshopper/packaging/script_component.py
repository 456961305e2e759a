"""A Python 3 script component, and the chunk that Rhino keeps it in, both in a .ghuser and on a canvas."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from uuid import UUID

from loftsman_plugin.grasshopper.packaging.chunks import Chunk, Item, Kind, chunk, decoding, guid_for, numbered_items

SCRIPT_COMPONENT = UUID("c9b2d725-6f87-4b07-af90-bd9aefef68eb")
_SCRIPT_PARAMETER = UUID("08908df5-fa14-4982-9ab2-1aa0927566aa")
ACCESS = ("item", "list", "tree")
# Under COMPAS's names: each hint's GUID, and the .NET type that it converts to.
HINTS = {
    "none": (UUID("6a184b65-baa3-42d1-a548-3915b401de53"), "System.Object"),
    "float": (UUID("9d51e32e-c038-4352-9554-f4137ca91b9a"), "System.Double"),
    "int": (UUID("48d01794-d3d8-4aef-990e-127168822244"), "System.Int32"),
    "bool": (UUID("d60527f5-b5af-4ef6-8970-5f96fe412559"), "System.Boolean"),
    "str": (UUID("3aceb454-6dbd-4c5b-9b6b-e71f8c1cdf88"), "System.String"),
    "point": (UUID("e1937b56-b1da-4c12-8bd8-e34ee81746ef"), "Rhino.Geometry.Point3d"),
    "curve": (UUID("9ba89ec2-5315-435f-a621-b66c5fa2f301"), "Rhino.Geometry.Curve"),
    "mesh": (UUID("794a1f9d-21d5-4379-b987-9e8bbf433912"), "Rhino.Geometry.Mesh"),
    "brep": (UUID("2ceb0405-fdfe-403d-a4d6-8786da45fb9d"), "Rhino.Geometry.Brep"),
    "geometrybase": (UUID("c37956f4-d39c-49c7-af71-1e87f8031b26"), "Rhino.Geometry.GeometryBase"),
}
# Geometry arrives as itself and not as a GUID, lists arrive as the .NET lists that the scripts' signatures name,
# and a Python list leaves as many items and not as one.
_MARSHALLING = (
    Item("MarshGuids", Kind.BOOL, False),
    Item("MarshInputs", Kind.BOOL, False),
    Item("MarshOutputs", Kind.BOOL, True),
)
_SHOW_ICON = 2


@dataclass(frozen=True)
class Parameter:
    """An input or an output. `access` is one of `ACCESS`, and `hint` is a key of `HINTS`."""

    name: str
    description: str
    access: str = "item"
    hint: str = "none"


@dataclass(frozen=True)
class Component:
    """A script component, apart from any place on a canvas. `icon` is a PNG."""

    name: str
    nickname: str
    description: str
    script: str = field(repr=False)
    inputs: tuple[Parameter, ...]
    outputs: tuple[Parameter, ...]
    icon: bytes = field(repr=False)


@dataclass(frozen=True)
class Placing:
    """Where a component and its parameters are drawn, and the outputs that each input is wired to."""

    body: Chunk
    inputs: Sequence[Chunk]
    outputs: Sequence[Chunk]
    sources: Mapping[str, Sequence[UUID]] = field(default_factory=dict)


def output_guid(instance: str, output: str) -> UUID:
    return guid_for(instance, "output", output)


def component_chunk(name: str, component: Component, instance: str, placing: Placing) -> Chunk:
    """A component as a chunk of this name. All its GUIDs follow from the text `instance`."""
    inputs = [
        _parameter_chunk(True, index, parameter, guid_for(instance, "input", parameter.name), placing)
        for index, parameter in enumerate(component.inputs)
    ]
    outputs = [
        _parameter_chunk(False, index, parameter, output_guid(instance, parameter.name), placing)
        for index, parameter in enumerate(component.outputs)
    ]
    kinds = numbered_items("InputId", [_SCRIPT_PARAMETER] * len(inputs))
    kinds += numbered_items("OutputId", [_SCRIPT_PARAMETER] * len(outputs))
    # Any Python 3, as Rhino 8's and Rhino 9's differ.
    language = chunk("LanguageSpec", Taxon="*.*.python", Version="3.-1")
    text = base64.b64encode(component.script.encode("utf-8")).decode()
    return chunk(
        name,
        placing.body,
        chunk("ParameterData", *kinds, *inputs, *outputs, InputCount=len(inputs), OutputCount=len(outputs)),
        chunk("Script", language, *_MARSHALLING, Text=text, Title=component.nickname),
        Item("IconOverride", Kind.DRAWING_BITMAP, component.icon),
        *_MARSHALLING,
        MarshalGuids=False,  # Early releases of Rhino 8 know the first of those by this name.
        Description=component.description,
        GraftStandardOutputLines=True,
        IconDisplay=_SHOW_ICON,
        InstanceGuid=guid_for(instance),
        Name=component.name,
        NickName=component.nickname,
        ScriptComponentVersion=3,
        Tooltip=component.description,
        UsingLibraryInputParam=False,
        UsingScriptInputParam=False,
        UsingScriptOutputParam=False,
        UsingStandardOutputParam=False,
    )


def _parameter_chunk(is_input: bool, index: int, parameter: Parameter, guid: UUID, placing: Placing) -> Chunk:
    """The chunk of the input or the output with this index, with its place and its wires."""
    hint, type_name = HINTS[parameter.hint]
    assembly = "RhinoCommon" if type_name.startswith("Rhino.") else "System.Private.CoreLib"
    sources = placing.sources.get(parameter.name, ()) if is_input else ()
    access = ACCESS.index(parameter.access)
    return chunk(
        "InputParam" if is_input else "OutputParam",
        (placing.inputs if is_input else placing.outputs)[index],
        chunk("ConverterData", AssemblyName=assembly, TypeName=type_name),
        *numbered_items("Source", sources),
        *([Item("Access", Kind.INT32, access)] if access else []),
        index=index,
        AllowTreeAccess=is_input,
        Description=parameter.description,
        InstanceGuid=guid,
        Name=parameter.name,
        NickName=parameter.name,
        Optional=is_input,
        ScriptParamAccess=access,
        ScriptParameterVersion=2,
        ShowTypeHints=True,
        SourceCount=len(sources),
        ToolTip=parameter.description,
        TypeHintID=hint,
    )


def component_in(container: Chunk) -> Component:
    """The component that a chunk holds: the reverse of `component_chunk`."""
    with decoding("its script"):
        script = base64.b64decode(container.child("Script").value("Text", str), validate=True).decode("utf-8")
    parameters = container.child("ParameterData")
    return Component(
        name=container.value("Name", str),
        nickname=container.value("NickName", str),
        description=container.value("Description", str),
        script=script,
        inputs=tuple(map(_parameter_in, parameters.children("InputParam"))),
        outputs=tuple(map(_parameter_in, parameters.children("OutputParam"))),
        icon=next(iter(container.values("IconOverride")), b""),
    )


def _parameter_in(stored: Chunk) -> Parameter:
    """The script knows it by its nickname. A hint that Loftsman has no name for is given as its GUID."""
    name, description = stored.value("NickName", str), stored.value("Description", str)
    if not stored.values("TypeHintID"):
        return Parameter(name, description)
    guid = stored.value("TypeHintID", UUID)
    hint = next((hint for hint, (known, _) in HINTS.items() if known == guid), str(guid))
    with decoding(f"the access of {name}"):
        return Parameter(name, description, dict(enumerate(ACCESS))[stored.value("ScriptParamAccess", int)], hint)

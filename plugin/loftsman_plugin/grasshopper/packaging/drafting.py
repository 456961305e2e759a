"""Drawing up a Grasshopper definition: components and controls, and the wires between them."""

from __future__ import annotations

from uuid import UUID

from loftsman_plugin.grasshopper.packaging.canvas import ROW, Point, attributes, place_component
from loftsman_plugin.grasshopper.packaging.chunks import Chunk, Item, Kind, chunk, guid_for, numbered_items
from loftsman_plugin.grasshopper.packaging.script_component import (
    SCRIPT_COMPONENT,
    Component,
    component_chunk,
    output_guid,
)

PANEL = UUID("59e0b89a-e487-49f8-bab8-b5bab16be14c")
SLIDER = UUID("57da07bd-ecab-415d-9d86-af36d7073abc")
TOGGLE = UUID("2e78987b-9dfb-42a2-8b76-3923ac8bd91a")
_SCRIPT_LIBRARY = UUID("066d0a87-236f-4eae-a0f4-9e42f5327962")
_YELLOW, _WHITE = 0xFFFFF5AA, 0xFFFFFFFF
# A fixed date, in steps of 100 ns since the year 1, so that every build is the same.
_YEAR_2000 = 630_822_816_000_000_000
_CONTROL_WIDTH = 190


class Draft:
    """Each method adds an object with its top left corner `at` a point, and returns what may be wired from it."""

    def __init__(self, name: str, description: str) -> None:
        self._name, self._description = name, description
        self._objects: list[Chunk] = []

    def component(self, component: Component, at: Point, **wires: UUID) -> dict[str, UUID]:
        """`wires` gives the source of each input by its name. Returns the outputs by their names."""
        if unknown := set(wires) - {parameter.name for parameter in component.inputs}:
            raise KeyError(f"{component.name} has no input {', '.join(sorted(unknown))}")
        instance = self._next_instance()
        placing = place_component(component, at, {name: [source] for name, source in wires.items()})
        container = component_chunk("Container", component, instance, placing)
        self._add(SCRIPT_COMPONENT, "Script", container, Item("Lib", Kind.GUID, _SCRIPT_LIBRARY))
        return {output.name: output_guid(instance, output.name) for output in component.outputs}

    def text(self, label: str, text: str, at: Point) -> UUID:
        return self._panel(label, text, at, (_CONTROL_WIDTH, 2 * ROW), _YELLOW)

    def note(self, label: str, text: str, at: Point, size: Point) -> None:
        self._panel(label, text, at, size, _WHITE)

    def display(self, label: str, source: UUID, at: Point, size: Point) -> None:
        self._panel(label, "", at, size, _WHITE, source)

    def slider(self, label: str, value: float, limits: tuple[float, float], digits: int, at: Point) -> UUID:
        """A slider that shows this many decimal `digits`."""
        least, most = map(float, limits)
        track = chunk(
            "Slider", Digits=digits, GripDisplay=1, Interval=0, Max=most, Min=least, SnapCount=0, Value=float(value)
        )
        return self._control(SLIDER, "Number Slider", label, [attributes(at, (_CONTROL_WIDTH, ROW), at), track])

    def toggle(self, label: str, at: Point) -> UUID:
        """Off, so that opening a definition starts no long run and writes no file."""
        bounds = chunk("Attributes", Item("Bounds", Kind.DRAWING_RECTANGLEF, (*at, _CONTROL_WIDTH, ROW + 2)))
        return self._control(TOGGLE, "Boolean Toggle", label, [bounds, Item("ToggleValue", Kind.BOOL, False)])

    def archive(self) -> Chunk:
        """The whole definition, as the root of a .gh or a .ghx."""
        header = chunk(
            "DocumentHeader",
            Item("PreviewNormal", Kind.DRAWING_COLOR, 0x64960000),
            Item("PreviewSelected", Kind.DRAWING_COLOR, 0x64009600),
            DocumentID=guid_for("definition", self._name),
            Preview="Shaded",
            PreviewMeshType=1,
        )
        properties = chunk(
            "DefinitionProperties",
            chunk("Revisions", RevisionCount=0),
            chunk("Projection", Item("Target", Kind.DRAWING_POINT, (20, 20)), Item("Zoom", Kind.SINGLE, 0.75)),
            chunk("Views", ViewCount=0),
            Item("Date", Kind.DATE, _YEAR_2000),
            Description=self._description,
            KeepOpen=False,
            Name=self._name,
        )
        definition = chunk(
            "Definition",
            Item("plugin_version", Kind.VERSION, (1, 0, 7)),
            header,
            properties,
            chunk("RcpLayout", GroupCount=0),
            chunk("DefinitionObjects", *self._objects, ObjectCount=len(self._objects)),
        )
        return chunk("Root", Item("ArchiveVersion", Kind.VERSION, (0, 2, 2)), definition)

    def _panel(self, label: str, text: str, at: Point, size: Point, colour: int, *sources: UUID) -> UUID:
        """A panel that holds text, or shows what its `sources` give. `colour` is 0xAARRGGBB."""
        margins = [Item(f"Margin{side}", Kind.INT32, 0) for side in ("Left", "Right", "Top")]
        properties = chunk(
            "PanelProperties",
            Item("Colour", Kind.DRAWING_COLOR, colour),
            DrawIndices=False,
            DrawPaths=False,
            Multiline=True,
            SpecialCodes=False,
            Stream=False,
            Wrap=True,
        )
        content = [Item("ScrollRatio", Kind.DOUBLE, 0.0), Item("UserText", Kind.STRING, text)]
        return self._control(
            PANEL, "Panel", label, [attributes(at, size, at, *margins), properties, *content], *sources
        )

    def _control(self, kind: UUID, name: str, label: str, parts: list[Chunk | Item], *sources: UUID) -> UUID:
        """A control is its own output, so wires name its own GUID."""
        guid = guid_for(self._next_instance())
        container = chunk(
            "Container",
            *parts,
            *numbered_items("Source", sources),
            Description=label,
            InstanceGuid=guid,
            Name=name,
            NickName=label,
            Optional=False,
            SourceCount=len(sources),
        )
        self._add(kind, name, container)
        return guid

    def _next_instance(self) -> str:
        return f"definition/{self._name}/{len(self._objects)}"

    def _add(self, kind: UUID, name: str, *parts: Chunk | Item) -> None:
        self._objects.append(chunk("Object", *parts, index=len(self._objects), GUID=kind, Name=name))

"""Reading a hull from a GHS geometry file.

`reading.read_ghs` runs the stages:

1. `records`: the text is parsed into shapes, components and parts.
2. `reading`: the hull's part is chosen, or the components that the user names.
3. `bodies`: those components are placed and joined into one body. What cannot be joined is reported.
4. `sections`: each cut of the body is reduced to the port side of the shell, and a fair curve is drawn through it.
5. `reading`: the sections are faired into a hull, which is turned because GHS counts x aft.

A new kind of record goes in `records.read_records`, and a new way for components to fit together in `bodies`. Terms:

shape
    A run of sections in the file, each of which is a slice.
component
    A shape with a side, a shift and an effectiveness. A negative effectiveness makes it a void.
part
    A group of components: a displacer such as the hull, a tank or a sail.
body, cut
    One component or several in place, in metres; and one of its sections, as an area.
line code
    Letters after a point that name the line along the ship which it is on, such as DK for the deck edge.
"""

"""The low-level writers of file formats, which `hull_export`, `shop` and `results` share.

They are independent tools, and not stages. All take metres, but for `dxf_blank`, which takes millimetres:

- `dxf_blank` makes all of a DXF but its entities, once for each set of layers. Entities are then put in as text.
- `dxf_in_space` writes polylines and texts in space into such a blank.
- `obj` writes the OBJ meshes of a plate, a part and a hull.
- `rhino_writing` builds a Rhino model of meshes, surfaces and lines.

What a file should hold is decided by its caller. A format that several of them need goes here. Terms:

blank
    A DXF with its header, tables and layers, and no entities.
tag
    Two lines of a DXF: a group code, which says what kind of value follows, and the value.
handle
    The hexadecimal number that identifies an entity in a DXF.
"""

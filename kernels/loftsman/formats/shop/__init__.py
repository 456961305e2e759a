"""Files for the plate shop. The library gives metres, and every DXF and NC program here is in millimetres.

In the order of the work:

1. `layout_files` writes the seams and butts as a Rhino model and as a DXF, and reads them back after an edit.
   `plate_meshes` reads the plates of an output folder that has neither file.
2. `plates_3dm` writes the formed and the flat plates as a Rhino model, and `expansion_dxf` the shell expansion.
3. `cutting_dxf` draws one part, and `forming_dxf` its forming plan and its templates.
4. `nest_dxf` draws a sheet with its parts, and `nc/` writes the programs that cut it. `sheet_files` names both.

The plane drawings are all made with `dxf_writer`, on the layers that `dxf_style` names.

A new kind of line goes in `KINDS` of `dxf_style`. A new drawing is a module that fills a `ShopDrawing`, and is called
from `loftsman_plugin.pipeline.plates`. A program for another controller is a module of `nc/`, named in `sheet_files`.

Terms, beside those of `loftsman.plates`:

kind
    What a line is for, such as "cut" or "frames". Each kind has a layer, and a machine cuts by layer.
layout
    The seams, butts and plate names of a hull.
shell expansion
    A drawing of the whole shell, with each frame unrolled to its true girth.
NC
    Numerical control: the program that a cutting machine runs.
"""

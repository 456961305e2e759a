"""Straking: dividing a hull's shell into plates that a yard would build.

One network of seams and butts is planned for the whole shell, whatever file it came from. Each side is planned as a
port side, and a symmetric hull is planned only once. `planner.lay_out` runs these stages:

1. `shell`, `blemishes`: the side becomes one skin of small triangles, without its rudders, chamfers and cracks.
2. `pattern/`: butts are set out all round the hull, and fair seams between them. If the user gave a layout,
   `given/` fits that to the hull instead.
3. `pieces/`: the skin is cut along the welds. Slivers are merged, pieces that are too large or too curved are divided,
   and pieces on the centreline are joined to their mirror images. Each piece is then sampled and developed, and one
   that fails is divided again. `draft` holds the side meanwhile, and keeps its welds and its pieces in agreement.
4. `plating`, `naming`, `set_aside`, `remarks`: the plates are named, what is not made of plate is set aside, and the
   layout's warnings are written.

All the stages use `rules` (least widths, clearances and strain limits), `network` (welds and tags) and `curves` (lines
on a skin).

A yard's or a class rule for a width or a clearance goes in `rules`. A change to where seams run goes in `pattern/`, a
new way to cut one plate in `pieces/`, another naming scheme in `naming`, and a warning on a layout in `remarks`.

Terms:

seam, butt
    A weld along the ship, and one across it.
strake
    A row of plates along the ship, between two seams.
stock
    The length and the width of the largest plate that can be had.
least width
    The width of the narrowest plate that is worth making. Many tolerances are multiples of it.
skin
    A triangle mesh that knows the curved surface which it stands for. A "side" of a skin is a side of one triangle.
    Its "twin" is the same edge in the next triangle, and its "mark" says which weld or knuckle it lies on.
sheet
    A part of a skin that no marked side divides. In nesting, it is one plate of stock.
piece
    A part of the skin that welds and knuckles enclose. It becomes a plate, a casting or a bar.
centre plate
    A plate that crosses the centreline. Any other plate of a symmetric hull has a twin, its mirror image.
tag
    A plate's id at a point within it, by which a layout that is read back keeps its names.
"""

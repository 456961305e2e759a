"""The HTML report of the plates command. It only draws the results that it is given.

1. `plate_views`: the pictures of one plate and of one sheet, as SVG.
2. `hull_views`: the pictures of the whole hull, as SVG.
3. `pages`: these and the records fill the templates. plate.html is the card of one plate and its twin, and is made in
   a worker. hull.html is a hull's page, which takes in the cards and yard.html. batch.html lists several hulls.

A new picture goes in one of the first two, and is handed to its template in `pages`. A figure that is already in the
JSON needs only a change to the template.
"""

"""Grasshopper's file formats, and building and installing the components. None of it needs Rhino or .NET.

Building, which `release` runs for `loftsman grasshopper build`:

1. `building`: each folder of ghuser/ is read as a component. `signatures` checks its script against its inputs.
2. `script_component`, `canvas`: the component becomes a chunk, with the places where its parts are drawn.
3. `examples`, `drafting`: the example definitions are drawn up from the components.
4. `binary_archive`, `xml_archive`: the trees of `chunks` are written as .ghuser, .gh and .ghx files.
5. `yak`: the files are packed for Rhino's Package Manager.

Installing and uninstalling, which `installing` runs:

1. `places`: the folders of each Rhino are found.
2. `library`: Loftsman's own files are listed, and its dependencies are fetched with Rhino's pip.
3. `owned_files`: the changes are planned and then made, and are recorded in the `manifest`.

`icons/` draws each component's icon.png, and is run by hand.

A new component needs a folder in ghuser/ and an icon in `icons/`. A new type of input goes in
`script_component.HINTS`, a new example in `examples`, and a new version of Rhino in `places.PYTHONS` and in the
limits of the command's --rhino.

Terms:

chunk, item
    A named branch of a Grasshopper file's tree, and a named, typed value in it.
definition
    A Grasshopper document: components and controls on a canvas, with wires between them.
user object
    A .ghuser file, which holds one component for Grasshopper's toolbar.
hint
    The type to which Rhino converts an input before a script gets it.
access
    Whether a script gets an input as one item, a list or a tree.
part
    One folder of an installation: the components, or one Rhino's library, dependencies or path file.
"""

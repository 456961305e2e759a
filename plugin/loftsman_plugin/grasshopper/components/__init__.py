"""What each component does: one function, from a `Host` and the component's inputs to its outputs by name.

A function converts the document's units to the library's, calls the library, and converts the result back. The modules
are `hulls`, `plates`, `sheets` and `yard`; `flow` for resistance and bulbs; `stability`, `structure` and `transport`.

A new component needs a function here, an entry in `solving.COMPONENTS`, a folder in `ghuser` with its script and
description, and an icon in `packaging.icons`. A new input needs a default, as users keep old scripts.
"""

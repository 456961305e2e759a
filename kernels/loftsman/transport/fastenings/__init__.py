"""Sea-fastenings: the loads in the beams, bearings and braces that hold a cargo, and whether they can bear them.

The stages are:

1. `settings`, `sections`: the cargo and its parts are read as people write them, with their steel sections.
2. `layout`: the parts become nodes, and the beam elements and links of `links`.
3. `modelling`, `contact`: these become a finite element model, in which some links can only push or only pull.
4. `checking`: the model is solved for every load case. `friction` finds what each interface needs so as not to slide,
   and `frames` what the feet put on the barge's frames.
5. `utilisation`: each load is set against its part's strength, with the buckling loads from `buckling`.
6. `verdicts`: what fails, and what could not be checked, is named. `webs` finds the beams that need stiffeners.
7. `envelope`: the worst of the load cases is gathered for each part, in the classes that a user gets.

A new check of a fastening goes in `verdicts`. Write a function that takes the `Utilisation` and yields its words. List
it in `_FAILURES`, or in `_OMISSIONS` if it names what is unchecked. The supports are `used.stowage.supports`: each is a
`links.Link`, whose `kind` is "brace", "bearing" or "spring". If the check has a utilisation, work that out in
`utilisation` and give it a field in `envelope`. If it needs a force that is not yet found, add that to
`checking.FasteningForces`. A new key of the case file's `cargo` or `fastenings` goes in `settings`, and in
docs/transport_case.md. Terms:

brace
    A pinned bar, such as a strut, a lashing or a stopper.
bearing
    A contact that can only push up.
spring
    The deck under a point of a beam. The beam is welded to it, or only rests on it.
support
    A brace, a bearing or a spring.
link
    One straight spring of the model. A brace is one link. A bearing or a spring is three: an upright link, followed
    by two level ones.
contact
    A link that acts only one way, and so can open a gap.
interface
    All the contacts between two bodies that can slide on each other.
foot
    A place where a support lands on the deck.
rocking
    The force at the edge of a beam's flange that keeps the beam from rolling over.
utilisation
    A load over the most that is allowed. A part fails above 1.
"""

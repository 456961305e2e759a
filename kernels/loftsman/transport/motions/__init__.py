"""Motions: how a hull moves in regular waves, by linear potential theory in deep water. The stages are:

1. `panels`: the port half of the wetted hull is covered with quadrilaterals, and her waterplane with a lid.
2. `radiation`: Capytaine's Green function gives the potential of each mode. This is the slow stage, and is cached.
3. `masses`, `equations`: with her inertia and stiffness, the potentials give her motions at any speed and heading.
4. `damping`, `eddies`: the viscous damping of roll is given, read from a decay record, or estimated.
5. `transfer`: the motions are held in a form to which any roll damping can be added without solving again.

`solving` runs them for one hull, and gives the `Motions` of `results`. `tables` replaces all five stages with another
program's RAOs. A new warning goes in `cautions`, a new source of roll damping in `damping.roll_damping`, and a new
setting in `solving.MotionSettings`.

A complex amplitude a stands for Re(a exp(+i ωe t)). Terms:

RAO
    Response amplitude operator: a motion for a metre of wave amplitude.
omega
    The waves' own frequency, in rad/s. The encounter frequency, ωe, is that at which the moving ship meets them.
mode
    One way in which the panels move: the six motions, and two of the fore body alone for the midship moment.
lid
    Panels on the waterplane inside the hull. They remove the method's irregular frequencies.
cog
    The centre of gravity.
"""

"""Seas: wave spectra, wave climates, and the statistics of any linear response. The stages are:

1. `climate`: a route becomes a scatter diagram, from the nautical zones that it passes through.
2. `spectra`: each sea state has a spectrum, and a spreading of its energy about the main heading.
3. `covariance`: with the barge's transfer functions, these give the covariances of her channels in each sea state.
4. `extremes`: the covariances give the largest value of any response, in a design wave, in one sea or on a voyage.

A new family of spectra goes in `spectra`, in `Shape` and `Spectrum`. Terms:

Hs
    The significant wave height, 4 √m0.
Tp, Tz, T1, Te
    The peak, zero-crossing, mean and energy periods of a spectrum.
scatter diagram
    The share of the time for which each pair of Hs and period is met.
channel
    One of ten basic responses: the six accelerations of the centre of gravity, the roll and pitch angles, heave, and
    the midship bending moment.
response
    Any weighted sum of the channels, such as an acceleration at a point or the load in a support. It is given as a
    row of ten weights.
m0, m2
    The variance of a response, and the variance of its rate.
"""

"""The standard normal distribution, over arrays and to full double precision."""

import math

import numpy as np

from rulesengine.runtime.values import Array

LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)

# NumPy has no error function. These are the coefficients, highest power first, of
# mpmath.chebyfit(f, [-1, 1], 24), where f(t) = (z + 5) * mills_ratio(z) and t = (z - 5) / (z + 5).
# One polynomial covers every z, so no row needs a branch.
_PIVOT = 5.0
_COEFFICIENTS = (
    -3.5573872689803867e-10,
    -1.9658975117262993e-09,
    3.314020668482012e-09,
    2.3233082810126316e-08,
    -1.7716963082651302e-08,
    -1.6895078588786814e-07,
    9.714014063729512e-08,
    1.0865133209531299e-06,
    -8.364769829555506e-07,
    -6.940506858753588e-06,
    9.975019887056722e-06,
    4.1812674011026156e-05,
    -0.00012473575030704642,
    -0.00014883252059344195,
    0.0013658591836822514,
    -0.001999962068763271,
    -0.007503282824110726,
    0.05212550242204108,
    -0.17325473408686237,
    0.4136447157321585,
    -0.7859110755465564,
    1.2415470615738775,
    -1.66786659518896,
    1.9280810471531575,
)


def density(z: Array) -> Array:
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


def mills_ratio(z: Array) -> Array:
    """The chance of exceeding z over the density at z, for z of zero or more."""
    inverse = 1 / (z + _PIVOT)
    t = 1 - 2 * _PIVOT * inverse
    total = _COEFFICIENTS[0] * t
    for coefficient in _COEFFICIENTS[1:-1]:
        total += coefficient
        total *= t
    return (total + _COEFFICIENTS[-1]) * inverse


def cdf(z: Array) -> Array:
    tail = density(z) * mills_ratio(np.abs(z))
    return np.where(z > 0, 1 - tail, tail)

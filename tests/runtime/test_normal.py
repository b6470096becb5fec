import mpmath
import numpy as np

from rulesengine.runtime.normal import cdf, mills_ratio


def test_cdf_keeps_full_precision_into_the_far_tail():
    # Multiples of 1/16 have exact squares, so all of the error is the approximation's.
    points = np.arange(-37, 9, 1 / 16)
    with mpmath.workdps(40):
        exact = [float(mpmath.ncdf(point)) for point in points]
    np.testing.assert_allclose(cdf(points), exact, rtol=1.5e-15)


def test_limits():
    assert cdf(np.array([-np.inf, np.inf])).tolist() == [0, 1]
    np.testing.assert_allclose(mills_ratio(np.array([1e12])), 1e-12, rtol=1e-15)

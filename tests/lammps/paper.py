"""The fits of Bagheri, Roy and Poeschel, Comput. Part. Mech. 11, 2179 (2024), and the viscous law.

Transcribed for the tests alone, so that expected values owe nothing to the core. Lower-case v and
g are V* and gap*; angles are in radians.
"""

from collections import namedtuple
from math import acos, cos, exp, inf, log, pi, radians, sin, sqrt

import numpy as np

V_MIN, V_MAX = 1e-6, 0.1


def rupture(v, theta):
    return (1 + theta / 2) * (v ** (1 / 3) + v ** (2 / 3) / 10)


def force(g, v, theta):
    s = g / rupture(v, theta)
    a_theta = 0.4158 * v ** 0.2835 + 0.6474
    b_theta = -0.2087 * v ** 0.3113 + 2.267
    contact = 2 * pi * (1 - 0.3823 * v ** 0.2586) * (1 - a_theta * sin(theta) ** b_theta)
    a_s = -0.3319 * v ** 0.4974 + 0.6717 * v ** 0.1995
    b_s = 13.84 * v ** -0.3909 - 12.11 * v ** -0.3945
    a_c = -0.007815 * log(v) ** 2 - 0.2105 * log(v) - 1.426
    b_c = -1.78 * v ** 0.8351 + 0.6669 * v ** -0.0139
    c_theta = a_c * theta ** 3 + b_c * theta + 1
    return contact * (1 + a_s * s) / (1 + c_theta * a_s * b_s * s + c_theta * b_s * s ** 2)


def area(g, v, theta):
    s, ln = g / rupture(v, theta), log(v)
    a_theta = 0.5615 * v ** -0.00836 + 0.7813 * v ** 0.2046
    b_theta = -0.09168 * v ** -0.02997 - 0.4159 * v ** 0.1933
    contact = exp(0.000734 * ln ** 2 + 0.771 * ln + 2.107)
    contact /= 1 + a_theta * theta + b_theta * theta ** 2

    a_s = 0.00539 * v ** -0.2332 + 0.00029 * v ** -0.0971
    b_s = 0.000057 * v ** -0.5419 + 0.01318 * v ** -0.2780
    c_s = -0.003518 * v ** 0.0237 + 0.00123 * v ** -0.2918
    d_s = -0.003147 * v ** -0.0244 + 0.00475 * v ** -0.2453
    a_e = 0.0000298 * ln ** 4 + 0.00111 * ln ** 3 + 0.01421 * ln ** 2 + 0.05821 * ln + 0.2012
    b_e = 0.0000877 * ln ** 4 + 0.00305 * ln ** 3 + 0.03849 * ln ** 2 + 0.2521 * ln + 0.243
    a_f = -0.9185 * v ** 0.0612 - 11.46 * v ** 0.8370
    b_f = 3.078 * v ** 0.09386 + 12.77 * v ** 0.68
    a_g = -0.9588 * v ** 0.0607 - 7.343 * v ** 0.818
    b_g = 3.119 * v ** 0.07801 + 7.643 * v ** 0.5406
    e_theta = (a_e * theta ** 2 + a_e * theta - b_e) / (theta - b_e)
    f_theta = a_f * theta ** 2 + b_f * theta + 1
    g_theta = a_g * theta ** 2 + b_g * theta + 1
    above = a_s * s ** 3 - e_theta * f_theta * (1 + theta) * b_s * s ** 2 - c_s * s - 0.01
    below = a_s * s ** 4 - f_theta * (1 + theta) * d_s * s ** 2 - e_theta * g_theta * a_s * s - 0.01
    return contact * above / below


def mean_radius(radius1, radius2):
    """A wall has an infinite radius."""
    return 2 * radius1 if radius2 == inf else 2 * radius1 * radius2 / (radius1 + radius2)


def mean_angle(degrees1, degrees2):
    """The angle, in degrees, that stands for two."""
    return acos((cos(radians(degrees1)) + cos(radians(degrees2))) / 2) * 180 / pi


def volume_in_range(volume, radius):
    return min(max(volume / radius ** 3, V_MIN), V_MAX)


Fit = namedtuple("Fit", "force area rupture")


def fit(gap, volume, degrees, radius=1.0, gamma=1.0):
    """A bridge in the user's units, at the nearest V* that the fits cover."""
    g, v, theta = max(gap, 0) / radius, volume_in_range(volume, radius), radians(degrees)
    if g > rupture(v, theta):
        return Fit(0.0, 0.0, radius * rupture(v, theta))
    return Fit(gamma * radius * force(g, v, theta), radius ** 2 * area(g, v, theta),
               radius * rupture(v, theta))


def drag(velocity, normal, gap, volume, radius, viscosity, gap_min):
    """The viscous force on a body whose partner moves past it at this velocity."""
    h, r = max(gap, gap_min), radius / 2
    w = 1 - (h / radius) / sqrt((h / radius) ** 2 + 2 * volume_in_range(volume, radius) / pi)
    along = np.dot(velocity, normal) * normal
    sliding = max(0.0, 8 / 15 * log(r / h) + 0.9588)
    return 6 * pi * viscosity * r * (r * w ** 2 / h * along + sliding * (velocity - along))

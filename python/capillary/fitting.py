# SPDX-License-Identifier: MIT
"""Fits a bridge's volume and contact angle to its measured force.

The force drops to 0 at rupture. Least squares cannot follow such a step, and a real bridge often
breaks a little early or late. So the place of the drop is found on its own, and the parameters come
from the points before it. There the law's curve is continued at its last value, if it ends sooner.
"""
import warnings
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, cases
from ._core import Array
from .laws import evaluate

# The parameters are the logarithm of the volume and the angle's versine, 1 - cos(theta). The force
# is nearly linear in the versine, whereas near 0 it does not change with the angle itself.
# The steps of the derivatives are wide enough to average over the error of a law's table.
_STEPS = np.array([1e-3, 2e-4])

# The coarse search that gives the start: its steps in the parameters, and its most points.
_COARSE_STEPS, _COARSE_POINTS = (0.15, 0.1), 400

_MOST_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class Fit:
    """The errors are one standard deviation, and 0 for a parameter that was given."""
    volume: float
    volume_error: float
    theta: float  # in degrees
    theta_error: float
    covariance: Array  # of the volume and the angle
    rupture: float  # the gap at which the fitted bridge breaks
    force: Array  # the fitted curve, at the measured gaps
    bridged: NDArray[np.bool_]  # the points before the measured rupture, which are those fitted
    scatter: float  # the root mean square of their residuals
    chi_square: float  # for each degree of freedom; NaN without `sigma`

    def __repr__(self) -> str:
        return (f"Fit(volume = {self.volume:.5g} ± {self.volume_error:.2g}, theta = "
                f"{self.theta:.2f} ± {self.theta_error:.2g} degrees, from "
                f"{np.count_nonzero(self.bridged)} of {len(self.bridged)} points)")


def _versine(theta: float) -> float:
    return float(2 * np.sin(np.radians(theta) / 2)**2)


def _angle(versine: float) -> float:
    """Rounded, so that the end of a law's range comes back as it was."""
    return round(float(np.degrees(2 * np.arcsin(np.sqrt(np.clip(versine / 2, 0, 1))))), 10)


@dataclass
class _Curve:
    """The measured points in order of their gaps, and what is known of the bridge."""
    gap: Array
    force: Array
    weight: Array
    known: dict[str, Any]

    def part(self, chosen: slice) -> "_Curve":
        return _Curve(self.gap[chosen], self.force[chosen], self.weight[chosen], self.known)

    def predicted(self, log_volume: ArrayLike, versine: float) -> Array:
        volume, theta = np.exp(log_volume), _angle(versine)
        last = evaluate(0, volume, theta, **self.known).rupture * (1 - 1e-9)
        return evaluate(np.minimum(self.gap, last), volume, theta, **self.known).force

    def residuals(self, parameters: Array) -> Array:
        return (self.predicted(parameters[0], parameters[1]) - self.force) * self.weight

    def costs_of_drops(self, predicted: Array) -> Array:
        """At k, the sum of squares if only the first k + 1 points are bridged, less a constant."""
        gain = ((predicted - self.force)**2 - self.force**2) * self.weight**2
        return np.cumsum(gain, axis=-1)

    def count_bridged(self, parameters: Array) -> int:
        costs = self.costs_of_drops(self.predicted(parameters[0], parameters[1]))
        return int(np.searchsorted(self.gap, self.gap[np.argmin(costs)], side="right"))


def fit(gap: ArrayLike, force: ArrayLike, radius: float = 1, radius2: Optional[float] = None,
        gamma: float = 1, model: str = "young_laplace", *, sigma: Optional[ArrayLike] = None,
        volume: Optional[float] = None, theta: Optional[float] = None,
        theta2: Optional[float] = None) -> Fit:
    """The volume and contact angle that best explain forces measured at these gaps.

    A positive force attracts. The points may be in any order, and may go on past rupture. `sigma`
    is the standard deviation of the forces, one for all or one each; without it the errors come
    from the scatter. Give `volume` or `theta` to hold it fixed. `theta2` is the known angle on the
    second body; without it both have the fitted one. The rest is as in `evaluate`.
    """
    if volume is not None and theta is not None:
        raise ValueError("volume and theta are both given, so nothing is left to fit")
    known = _known(radius, radius2, gamma, theta2, model)
    curve, order = _measured(gap, force, sigma, known)
    bounds = _bounds(known, volume, theta)
    parameters, count = _search(curve, bounds)

    bridged = curve.part(slice(count))
    residuals = bridged.residuals(parameters)
    free = bounds[0] < bounds[1]
    chi_square = float(residuals @ residuals) / (count - np.count_nonzero(free))
    covariance = np.zeros((2, 2))
    covariance[np.ix_(free, free)] = _inverse_curvature(_jacobian(bridged, parameters, bounds))
    if sigma is None:
        covariance *= chi_square
    _warn_at_bounds(parameters, bounds, model)

    best_volume = float(np.exp(parameters[0]) if volume is None else volume)
    best_theta = _angle(parameters[1])
    slopes = [best_volume, _degrees_per_versine(parameters[1], np.sqrt(covariance[1, 1]))]
    covariance *= np.outer(slopes, slopes)
    errors = np.sqrt(np.diag(covariance))
    rank = np.argsort(order)
    best = evaluate(curve.gap[rank], best_volume, best_theta, **known)
    return Fit(best_volume, float(errors[0]), best_theta, float(errors[1]), covariance,
               float(best.rupture[0]), best.force, rank < count,
               float(np.sqrt(np.mean((residuals / bridged.weight)**2))),
               float("nan") if sigma is None else float(chi_square))


# ---- Inputs -------------------------------------------------------------------------------------

def _known(radius: Any, radius2: Any, gamma: Any, theta2: Any, model: str) -> dict[str, Any]:
    if model == cases.SOLVER:
        raise ValueError(f"the solver is too slow for a fit; {cases.EXACT} is its table")
    checked = {"radius": cases.positive("radius", radius), "gamma": cases.positive("gamma", gamma),
               "radius2": cases.second_radius(radius if radius2 is None else radius2)}
    if theta2 is not None:
        checked["theta2"] = cases.angle("theta2", theta2, model)
    return {"model": cases.law_name(model),
            **{name: cases.single(name, value) for name, value in checked.items()}}


def _measured(gap: Any, force: Any, sigma: Any, known: dict[str, Any]) -> tuple[_Curve, np.ndarray]:
    gaps, forces = cases.finite("gap", gap), cases.finite("force", force)
    if gaps.ndim != 1 or gaps.shape != forces.shape or len(gaps) < 3:
        raise ValueError(f"gap has the shape {gaps.shape} and force {forces.shape}; they must be "
                         "two lists of one length, 3 or more")
    radius = _core.mean_radius(known["radius"], known["radius2"])
    contact_force = 2 * np.pi * known["gamma"] * radius
    if np.sort(forces)[-3] > 2 * contact_force:
        raise ValueError(f"the force reaches {forces.max():g}, but no bridge between these bodies "
                         f"pulls with more than 2 pi gamma R = {contact_force:g}; check that "
                         "force, radius and gamma are in one system of units")
    sigmas = cases.positive("sigma", np.abs(forces).max() or 1 if sigma is None else sigma)
    if sigmas.shape not in ((), gaps.shape):
        raise ValueError(f"sigma has the shape {sigmas.shape}; give one number, or one for each "
                         f"of the {len(gaps)} points")
    order = np.argsort(gaps, kind="stable")
    weights = np.broadcast_to(1 / sigmas, gaps.shape)
    return _Curve(gaps[order], forces[order], weights[order], known), order


def _bounds(known: dict[str, Any], volume: Any, theta: Any) -> Array:
    """The lower bounds of the parameters, then the upper ones. They are equal for a given one."""
    model = known["model"]
    volumes = _core.volume_range(_core.law(model, wide=True), known["radius"], known["radius2"])
    angles = (0.0, cases.largest_angle(model))
    if volume is not None:
        volumes = (cases.single("volume", evaluate(0, volume, 0, **known).volume),) * 2
    if theta is not None:
        angles = (cases.single("theta", cases.angle("theta", theta, model)),) * 2
    return np.column_stack([np.log(volumes), [_versine(angle) for angle in angles]])


# ---- The search ---------------------------------------------------------------------------------

def _coarse_start(curve: _Curve, bounds: Array) -> Array:
    sample = curve.part(slice(None, None, 1 + len(curve.gap) // _COARSE_POINTS))
    log_volumes, versines = (np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)
                             for low, high, step in zip(*bounds, _COARSE_STEPS))
    costs = np.array([sample.costs_of_drops(sample.predicted(log_volumes[:, None], versine)).min(1)
                      for versine in versines])
    row, column = np.unravel_index(np.argmin(costs), costs.shape)
    if costs[row, column] >= 0:
        raise ValueError("no bridge explains these forces better than none; check that a positive "
                         "force attracts, and that gap and radius are in one system of units")
    return np.array([log_volumes[column], versines[row]])


def _jacobian(curve: _Curve, parameters: Array, bounds: Array) -> Array:
    """A column for each free parameter."""
    columns = []
    for step in np.diag(_STEPS)[bounds[0] < bounds[1]]:
        above, below = (np.clip(parameters + sign * step, *bounds) for sign in (1, -1))
        columns.append((curve.residuals(above) - curve.residuals(below)) / (above - below).sum())
    return np.column_stack(columns)


def _least_squares(curve: _Curve, start: Array, bounds: Array) -> Array:
    # SciPy takes longer to import than all the rest, and only a fit needs it.
    from scipy.optimize import least_squares
    free = bounds[0] < bounds[1]

    def whole(values: Array) -> Array:
        parameters = start.copy()
        parameters[free] = values
        return parameters

    # The method moves only slowly away from a start that lies on a bound.
    inside = np.clip(start, bounds[0] + 10 * _STEPS, bounds[1] - 10 * _STEPS)
    found = least_squares(lambda values: curve.residuals(whole(values)), inside[free],
                          lambda values: _jacobian(curve, whole(values), bounds),
                          bounds=tuple(bounds[:, free]), x_scale=_STEPS[free] * 100, gtol=1e-14)
    if not found.success:
        raise RuntimeError(f"the fit did not converge ({found.message}); plot the points, and take "
                           "out those of the approach or of solid contact")
    return whole(found.x)


def _search(curve: _Curve, bounds: Array) -> tuple[Array, int]:
    """The parameters and the number of bridged points, each improved in turn."""
    parameters = _coarse_start(curve, bounds)
    count = curve.count_bridged(parameters)
    tried: list[int] = []
    while count not in tried and len(tried) < _MOST_ROUNDS:
        if count <= np.count_nonzero(bounds[0] < bounds[1]):
            raise ValueError(f"only {count} point(s) lie before rupture, too few for a fit; check "
                             "that gap and radius are in one system of units")
        tried.append(count)
        parameters = _least_squares(curve.part(slice(count)), parameters, bounds)
        count = curve.count_bridged(parameters)
    rupture = evaluate(0, np.exp(parameters[0]), _angle(parameters[1]), **curve.known).rupture
    if np.median(curve.gap[:tried[-1]]) > rupture:
        raise ValueError(f"the force goes on to the gap {curve.gap[tried[-1] - 1]:g}, but the "
                         f"bridge that fits best breaks at {rupture:g}; check that gap and radius "
                         "are in one system of units, and that the force is 0 after rupture")
    return parameters, tried[-1]


def _inverse_curvature(jacobian: Array) -> Array:
    lengths = np.linalg.norm(jacobian, axis=0)
    if not lengths.all() or np.linalg.cond(jacobian / lengths) > 1e6:
        raise ValueError("these points cannot tell the volume from the angle; measure at more "
                         "gaps, or give one of volume and theta")
    return np.linalg.inv(jacobian.T @ jacobian)


def _degrees_per_versine(versine: float, error: float) -> float:
    """Over one standard deviation, on the side where the angle changes more."""
    change = max(abs(_angle(versine + sign * error) - _angle(versine)) for sign in (1, -1))
    return change / error if error else 0.0


def _warn_at_bounds(parameters: Array, bounds: Array, model: str) -> None:
    at_bound = (np.abs(parameters - bounds) < _STEPS) & (bounds[0] < bounds[1])
    at_bound[0, 1] = False  # an angle of 0 is common, and the limit is nature's
    for name in np.array(["volume", "theta"])[at_bound.any(axis=0)]:
        warnings.warn(f"the fitted {name} is at the end of the range of {model}, so the true one "
                      "may lie beyond it; check the units, and compare .force with the points",
                      RuntimeWarning, stacklevel=3)

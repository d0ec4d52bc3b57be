"""The all-pairs model with `suction` and with `flow instant`.

The plugin reads volumes from a table of the inverse of p(V). This samples p(V) itself, for every
pair on every step, and searches each curve.
"""

from math import radians, sqrt

import numpy as np
from scipy.interpolate import CubicSpline

from . import paper
from .allpairs import AllPairs
from .harness import command_suctions

# Each curve is sampled at even steps of log V, and a spline fills in between them.
COARSE, FINE = np.linspace(0, 1, 30), np.linspace(0, 1, 2000)
REFINEMENT = CubicSpline(COARSE, np.eye(len(COARSE)))(FINE)


def least_volume(link):
    """The V* that only just spans the link. The rupture distance is quadratic in its cube root."""
    theta = radians(paper.mean_angle(*link.liquid.angles))
    root = sqrt(25 + 10 * link.rough_gap / link.radius / (1 + theta / 2)) - 5
    return max(1.000001 * root ** 3, paper.V_MIN)


def volumes_along(link, parts):
    least = least_volume(link)
    return least * (paper.V_MAX / least) ** parts * link.radius ** 3


class FallingBranch:
    """The part of a link's p(V) from its maximum on."""

    def __init__(self, link, suctions):
        fine = REFINEMENT @ suctions
        peak = fine.argmax()
        self.suctions, self.volumes = fine[peak:][::-1], volumes_along(link, FINE[peak:])[::-1]

    def volume_at(self, suction):
        return np.interp(suction, self.suctions, self.volumes, right=0)


class WithBranches(AllPairs):
    tolerance = 2e-3

    def look(self, frame):
        super().look(frame)
        self.branches = {}

    def find_branches(self, keys):
        links = {key: self.links[key] for key in keys if key not in self.branches
                 and key in self.links and least_volume(self.links[key]) < paper.V_MAX}
        if links:
            suctions = command_suctions(link.as_equal_spheres(volume) for link in links.values()
                                        for volume in volumes_along(link, COARSE).tolist())
            for key, row in zip(links, np.reshape(suctions, (len(links), -1))):
                self.branches[key] = FallingBranch(links[key], row)

    def volumes_at(self, suction, keys):
        """0 where no bridge can have this suction."""
        self.find_branches(keys)
        found = {key: self.branches[key].volume_at(suction) if key in self.branches else 0
                 for key in keys}
        return {key: volume if volume and volume >= self.dry * self.links[key].radius ** 3 else 0
                for key, volume in found.items()}


class AtImposedSuction(WithBranches):
    uses_films = False

    def start_volumes(self, keys):
        return self.volumes_at(self.style.suction, keys)

    def rupture(self, spared=()):
        for key, volume in self.start_volumes(self.bridges).items():
            if volume:
                self.ledger["supplied"] += volume - self.bridges[key]
                self.bridges[key] = volume
            elif not (key in spared and key in self.links):
                self.break_bridge(key)


class AtOneSuction(WithBranches):
    common_suction = 0

    def new_volumes(self, keys):
        return self.volumes_at(self.common_suction, keys)

    def held_at(self, suction):
        return sum(self.volumes_at(suction, self.bridges).values())

    def lowest_suction_within(self, goal):
        """What the bridges hold falls in steps where they rupture, so this bisects."""
        if self.held_at(0) <= goal:
            return 0
        low, high = 0, 1
        while self.held_at(high) > goal:
            low, high = high, 2 * high
        while high - low > 1e-7 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if self.held_at(middle) > goal else (low, middle)
        return high

    def move_liquid(self, dt):
        self.evaporate(dt)
        liquid = sum(self.bridges.values()) + sum(self.films.values())
        thirst = sum(self.thirst.values())
        seeds = min(thirst, liquid / 2)
        volumes = self.level_bridges(liquid - seeds)
        surplus = liquid - seeds - sum(volumes.values()) if self.common_suction == 0 else 0
        for name, share in self.shares_of_surplus().items():
            seed = self.thirst.get(name, 0)
            self.films[name] = surplus * share + (seeds * seed / thirst if seed else 0)
        self.bridges, self.thirst = volumes, {}

    def level_bridges(self, goal):
        """Breaks those that cannot bear the common suction, and gives the others' volumes."""
        while True:
            self.common_suction = self.lowest_suction_within(goal)
            volumes = self.volumes_at(self.common_suction, self.bridges)
            if all(volumes.values()):
                return volumes
            for key in [key for key in volumes if not volumes[key]]:
                self.break_bridge(key)

    def shares_of_surplus(self):
        """As the films are, or without any, by the particles' wet surfaces."""
        weights = {name: self.films[name] for name in self.particles}
        if not any(weights.values()):
            weights = {name: particle.radius ** 2 * (self.film_angle(particle.type) is not None)
                       for name, particle in self.particles.items()}
        total = sum(weights.values())
        return {name: weight / total for name, weight in weights.items()}

"""Seeded random packings, keywords and sequences of commands, in prescribed motion.

A case is written for one `Variant`, and the same seed means the same physics in every variant.
Particles carry a label, in their charge, that outlives renumbering.
"""

import copy
import itertools
import random
from collections import namedtuple
from dataclasses import replace

import numpy as np

from .scenes import GLIDE, Sphere, controls, scene, words, write_file
from .settings import AIR, Liquid, Settings, Style, Uneven, Wall

Variant = namedtuple("Variant", "ranks newton skin neighbor sort units")

SPEED = 0.04
MARGIN = 0.2  # centres turn back this far from the ends of a closed axis


class Case:
    """`scripts` run in turn, each from the restart file of the one before.

    `features` are drawn only on request: humidity, roughness, clock, flow, instant, suction, pores
    and vapour.
    """

    def __init__(self, seed, variant, features=""):
        self.features = features.split()
        self.humid = "humidity" in self.features
        self.random, self.variant, self.units = random.Random(seed), variant, variant.units
        self.scripts, self.history, self.actions = [""], [], []
        self.names = (f"item{k}" for k in itertools.count())
        self.draw_world()
        self.begin()
        self.run()
        for _ in range(5):
            for action in self.random.choices(self.COMMANDS, k=self.random.choice([1, 1, 2, 3])):
                self.actions.append(action.__name__)
                action(self)
            self.random.choice(self.RUNS)(self)

    def write(self, text):
        self.scripts[-1] += text + "\n"

    def chance(self, probability):
        return self.random.random() < probability

    def maybe(self, probability, value):
        return value if self.chance(probability) else None

    def spread(self, low, high):
        return low * (high / low) ** self.random.random()

    def lengths(self, *values):
        return words(*(np.multiply(value, self.units.length) for value in values))

    def draw_world(self):
        self.types = self.random.randint(1, 3)
        self.smallest = self.random.choice([1.0, 0.7, 0.4])
        self.closed = self.random.choice(["", "", "z", "z", "xz", "xyz"])
        if "vapour" in self.features and "z" not in self.closed:
            self.closed = "z"
        self.box = np.array([self.random.uniform(8, 9) for _ in range(3)])
        self.tilt = None if self.closed else self.maybe(0.5, self.random.uniform(-2, 2))
        self.scaled = self.chance(0.4)
        self.settings = Settings(self.draw_style(), self.draw_liquids())
        self.spheres = [self.draw_sphere() for _ in range(self.random.randint(40, 60))]
        self.labels = list(range(1, len(self.spheres) + 1))
        self.new_labels = itertools.count(len(self.spheres) + 1)

    def draw_place(self):
        return np.array([self.random.uniform(0.5, length - 0.5) for length in self.box])

    def draw_vector(self, size):
        return np.array([self.random.uniform(-size, size) for _ in range(3)])

    def draw_sphere(self):
        return Sphere(self.draw_place(), self.random.uniform(self.smallest, 1),
                      self.random.randint(1, self.types), self.draw_vector(SPEED),
                      self.draw_vector(SPEED))

    def draw_amount(self, probability, low, high):
        amount = self.spread(low, high)
        return self.maybe(probability, Uneven(amount) if self.chance(0.3) else amount)

    def draw_style(self):
        evaporation = self.draw_amount(1 if self.humid else 0.7, 2e-4, 5e-3)
        supply = self.random.choice(["film", "content"])
        return Style(evaporation=evaporation, **{supply: self.draw_amount(0.7, 1e-3, 3e-2)},
                     liquid=self.maybe(0.2, "conserved"),
                     start=self.random.choice([None, "reach", "contact", "none"]),
                     form=self.random.choice([None, "contact", "reach"]),
                     volume="scaled" if self.scaled else self.maybe(0.2, "absolute"),
                     dry=self.maybe(0.5, self.spread(2e-6, 5e-5)),
                     residual=evaporation and self.maybe(0.2, self.spread(1e-4, 1e-3)),
                     humidity=self.draw_air() if self.humid else None, **self.draw_transport())

    def draw_transport(self):
        draws = {"clock": lambda: {"clock": self.spread(0.3, 3)},
                 "flow": lambda: {"flow": self.spread(1e-6, 1e-4)},
                 "instant": lambda: {"flow": "instant"},
                 "suction": lambda: {"suction": self.spread(5, 30)},
                 "pores": lambda: {"pores": 1.5}}
        return {keyword: value for name in self.features if name in draws
                for keyword, value in draws[name]().items()}

    def draw_air(self):
        """Suctions are mostly 5 to 100, so that some bridges dry while others grow."""
        return self.random.uniform(0.4, 0.9), self.spread(30, 100)

    def draw_liquid(self, two_angles):
        # Never so much that `volume` is above the law's range for every pair of two types.
        most = 0.1 if self.scaled else 0.1 * self.smallest ** 3
        return Liquid(self.spread(0.5, 2), self.random.choice([0, self.random.uniform(0, 50), 50]),
                      self.spread(1e-3, most),
                      self.maybe(0.5 * two_angles, self.random.uniform(0, 50)),
                      self.maybe(0.3, (self.spread(0.1, 1), self.spread(1e-3, 3e-2))),
                      self.spread(1e-3, 5e-2) if "roughness" in self.features else 0)

    def draw_liquids(self):
        liquids = {}
        for i, j in itertools.combinations_with_replacement(range(1, self.types + 1), 2):
            liquid = self.draw_liquid(two_angles=i != j)
            is_dry = j > 1 and self.chance(0.3) and "pores" not in self.features
            liquids[i, j] = replace(liquid, volume=0) if is_dry else liquid
        return liquids

    def begin(self):
        units = self.units
        spheres = [Sphere(s.x * units.length, s.radius * units.length, s.type, s.v * units.speed,
                          s.omega / units.time) for s in self.spheres]
        self.write(scene(
            spheres, self.box * units.length, types=self.types, units=units.name, labelled=True,
            boundary=" ".join("f" if axis in self.closed else "p" for axis in "xyz"),
            newton=self.variant.newton, tilt=self.tilt and self.tilt * units.length))
        self.resume(self.settings.pair_commands(units))
        for _ in self.closed:
            self.add_wall()

    def resume(self, pair_commands):
        skin = self.variant.skin * self.units.length
        self.write(controls(skin, self.units.time) + pair_commands + GLIDE)
        self.write(f"neighbor {skin} {self.variant.neighbor}")
        self.write(f"atom_modify sort {self.variant.sort} {self.lengths(1.5)}")
        self.write("region everywhere block INF INF INF INF INF INF")
        self.tiled = False
        if "vapour" in self.features:
            self.write(AIR.command())
        for axis, length in zip("xyz", self.box):
            if axis in self.closed:
                self.write(f"fix turn{axis} all wall/reflect {axis}lo {self.lengths(MARGIN)} "
                           f"{axis}hi {self.lengths(length - MARGIN)} units box")
        for name in self.settings.walls:
            self.write(self.settings.wall_command(name, self.units))
        for types in self.settings.excluded:
            self.write("neigh_modify exclude type {} {}".format(*types))

    def group_of(self, labels):
        name = next(self.names)
        self.write(f"variable {name} atom " + "||".join(f"q=={label}" for label in labels))
        self.write(f"group {name} variable {name}")
        return name

    def pick(self, most):
        return self.random.sample(self.labels, self.random.randint(1, most))

    # ---- Runs

    def run(self, steps=None):
        steps = self.random.randint(6, 14) if steps is None else steps
        self.write(f"record {steps} 1")
        self.history.append(copy.deepcopy(self.settings))

    def run_no_steps(self):
        self.run(0)

    def run_with(self, fix):
        self.actions.append(fix.split()[1])
        self.write(f"fix during {fix}")
        self.run()
        self.write("unfix during")

    def run_and_lose(self):
        (label,) = self.pick(1)
        self.labels.remove(label)
        self.run_with(f"{self.group_of([label])} evaporate {self.random.randint(1, 5)} 1 "
                      "everywhere 7")

    def run_and_deposit(self):
        sphere, name, label = self.draw_sphere(), next(self.names), next(self.new_labels)
        self.labels.append(label)
        sections = {"Coords": "0 0 0", "Types": sphere.type, "Charges": label,
                    "Diameters": self.lengths(2 * sphere.radius), "Masses": 1}
        self.write(write_file(name, "grain\n1 atoms" + "".join(
            f"\n{section}\n\n1 {value}" for section, value in sections.items())))
        self.write(f"molecule {name} {name}")
        self.write(f"region {name} sphere {self.lengths(self.box / 2, 1.5)} units box")
        self.run_with(f"all deposit 1 0 3 {self.random.randint(1, 9999)} region {name} mol {name} "
                      "units box")

    def run_and_shear(self):
        if self.tilt is None:
            return self.run()
        self.run_with(f"all deform 1 xy erate {0.004 / self.units.time} remap x")

    # ---- Commands between runs

    def restart(self):
        self.write("write_restart case.restart")
        self.scripts.append(f"newton {self.variant.newton}\nread_restart case.restart\n")
        # The file holds the keywords, but not the variables that they name.
        variables = self.settings.style.command(self.units).rpartition("\n")[0] + "\n"
        self.resume(self.settings.pair_commands(self.units) if self.chance(0.5)
                    else variables + self.settings.coefficient_commands(self.units))

    def balance(self):
        self.tiled = self.chance(0.5) and self.tilt is None or self.tiled
        self.write("comm_style tiled\nbalance 0.9 rcb" if self.tiled
                   else "balance 0.9 shift xyz 5 1.0")

    def delete(self):
        labels = self.pick(4)
        self.labels = [label for label in self.labels if label not in labels]
        group = self.group_of(labels)
        self.write(f"delete_atoms group {group} compress {self.random.choice(['yes', 'no'])}")

    def leave_restart_behind(self):
        """LAMMPS refuses to create or displace atoms between read_restart and the first run."""
        if "record" not in self.scripts[-1]:
            self.run_no_steps()

    def insert(self):
        self.leave_restart_behind()
        sphere, label = self.draw_sphere(), next(self.new_labels)
        self.write(f"create_atoms {sphere.type} single {self.lengths(sphere.x)} units box "
                   "remap yes")
        group = self.group_of([0])
        self.write(f"set group {group} diameter {self.lengths(2 * sphere.radius)} charge {label}")
        self.labels.append(label)

    def renumber(self):
        self.write("reset_atoms id sort yes")

    def displace(self):
        self.leave_restart_behind()
        move = self.draw_vector(self.random.choice([0.1, 3]))
        move *= [axis not in self.closed for axis in "xyz"]
        group = self.group_of(self.pick(4))
        self.write(f"displace_atoms {group} move {self.lengths(move)} units box")

    def resize(self):
        radius = self.random.uniform(0.8 * self.smallest, 1.05)
        self.write(f"set group {self.group_of(self.pick(8))} diameter {self.lengths(2 * radius)}")

    def retype(self):
        kind = self.random.randint(1, self.types)
        self.write(f"set group {self.group_of(self.pick(8))} type {kind}")

    def restyle(self):
        self.settings.style = self.draw_style()
        self.write(self.settings.pair_commands(self.units))

    def change_liquids(self):
        self.settings.liquids = self.draw_liquids()
        self.write(self.settings.coefficient_commands(self.units))

    def exclude(self):
        if self.settings.excluded:
            self.settings.excluded = frozenset()
            self.write("neigh_modify exclude none")
        elif self.types > 1:
            self.settings.excluded = frozenset([(1, 2)])
            self.write("neigh_modify exclude type 1 2")

    def add_wall(self):
        if not self.closed:
            return
        axis, name = self.random.choice(self.closed), next(self.names)
        bounds = [(self.random.uniform(0, 0.1), length - self.random.uniform(0, 0.1))
                  for length in self.box]
        if self.closed == "xyz" and self.chance(0.5):
            shape, bounds = "block", sum(bounds, ())
        else:
            lo, hi = bounds["xyz".index(axis)]
            shape, bounds = f"{axis}plane", self.random.choice([(lo, hi), (lo, None), (None, hi)])
        self.settings.walls[name] = Wall(self.draw_liquid(two_angles=True), shape, bounds)
        self.write(self.settings.wall_command(name, self.units))

    def remove_wall(self):
        if self.settings.walls:
            name = self.random.choice(list(self.settings.walls))
            del self.settings.walls[name]
            self.write(f"unfix {name}")

    RUNS = [run, run, run, run_no_steps, run_and_lose, run_and_deposit, run_and_shear]
    COMMANDS = [restart, restart, balance, delete, delete, insert, renumber, displace, resize,
                retype, restyle, restyle, change_liquids, exclude, add_wall, remove_wall]

"""The liquid rules under `model bagheri`, done the slow and obvious way.

It shares no code with the plugin or the core: no neighbour lists, ranks, ghosts or tables. It is
told where the particles are, and works out the bridges, films, forces and ledger by itself.

The one exception is the suction, which humid air and flow need and the paper does not give. It
comes from the tables of the `capillary` command, which other tests hold against the solver.
"""

import itertools
from collections import Counter, defaultdict, namedtuple
from math import cos, exp, inf, pi, radians

import numpy as np
from scipy.optimize import brentq

from . import paper
from .harness import command_suctions
from .settings import value_for

TOUCHING = 1e-12
FARTHEST = 1.5  # no rupture distance is this many times the largest radius

Particle = namedtuple("Particle", "type radius x v omega")
Surface = namedtuple("Surface", "wall number")


def particles_in(frame, label):
    atoms = frame.atoms
    return {int(name): Particle(int(kind), *rest) for name, kind, *rest in zip(
        atoms[label], atoms["type"], atoms["radius"], atoms["x y z"], atoms["vx vy vz"],
        atoms["omegax omegay omegaz"])}


class Link(namedtuple("Link", "liquid gap radius normal touching")):
    """Two bodies that could be bridged. The normal points from the first to the second."""

    @property
    def rough_gap(self):
        return max(self.gap, 0) + self.liquid.roughness

    def fit(self, volume):
        return paper.fit(self.rough_gap, volume, paper.mean_angle(*self.liquid.angles), self.radius,
                         self.liquid.gamma)

    def spanned_by(self, volume):
        return self.rough_gap <= self.fit(volume).rupture

    def as_equal_spheres(self, volume):
        return (self.rough_gap, paper.volume_in_range(volume, self.radius) * self.radius ** 3,
                paper.mean_angle(*self.liquid.angles), self.radius, self.liquid.gamma)


def make_link(liquid, distance, normal, radius1, radius2):
    radii = radius1 + (0 if radius2 == inf else radius2)
    return Link(liquid, distance - radii, paper.mean_radius(radius1, radius2), normal,
                distance - radii <= TOUCHING * radii)


def ends(key):
    """The particles of a bridge, which is named by two labels, or by a label and a surface."""
    return key[:1] if isinstance(key[1], Surface) else key


def cap_area(volume, degrees):
    c = cos(radians(degrees))
    if c == 1:
        return inf
    radius = (3 * volume / (pi * (1 - c) ** 2 * (2 + c))) ** (1 / 3)
    return 2 * pi * radius ** 2 * (1 - c)


class AllPairs:
    tolerance = 1e-9  # of volumes; the models that build on this one follow tables and solvers

    def __init__(self, label="id"):
        self.label = label  # the dump column that names a particle for life
        self.bridges, self.films, self.links = {}, defaultdict(float), {}
        self.ledger = Counter()
        self.seen = {}  # each particle's type at the last set-up or step
        self.due = {}  # see end_run
        self.thirst = {}  # what each particle's new contacts asked for in vain
        self.has_chosen = False  # see set_up
        self.filmed, self.wet_types, self.known_walls = set(), set(), set()

    def set_up(self, frame, settings):
        self.settings, self.style = settings, settings.style
        self.look(frame)
        # The rules leave open whether set-up or the first step ends a bridge that was already
        # too long, and that a command has made worse. There the model does as the frame did.
        undecided = {key for key, excess in self.due.items()
                     if key in self.links and self.excess_length(key) > excess + 1e-9}
        self.has_chosen |= bool(undecided)
        self.rupture(spared={key for key in self.due
                             if key not in undecided or self.is_shown(key, frame)})
        self.give_films(self.particles)
        if self.style.start != "none":
            new = [key for key in self.links if self.is_new(key)]
            self.form(self.start_volumes(self.unbridged(new, self.style.start or "reach")),
                      gift=not (self.has_film and self.uses_films))
        self.remember_types()
        self.wet_types = {types for types, liquid in settings.liquids.items() if liquid.volume}
        self.known_walls = set(settings.walls)
        self.add_forces()

    def step(self, frame, dt):
        self.look(frame)
        self.rupture()
        self.give_films(set(self.particles) - set(self.seen))
        self.remember_types()
        self.form(self.new_volumes(self.unbridged(self.links, self.style.form or "contact")),
                  gift=not self.uses_films)
        self.add_forces()
        self.move_liquid(dt * (self.style.clock or 1))

    def move_liquid(self, dt):
        suctions = self.suctions(self.bridges) if self.style.flow else {}
        capacities = {key: self.capacity(key, suction) for key, suction in suctions.items()}
        self.evaporate(dt)
        if self.style.flow:
            self.let_flow(suctions, capacities, self.style.flow * dt)

    def end_run(self, frame):
        """Bridges that the end of the last step overstretched are the next step's business."""
        self.look(frame)
        self.due = {key: self.excess_length(key) for key in self.bridges if not self.holds(key)}

    def excess_length(self, key):
        return self.links[key].rough_gap - self.links[key].fit(self.bridges[key]).rupture

    def is_shown(self, key, frame):
        """Whether the frame has this bridge. Its length tells one wall from another."""
        labels = dict(zip(frame.atoms["id"], frame.atoms[self.label]))
        return any({labels[k] for k in (i, j) if k} == set(ends(key))
                   and abs(gap - self.links[key].gap) < 1e-9
                   for i, j, gap in frame.bridges["id1 id2 gap"])

    def remember_types(self):
        self.seen = {name: particle.type for name, particle in self.particles.items()}

    @property
    def has_film(self):
        return self.style.film is not None or self.style.content is not None

    @property
    def conserved(self):
        needed = self.has_film or self.style.evaporation is not None or self.style.flow
        return needed or self.style.liquid == "conserved"

    @property
    def uses_films(self):
        return self.conserved

    @property
    def dry(self):
        return self.style.dry or paper.V_MIN

    @property
    def dryness_of_air(self):
        return 1 - self.style.humidity[0] if self.style.humidity else 1

    def types_of(self, key):
        return tuple(sorted(self.particles[name].type for name in key))

    def is_new(self, key):
        if any(name not in self.seen for name in ends(key)):
            return True
        if isinstance(key[1], Surface):
            return key[1].wall not in self.known_walls
        return tuple(sorted(self.seen[name] for name in key)) not in self.wet_types

    def look(self, frame):
        self.particles = particles_in(frame, self.label)
        self.links = dict(itertools.chain(self.pair_links(frame), self.wall_links()))
        for name in set(self.films) - set(self.particles):
            self.ledger["removed"] += self.films.pop(name)

    def pair_links(self, frame):
        names = sorted(self.particles)
        x = np.array([self.particles[name].x for name in names]).reshape(-1, 3)
        radii = np.array([self.particles[name].radius for name in names])
        first, second = np.triu_indices(len(names), 1)
        images = itertools.product(*([-1, 0, 1] if p else [0] for p in frame.periodic))
        apart = (x[second] - x[first]) @ np.linalg.inv(frame.cell)
        apart -= np.rint(apart) * frame.periodic
        apart = (apart @ frame.cell)[:, None, :] + np.array(list(images)) @ frame.cell
        distances = np.sqrt(np.einsum("pik,pik->pi", apart, apart))
        reach = radii[first] + radii[second] + FARTHEST * np.minimum(radii[first], radii[second])
        for pair in np.flatnonzero(distances.min(axis=1, initial=inf) < reach):
            key, image = (names[first[pair]], names[second[pair]]), distances[pair].argmin()
            types, distance = self.types_of(key), distances[pair, image]
            liquid = self.settings.liquids[types]
            if liquid.volume and types not in self.settings.excluded:
                yield key, make_link(liquid, distance, apart[pair, image] / distance,
                                     radii[first[pair]], radii[second[pair]])

    def wall_links(self):
        for name, wall in self.settings.walls.items():
            for number, axis, place, sign in wall.surfaces():
                for label, particle in self.particles.items():
                    yield (label, Surface(name, number)), make_link(
                        wall.liquid, sign * (place - particle.x[axis]), sign * np.eye(3)[axis],
                        particle.radius, inf)

    def holds(self, key):
        return key in self.links and self.links[key].spanned_by(self.bridges[key])

    def rupture(self, spared=()):
        for key in list(self.bridges):
            if not self.holds(key) and not (key in spared and key in self.links):
                self.break_bridge(key)

    def break_bridge(self, key):
        volume = self.bridges.pop(key)
        self.ledger["ruptured"] += 1
        for name in ends(key):
            self.hand_back(name, volume / len(ends(key)))

    def hand_back(self, name, volume):
        if name not in self.particles:
            self.ledger["removed"] += volume
        elif self.uses_films:
            self.films[name] += volume
        else:
            self.ledger["supplied"] -= volume

    def film_angle(self, kind):
        """None for a type that is wet with nothing."""
        wet = {types: liquid for types, liquid in self.settings.liquids.items()
               if liquid.volume and kind in types}
        if wet:
            types = (kind, kind) if (kind, kind) in wet else min(wet)
            return wet[types].angles[types.index(kind)]
        return next((wall.liquid.theta for wall in self.settings.walls.values()), None)

    def give_films(self, names):
        for name in set(names) - self.filmed if self.has_film else ():
            particle = self.particles[name]
            if self.film_angle(particle.type) is None:
                continue
            if self.style.content is not None:
                film = value_for(self.style.content, name) * 4 / 3 * pi * particle.radius ** 3
            else:
                film = value_for(self.style.film, name)
                film *= particle.radius ** 3 if self.style.scaled else 1
            self.films[name] += film
            self.ledger["supplied"] += film
            self.filmed.add(name)

    def start_volumes(self, keys):
        def volume(link):
            cube = link.radius ** 3
            return min(link.liquid.volume * (cube if self.style.scaled else 1), paper.V_MAX * cube)
        return {key: volume(self.links[key]) for key in keys}

    def new_volumes(self, keys):
        return self.start_volumes(keys)

    def unbridged(self, keys, rule):
        return [key for key in keys
                if key not in self.bridges and (self.links[key].touching or rule == "reach")]

    def form(self, volumes, gift):
        requests = {key: volume for key, volume in volumes.items()
                    if volume >= self.dry * self.links[key].radius ** 3
                    and self.links[key].spanned_by(volume)}
        asked = Counter()
        for key, volume in requests.items():
            asked.update({name: volume / len(ends(key)) for name in ends(key)})
        share = {name: 1 if gift else min(1, self.films[name] / asked[name]) for name in asked}
        thirst = Counter()
        for key, volume in requests.items():
            link = self.links[key]
            grants = {name: share[name] * volume / len(ends(key)) for name in ends(key)}
            granted = sum(grants.values())
            if granted < self.dry * link.radius ** 3 or not link.spanned_by(granted):
                if link.touching and self.style.flow:
                    thirst.update({name: volume / len(ends(key)) for name in ends(key)})
                continue
            self.bridges[key] = granted
            self.ledger["formed"] += 1
            if gift:
                self.ledger["supplied"] += granted
            else:
                for name, grant in grants.items():
                    left = self.films[name] - grant
                    self.films[name] = left if left > 1e-16 else 0.0  # a crumb would count in flow
        self.thirst.update(thirst)

    def add_forces(self):
        self.forces = {name: np.zeros(3) for name in self.particles}
        self.torques = {name: np.zeros(3) for name in self.particles}
        for key, volume in self.bridges.items():
            link = self.links[key]
            sides = [(name, sign, sign * (self.particles[name].radius + link.gap / 2) * link.normal)
                     for name, sign in zip(ends(key), (1, -1))]
            force = link.fit(volume).force * link.normal
            if link.liquid.viscosity and link.spanned_by(volume):
                velocity = -sum(sign * self.velocity_at(name, arm) for name, sign, arm in sides)
                drag = paper.drag(velocity, link.normal, link.gap, volume, link.radius,
                                  *link.liquid.viscosity)
                force += drag
                for name, sign, arm in sides:
                    self.torques[name] += np.cross(arm, sign * drag)
            for name, sign, _ in sides:
                self.forces[name] += sign * force

    def velocity_at(self, name, arm):
        return self.particles[name].v + np.cross(self.particles[name].omega, arm)

    def rate(self, name):
        return value_for(self.style.evaporation, name) or 0.0

    def loss_in_dry_air(self, key, dt):
        rate = sum(map(self.rate, ends(key))) / len(ends(key))
        return rate * self.links[key].fit(self.bridges[key]).area * dt

    def suctions(self, volumes):
        return dict(zip(volumes, command_suctions(self.links[key].as_equal_spheres(volume)
                                                  for key, volume in volumes.items())))

    def drives(self, volumes):
        """Kelvin's factor on the loss of each of these bridges, were it of this volume."""
        humidity, pressure = self.style.humidity
        return {key: exp(-suction / pressure) - humidity
                for key, suction in self.suctions(volumes).items()}

    def after_humid_air(self, losses):
        """Euler's step, which ends at the law's largest volume and at an equilibrium."""
        before, volumes = self.drives(self.bridges), {}
        for key, volume in self.bridges.items():
            largest = max(volume, paper.V_MAX * self.links[key].radius ** 3)
            volumes[key] = min(volume - losses[key] * before[key], largest)
        for key, drive in self.drives(volumes).items():
            if drive * before[key] < 0:
                volumes[key] = brentq(lambda volume: self.drives({key: volume})[key],
                                      self.bridges[key], volumes[key], xtol=1e-16)
        return volumes

    def after_air(self, dt):
        losses = {key: self.loss_in_dry_air(key, dt) for key in self.bridges}
        if self.style.humidity and losses:
            return self.after_humid_air(losses)
        return {key: self.bridges[key] - loss for key, loss in losses.items()}

    def evaporate(self, dt):
        self.shrink_bridges(self.after_air(dt))
        self.shrink_films({name: self.dryness_of_air * self.film_loss_in_dry_air(name, dt)
                           for name, film in self.films.items() if film})

    def shrink_bridges(self, targets):
        for key, target in targets.items():
            link, volume = self.links[key], self.bridges[key]
            floor = min(volume, (self.style.residual or 0) * link.radius ** 3)
            self.bridges[key] = left = max(target, floor)
            if left < self.dry * link.radius ** 3:
                del self.bridges[key]
                self.ledger["dried"] += 1
                left = 0
            self.ledger["evaporated"] += volume - left

    def film_loss_in_dry_air(self, name, dt):
        particle = self.particles[name]
        angle = self.film_angle(particle.type)
        area = min(cap_area(self.films[name], 90 if angle is None else angle),
                   4 * pi * particle.radius ** 2)
        return self.rate(name) * area * dt

    def shrink_films(self, losses):
        for name, loss in losses.items():
            loss = min(self.films[name], loss)
            self.films[name] -= loss
            self.ledger["evaporated"] += loss

    def capacity(self, key, suction):
        link = self.links[key]
        return self.bridges[key] / (abs(suction) + 5 * link.liquid.gamma / link.radius)

    def wishes_on(self, name, suctions, capacities, conductance):
        """What each of a grain's bridges, and its film (None), would take in this step."""
        keys, film = [key for key in self.bridges if name in ends(key)], self.films[name]
        partners = {key: (suctions[key], capacities[key]) for key in suctions if name in ends(key)}
        if self.thirst.get(name, 0) > film:
            wishes = {key: -0.01 * self.bridges[key] for key in keys}
            wishes[None] = self.thirst[name] - film
        else:
            partners.update({None: (0, inf)} if film > 0 else {})
            weights = [min(conductance, capacity / 12) for _, capacity in partners.values()]
            mean = np.average([p for p, _ in partners.values()], weights=weights) if weights else 0
            wishes = {key: min(len(partners) * conductance, capacity / 2) * (suction - mean)
                      for key, (suction, capacity) in partners.items()}
            wishes[None] = max(wishes.get(None, 0), -film)
        wishes = {key: wish for key, wish in wishes.items() if key is None or key in keys}
        for key in keys:
            volume, cube = self.bridges[key], self.links[key].radius ** 3
            wishes[key] = np.clip(wishes[key], -max(volume - self.dry * cube, 0) / 4,
                                  max(paper.V_MAX * cube - volume, 0) / 2)
        return wishes

    def let_flow(self, suctions, capacities, conductance):
        all_wishes = {name: self.wishes_on(name, suctions, capacities, conductance)
                      for name in self.particles}
        self.thirst = {}
        for name, wishes in all_wishes.items():
            wanted = sum(wish for wish in wishes.values() if wish > 0)
            offered = -sum(wish for wish in wishes.values() if wish < 0)
            for key, wish in wishes.items() if wanted and offered else ():
                change = wish * (min(wanted, offered) / (wanted if wish > 0 else offered))
                if key:
                    self.bridges[key] += change
                else:
                    self.films[name] += change
